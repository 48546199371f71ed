import { expect, test } from 'vitest';
import { fix } from '../../dist/tools/fix/fix.js';

function repaired(bound, written) {
  const { text } = fix({ path: 'main.pcd', content: `PC main { let ${bound} = 1; OUTPUT ${written}; }` });
  return /OUTPUT (\w+)/.exec(text)[1];
}

test.each([
  ['is_valid', 'is_invalid'],
  ['isSafe', 'isUnsafe'],
  ['lock', 'unlock'],
  ['encoded', 'decoded'],
  ['included', 'excluded'],
  ['min_amount', 'max_amount'],
  ['get_user', 'set_user'],
  ['limit1', 'limit2'],
])('%s is not written for %s, which may mean something else', (bound, written) => {
  expect(repaired(bound, written)).toBe(written);
});

test.each([
  ['is_invalid', 'is_invlaid'],
  ['max_amount', 'maxAmount'],
  ['result', 'reslt'],
  ['index', 'indx'],
  ['total', 'total1'],
])('%s is written for the slip %s', (bound, written) => {
  expect(repaired(bound, written)).toBe(bound);
});
