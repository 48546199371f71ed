// Slow: foreign code runs in child processes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test } from 'vitest';
import { BRIKC, brikc, scratch } from '../../support/cli.js';
import { faulted, programOf, valued } from '../embed/support.js';
import { evaluate, sourceOf } from './support.js';

const options = { allow: { process: true }, limits: { milliseconds: 60_000 } };
const reasonOf = (call) => `try { ${call}; "no fault" } catch (e) { e }`;

afterEach(() => expect(readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8')).toBe(''));

test('calls libm and libc, and replays without them', () => {
  const statements = `let m = MC_120.FFI_LOAD("libm.so.6"); let c = MC_120.FFI_LOAD("libc.so.6"); let p = MC_122.FFI_ALLOC(8);
    MC_121.FFI_CALL(c, "void *memset(void *, int, size_t)", [p, 65, 3]);`;
  const last = `(MC_121.FFI_CALL(m, "double cos(double)", [0.0]), MC_121.FFI_CALL(m, "double log(double)", [0]),
    MC_121.FFI_CALL(c, "long labs(long)", [-9007199254740993]), MC_121.FFI_CALL(c, "char *strcat(char *, const char *)", [p, "é"]),
    MC_123.FFI_FREE(p), MC_125.PY_EVAL("[2.0, 2**62 + 1, None, dict(a='é'), print(1)]"))`;
  const cwd = scratch({ 'a.pcd': sourceOf(statements, last) });
  const stdout = '(1.0, -inf, 9007199254740993, "AAAé", 0, [2.0, 4611686018427387905, (), #{"a": "é"}, ()])\n';
  expect(brikc(['run', 'a.pcd', '--allow', 'process', '--record', 'r.jsonl'], { cwd })).toEqual({
    status: 0,
    stdout,
    stderr: '',
  });
  expect(brikc(['run', 'a.pcd', '--replay', 'r.jsonl'], { cwd })).toEqual({ status: 0, stdout, stderr: '' });
});

test('a wrong call, and a crash, are faults that the program can catch', async () => {
  const cases = [
    ['MC_120.FFI_LOAD("libnone.so")', 'libnone.so'],
    ['MC_121.FFI_CALL(c, "int none(int)", [1])', 'none'],
    ['MC_121.FFI_CALL(c, "int abs(int)", [])', 'takes 1 argument'],
    ['MC_121.FFI_CALL(c, "int abs(int)", [4294967297])', 'must be an integer from'],
    ['MC_121.FFI_CALL(c, "size_t strlen(const char *)", [77])', 'not a valid'],
    ['MC_123.FFI_FREE(77)', 'not a pointer'],
    ['MC_121.FFI_CALL(c, "size_t strlen(const char *)", [0])', 'crashed with SIGSEGV'],
    ['MC_121.FFI_CALL(c, "int abs(int)", [1])', 'earlier'],
    ['MC_125.PY_EVAL("1 / 0")', 'ZeroDivisionError'],
  ];
  const program = programOf(`@boundary fn reasons() -> array<string> { let c = MC_120.FFI_LOAD("libc.so.6");
    [${cases.map(([call]) => reasonOf(call))}] } PC main { OUTPUT reasons(); }`);
  expect(await program.runAsync({}, options)).toEqual(
    valued(cases.map(([, reason]) => expect.stringContaining(reason))),
  );
});

test.each(['MC_120.FFI_LOAD("libm.so.6")', 'MC_122.FFI_ALLOC(1)', 'MC_125.PY_EVAL("1")'])(
  '%s needs process',
  async (call) => {
    expect(await evaluate(call)).toEqual(faulted('F_DENIED', '"process"'));
  },
);

test.each([
  'MC_121.FFI_CALL(MC_120.FFI_LOAD("libc.so.6"), "int pause()", [])',
  `MC_125.PY_EVAL("__import__('time').sleep(99)")`,
])('%s ends at the time limit', async (call) => {
  expect(await evaluate(call, { ...options, limits: { milliseconds: 500 } })).toEqual(faulted('F_LIMIT', 'time limit'));
});

/** A module with one page of memory, that exports one function as `f`. */
function wasm(parameters, results, code) {
  const sized = (bytes) => [bytes.length, ...bytes];
  const sections = {
    1: [1, 0x60, ...sized(parameters), ...sized(results)],
    3: [1, 0],
    5: [1, 0, 1],
    7: [1, 1, 0x66, 0, 0],
    10: [1, ...sized([0, ...code, 0x0b])],
  };
  return Buffer.from([
    0,
    0x61,
    0x73,
    0x6d,
    1,
    0,
    0,
    0,
    ...Object.entries(sections).flatMap(([id, bytes]) => [id, ...sized(bytes)]),
  ]);
}

const [I32, I64, F64] = [0x7f, 0x7e, 0x7c];
const SWAP = wasm([I64, F64], [F64, I64], [0x20, 1, 0x20, 0]);

test.each([
  ['keeps types', SWAP, '[9007199254740993, 2]', {}, valued('[2.0, 9007199254740993]')],
  ['refuses a fraction for an integer', SWAP, '[1.5, 2]', {}, faulted('F_IO', 'argument 1')],
  ['names a trap', wasm([], [], [0x00]), '[]', {}, faulted('F_IO', 'unreachable')],
  [
    'stops a loop',
    wasm([], [], [0x03, 0x40, 0x0c, 0, 0x0b]),
    '[]',
    { milliseconds: 500 },
    faulted('F_LIMIT', 'time limit'),
  ],
  ['limits memory', wasm([I32], [I32], [0x20, 0, 0x40, 0]), '[1024]', { memoryBytes: 64 << 20 }, valued('-1')],
  ['refuses what is no module', 'text', '[]', {}, faulted('F_IO', 'cannot run')],
])('WASM_EXEC %s', async (_, bytes, args, limits, result) => {
  const folder = scratch({ 'a.wasm': bytes });
  const call = `MC_124.WASM_EXEC("${join(folder, 'a.wasm')}", "f", ${args})`;
  expect(await evaluate(call, { allow: { read: [folder] }, limits: { ...options.limits, ...limits } })).toEqual(result);
  expect(await evaluate(call)).toEqual(faulted('F_DENIED', '"read"'));
});

test('foreign code that never returns does not outlive a brikc that is killed', async () => {
  const call = `let c = MC_120.FFI_LOAD("libc.so.6");
    MC_112.SPAWN(|| MC_121.FFI_CALL(c, "int sleep(int)", [60])); MC_125.PY_EVAL("1");`;
  const cwd = scratch({ 'a.pcd': sourceOf(call, 'MC_105.DIR_CREATE("asked")') });
  const parent = spawn(process.execPath, [BRIKC, 'run', 'a.pcd', '--allow', 'process'], { cwd, stdio: 'ignore' });
  onTestFinished(() => parent.kill('SIGKILL'));
  const patience = { timeout: 30_000 };
  await expect.poll(() => existsSync(join(cwd, 'asked')), patience).toBe(true);
  const child = parseInt(readFileSync(`/proc/${parent.pid}/task/${parent.pid}/children`, 'utf8'));
  expect(child).toBeGreaterThan(0);
  parent.kill('SIGKILL');
  await once(parent, 'exit');
  const isAlive = () => existsSync(`/proc/${child}`) && !/\) Z /.test(readFileSync(`/proc/${child}/stat`, 'utf8'));
  await expect.poll(isAlive, patience).toBe(false);
}, 90_000);
