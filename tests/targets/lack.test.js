// Which operations each target refuses.
import { expect, test } from 'vitest';
import { lackOfC } from '../../dist/targets/c/translate.js';
import { unitOptions } from '../../dist/targets/driver/target.js';
import { lackOfPython } from '../../dist/targets/python/translate.js';
import { lackOfRust } from '../../dist/targets/rust/translate.js';
import { define } from '../../dist/vm/operations/operation.js';
import { MONOMER_FAMILIES, MONOMERS, OPERATIONS } from '../../dist/vm/operations/table.js';

const CIPHERS = ['MC_50.ENCRYPT', 'MC_51.DECRYPT', 'MC_54.SIGN', 'MC_55.VERIFY'];
const afterFloats = MONOMERS.slice(MONOMER_FAMILIES.float.at(-1).monomer + 1);

test.each([
  ['c', lackOfC, ['call_host', ...CIPHERS, 'MC_47.MATCH']],
  ['py', lackOfPython, CIPHERS],
  ['rs', lackOfRust, ['call_host', ...CIPHERS, 'MC_61.KILL', 'MC_62.SIGNAL', 'MC_47.MATCH']],
])('%s refuses what it has no facility or no function for', (_, lackOf, refused) => {
  const lack = lackOf(unitOptions(false));
  const required = [...OPERATIONS.values()].filter((each) => !afterFloats.includes(each));
  expect(
    required
      .filter(lack)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(refused.toSorted());

  const record = { usage: 'MC_999.NEW(x)', types: 'array -> i64', doc: '', run: () => 0 };
  const [unwritten, alias] = define('monomer', [record, { ...record, aliasOf: 'len' }]);
  expect(lack(unwritten)).toBe('its runtime does not implement it');
  expect(lack(alias)).toBeUndefined();
});
