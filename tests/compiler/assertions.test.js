import { expect, test } from 'vitest';
import { compile } from '../../dist/index.js';

test.each([
  ['assert(len(s)\n  > 3)', 'assertion failed: len(s) > 3, comparing (2, 3)'],
  ['assert(s == "a\\"")', 'assertion failed: s == "a\\"", comparing ("ab", "a\\"")'],
  ['assert(s == "" || contains(s, "x"))', 'assertion failed: s == "" || contains(s, "x")'],
  ['assert(s == "", "not empty")', 'assertion failed: not empty'],
])('%s', (statement, message) => {
  const { fault } = compile(`PC p(s: string) { ${statement}; OUTPUT 0; }`).program.run({ s: 'ab' });
  expect(fault).toMatchObject({ code: 'F_CONTRACT', message });
});
