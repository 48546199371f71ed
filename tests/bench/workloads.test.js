import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Parts } from '../../dist/bench/parts.js';
import { geometricMean } from '../../dist/bench/ratios.js';
import { report } from '../../dist/bench/report.js';
import { Conversation } from '../../dist/bench/timing.js';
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

test('a part that fails or hangs loses only its own rows', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const ways = {
    fails: () => new Conversation(['/no/such/peer']).ask('1'),
    hangs: () => new Promise(() => {}),
    works: async () => 1,
  };
  const parts = new Parts('', 1000);
  expect(await parts.each('', Object.keys(ways), (name) => ways[name]())).toEqual([1]);
  expect(parts.failures.map(({ part }) => part)).toEqual(['fails', 'hangs']);
});

test('the summary names the worst row, and what failed', () => {
  const none = { workloads: [], growth: [], toolchain: [], policies: [], service: [] };
  const wholeProcesses = [
    { name: 'a', ms: 1, luaMs: 2 },
    { name: 'b', ms: 3, luaMs: 2 },
  ];
  const text = report({
    ...none,
    machine: 'm',
    versions: {},
    wholeProcesses,
    failures: [{ part: 'whole c', message: '' }],
  });
  expect(text).toMatch(/whole process \(`b`\) +\| +lua5.4 \| +1.50× \|/);
  expect(text).toContain('Failed, and left out: whole c.');
});
