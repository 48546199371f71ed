// Slow: it starts many processes.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { scratch } from '../support/cli.js';

const FILES = {
  'ask.pcd': `extern fn ask(n: i64) -> i64;
PC main { MC_58.WRITE("before\\n"); let a = ask(1); OUTPUT f"{a} {try { ask(2) } catch (e) { e }}"; }`,
  'good.mjs': `export async function ask(n) {
    console.log('asked', n);
    await new Promise((resolve) => setTimeout(resolve, 1));
    if (n === 2) throw new Error('too many');
    return 2n ** 60n;
  }`,
  'unsettled.mjs': 'export const ask = () => new Promise(() => {});',
  'busy.mjs': 'export const ask = () => new Promise(() => setInterval(() => {}, 100));',
  'broken.mjs': 'export const = 1;',
};

/** Through the launcher, whose bundle cannot import and leaves as soon as Node is idle. */
function run(cwd, ...args) {
  const command = [join(ROOT, 'dist/cli/launch.cjs'), 'run', 'ask.pcd', ...args];
  const env = { ...process.env, FORCE_COLOR: undefined };
  const { status, stdout, stderr } = spawnSync(process.execPath, command, {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 60_000,
  });
  return { status, stdout, stderr };
}

test('--host answers, and a replay needs no host', () => {
  const cwd = scratch(FILES);
  const output = '1152921504606846976 too many\n';
  expect(run(cwd, '--host', 'good.mjs', '--record', 'run.jsonl')).toEqual({
    status: 0,
    stdout: `before\nasked 1\nasked 2\n${output}`,
    stderr: '',
  });
  expect(run(cwd, '--replay', 'run.jsonl')).toEqual({ status: 0, stdout: `before\n${output}`, stderr: '' });
  const path = join(cwd, 'run.jsonl');
  writeFileSync(path, readFileSync(path, 'utf8').replace('"args":[2]', '"args":[3]'));
  expect(run(cwd, '--replay', 'run.jsonl')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('recorded: ask(3)'),
  });
});

test.each([
  [[], 3, 'F_DENIED: the host function ask is not supplied: give it with --host'],
  [['--host', 'unsettled.mjs'], 3, 'F_LIMIT: ask never answers'],
  [['--host', 'busy.mjs', '--timeout', '700'], 3, 'F_LIMIT: ask has not answered within'],
  [['--host', 'good.mjs', '--max-calls', '1'], 3, 'F_LIMIT: the limit of 1 host calls'],
  [['--host', 'broken.mjs'], 2, 'cannot load the host functions of broken.mjs'],
  [['--host', 'missing.mjs'], 2, 'cannot read missing.mjs'],
])('%j ends with one clear message', (args, status, message) => {
  const result = run(scratch(FILES), ...args);
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(result.stderr).not.toMatch(/\.js:\d/);
});

test('a replay wakes the tasks in the recorded order', () => {
  const cwd = scratch({
    'ask.pcd': `import "stdlib/task.pcd"; extern fn ask(n: i64) -> i64;
      PC main { OUTPUT parallel_map([1, 2, 3], |n| MC_31.YIELD(ask(n))); }`,
    'backwards.mjs': `const open = [];
      export const ask = (n) => new Promise((resolve) => open.unshift(() => resolve(n)) === 3 && open.forEach((answer) => setTimeout(answer)));`,
  });
  const expected = { status: 0, stdout: '3\n2\n1\n[1, 2, 3]\n', stderr: '' };
  expect(run(cwd, '--host', 'backwards.mjs', '--record', 'run.jsonl')).toEqual(expected);
  expect(run(cwd, '--replay', 'run.jsonl')).toEqual(expected);
});
