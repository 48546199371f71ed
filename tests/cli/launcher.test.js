// The installed command runs bundles, with V8 tuned for them. Nobody may be able to tell that from the plain modules.
// Slow: it starts many processes.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';

const LAUNCHER = 'dist/cli/launch.cjs';
const POLICY = join(ROOT, 'examples/agent_policy.pcd');

const FILES = {
  'hello.pcd': 'PC hello { OUTPUT "héllo " + MC_63.ENV("ARGV_1"); }',
  'wrong.pcd': 'PC wrong { let 名 = 1; OUTPUT “hi” + lenn([]); }',
  'fault.pcd': 'import "stdlib/json.pcd"; PC fault { OUTPUT parse("[1,"); }',
  'regex.pcd': 'PC regex { OUTPUT MC_47.MATCH("abc", "^a.c$"); }',
  'crypto.pcd': 'PC crypto { OUTPUT MC_48.HASH("abc"); }',
  'long.pcd': 'PC long { MC_58.WRITE(MC_59.READ_LINE()); loop(200000) as i { MC_58.WRITE(f"{i}\\n"); } OUTPUT 7; }',
  'endless.pcd': 'PC endless { let a = []; while true { let a = push(a, [len(a)]); } }',
  'random.pcd': 'PC random { let r = MC_53.RAND(16); loop(50000) { } OUTPUT (r, MC_53.RAND(16)); }',
};

function launch(args, { cwd, stdin = '', env = {}, root = ROOT, flags = [] }) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, join(root, LAUNCHER), ...args], {
    cwd,
    input: stdin,
    env: { ...process.env, FORCE_COLOR: undefined, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 26,
  });
  return { status, stdout, stderr };
}

const event = (tool_name, tool_input) => JSON.stringify({ tool_name, tool_input, cwd: '/project' });

describe('the launcher does what the plain modules do', () => {
  test.each([
    ['run hello.pcd -- Ada', 0, 'héllo Ada'],
    ['run wrong.pcd', 1, '\x1b[', { env: { FORCE_COLOR: '1', NO_COLOR: undefined } }],
    ['run fault.pcd', 3, 'stdlib/json.pcd'],
    ['run regex.pcd --sandbox', 0, 'true'],
    ['run crypto.pcd', 0, 'ba7816bf'],
    ['run long.pcd', 7, 'first0\n1\n', { stdin: 'first\n' }],
    ['run long.pcd --engine interp', 7, '199999\n'],
    ['run endless.pcd --sandbox --max-memory 4', 3, 'memory limit'],
    ['run missing.pcd', 2, 'cannot read missing.pcd'],
    ['run --help', 0, '--replay'],
    ['check hello.pcd --json', 0, '"certified"'],
    ['check wrong.pcd', 1, 'E_SYNTAX'],
    ['guard POLICY --hook', 0, '"ask"', { stdin: event('Bash', { command: 'make all' }) }],
    ['guard POLICY --hook', 2, 'not JSON', { stdin: '{' }],
    ['guard --hook --no-such-flag', 2, 'unknown option'],
    ['guard POLICY', 0, '"allow"', { stdin: `${event('Read', { file_path: 'a.txt' })}\n`.repeat(50) }],
    ['explain E_TYPE', 0, 'E_TYPE'],
  ])('%s ends with %d', (line, status, shown, given = {}) => {
    const args = line.split(' ').map((word) => (word === 'POLICY' ? POLICY : word));
    const options = { cwd: scratch(FILES), ...given };
    const result = launch(args, options);
    expect(result).toEqual(brikc(args, options));
    expect(result.status).toBe(status);
    expect(result.stdout + result.stderr).toContain(shown);
  });

  test('each replays what the other recorded, on any engine', () => {
    const options = { cwd: scratch(FILES) };
    for (const [record, replay] of [
      [launch, brikc],
      [brikc, launch],
    ]) {
      const recorded = record(['run', 'random.pcd', '--record', 'log.jsonl'], options);
      expect(recorded.status).toBe(0);
      expect(replay(['run', 'random.pcd', '--replay', 'log.jsonl'], options)).toEqual(recorded);
      expect(replay(['run', 'random.pcd', '--replay', 'log.jsonl', '--engine', 'jit'], options)).toEqual(recorded);
    }
  });

  test('a hook whose event never ends still blocks', async () => {
    const child = spawn(process.execPath, [join(ROOT, LAUNCHER), 'guard', POLICY, '--hook', '--timeout', '300']);
    child.stdin.write('{');
    expect((await once(child, 'exit'))[0]).toBe(2);
  });

  test.each([
    [{ flags: ['--disallow-code-generation-from-strings'] }],
    [{ env: { NODE_OPTIONS: '--pending-deprecation --throw-deprecation' } }],
  ])('under %j', (given) => {
    const args = ['run', 'random.pcd', '--timeout', '50000'];
    expect(launch(args, { cwd: scratch(FILES), ...given })).toMatchObject({ status: 0, stderr: '' });
  });
});

test("a short run does not load Node's stream modules, which would take longer than the run", () => {
  const spy = `process.on('exit', () => require('node:fs').writeSync(2, process.moduleLoadList.join('\\n')));`;
  const cwd = scratch({ ...FILES, 'spy.cjs': spy });
  const start = () => launch(['run', 'hello.pcd'], { cwd, flags: ['--require', './spy.cjs'] }).stderr.split('\n');
  // The first start may have to make its bytecode.
  start();
  const loaded = start();
  expect([loaded.includes('NativeModule fs'), loaded.includes('NativeModule stream')]).toEqual([true, false]);
});
