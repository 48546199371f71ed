// What the benchmarks compute and print. Nothing here depends on how long anything takes.
// Slow: it runs every workload.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { chart } from '../../dist/bench/chart.js';
import { report } from '../../dist/bench/report.js';
import { SIZES } from '../../dist/bench/workloads.js';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';

const WORKLOADS = join(ROOT, 'bench/workloads');

test.each(Object.keys(SIZES))('%s gives what its JavaScript twin gives', async (name) => {
  const size = Math.ceil(SIZES[name] / 100);
  const { run } = await import(join(WORKLOADS, `${name}.js`));
  expect(brikc(['run', join(WORKLOADS, `${name}.pcd`), '--input', `n=${size}`]).stdout).toBe(`${run(size)}\n`);
});

test('a peer that is not installed is shown as missing', () => {
  const args = [join(ROOT, 'dist/bench/main.js'), 'calls', '--quick', '--json'];
  const results = JSON.parse(spawnSync(process.execPath, args, { env: { PATH: scratch() }, encoding: 'utf8' }).stdout);
  expect(Object.keys(results.workloads[0].measured)).toEqual(['brikc', 'interp', 'node', 'wasmoon']);
  expect(report(results)).toMatch(/\| calls .* \| +missing \| +missing \| +missing \| +[\d.]+× \|/);
  expect(chart(results)).toContain('>calls</text>');
});

describe('brikc bench', () => {
  test('gives every run the same input and arguments, and prints none of its output', () => {
    const cwd = scratch({
      'a.pcd': 'PC a { assert_eq(MC_56.READ("/dev/stdin") + MC_63.ENV("ARGV_1"), "in-arg"); OUTPUT "noise"; }',
    });
    const { status, stdout } = brikc(['bench', 'a.pcd', '--json', '--', '-arg'], { cwd, stdin: 'in' });
    const [interp, jit] = JSON.parse(stdout).engines;
    expect([status, interp.engine, jit.engine, interp.steps]).toEqual([0, 'interp', 'jit', jit.steps]);
  });

  test('reports a fault instead of timing it', () => {
    const cwd = scratch({ 'a.pcd': 'PC a(n: i64) { OUTPUT 1 / n; }' });
    expect(brikc(['bench', 'a.pcd', '--input', 'n=0'], { cwd })).toMatchObject({
      status: 3,
      stdout: '',
      stderr: expect.stringContaining('F_DIV_ZERO'),
    });
    expect(brikc(['bench', 'a.pcd', '--input', 'n=1'], { cwd }).stdout).toMatch(/^engine .*\ninterp .*\njit .*\n$/);
  });
});

test('brikc run --profile names PCD functions, and leaves the output alone', () => {
  const { stdout, stderr } = brikc(['run', '--profile', 'bench/workloads/calls.pcd', '--input', 'n=100']);
  expect(stdout).toBe('4636800\n');
  expect(stderr).toMatch(/% {2}fib {2}bench\/workloads\/calls\.pcd:2\n/);
});
