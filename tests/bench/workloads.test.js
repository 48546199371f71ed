import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { geometricMean } from '../../dist/bench/ratios.js';
import { measureWorkload, SIZES } from '../../dist/bench/workloads.js';
import { ROOT } from '../support/cases.js';

const WORKLOADS = join(ROOT, 'bench/workloads');

test('every workload has its four versions', () => {
  const expected = Object.keys(SIZES).flatMap((name) =>
    ['js', 'lua', 'pcd', 'py'].map((extension) => `${name}.${extension}`),
  );
  expect(readdirSync(WORKLOADS).sort()).toEqual(expected.sort());
});

test('a contender with another result stops the benchmark', async () => {
  const giving = (name, result) => ({ name, start: () => ({ run: async () => result, stop() {} }) });
  const race = measureWorkload('calls', [giving('one', '1'), giving('other', '2')], { rounds: 1, share: 1 });
  await expect(race).rejects.toThrow('calls: other gives 2, but one gave 1');
});

test('the geometric mean needs every ratio', () => {
  expect(geometricMean([2, 8])).toBeCloseTo(4);
  expect(geometricMean([2, undefined])).toBeUndefined();
});
