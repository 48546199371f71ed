// `brikc compile` and `brikc run` for the targets that go through C, as a user meets them.
// Slow: it calls the toolchains of the targets.
import { chmodSync, existsSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { BRIKC, brikc, scratch } from '../support/cli.js';
import { WASI_PROBES } from './c-batch.js';
import { buildWith, describeWith, execute, expectSame } from './harness.js';

const SLOW = { timeout: 900_000 };
const HELLO = 'PC hello { OUTPUT "hello"; }';
const UNOPTIMISED = { CC: 'cc -O0', WASI_CC: 'clang -O0' };

test('a monomer that a target lacks is refused with its line, and only if the circuit reaches it', () => {
  const sealed = 'fn seal(s) {\n MC_50.ENCRYPT("key", s) }\n';
  const cwd = scratch({
    'a.pcd': `${sealed}PC a { OUTPUT seal(MC_60.EXEC("true")); }`,
    'b.pcd': sealed + HELLO,
  });
  const { status, stderr } = brikc(['compile', 'a.pcd', '--target', 'wasm'], { cwd });
  expect(stderr).toContain('a.pcd:2: error: MC_50.ENCRYPT is not available on the target wasm32');
  expect(stderr).toContain('a.pcd:3: error: MC_60.EXEC is not available on the target wasm32');
  expect([status, existsSync(join(cwd, 'a.wasm'))]).toEqual([1, false]);
  expect(brikc(['compile', 'b.pcd', '--target', 'c'], { cwd }).status).toBe(0);
});

test.each([
  [['a.pcd', '--target', 'native'], /cannot run no-such-cc.*build-essential/],
  [['a.pcd', '--target', 'wasm32'], /cannot run no-such-cc.*wasi-libc/],
  [['library.pcd', '--target', 'native'], /has no circuit/],
  [['tool', '--target', 'native'], /would overwrite the source/],
])('brikc compile %j explains itself', (args, message) => {
  const cwd = scratch({ 'a.pcd': HELLO, tool: HELLO, 'library.pcd': 'fn one() { 1 }' });
  const { status, stderr } = brikc(['compile', ...args], { cwd, env: { CC: 'no-such-cc', WASI_CC: 'no-such-cc' } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.each(['bir', 'c', 'js', 'py', 'rs'])(
  'the output of %s never replaces a file that the program imports',
  (target) => {
    const library = 'fn one() { 1 }';
    const cwd = scratch({
      'src/a.pcd': 'import "b.pcd"; PC a { OUTPUT two(); }',
      'src/b.pcd': 'import "../c.pcd"; fn two() { one() + 1 }',
      'c.pcd': library,
    });
    const { status, stderr } = brikc(['compile', 'src/a.pcd', '--target', target, '-o', 'c.pcd'], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^brikc: writing c.pcd would overwrite the source/)]);
    expect(readFileSync(join(cwd, 'c.pcd'), 'utf8')).toBe(library);
  },
);

test.each([
  [['--target', 'native'], /^brikc: true wrote no program.*build-essential/],
  [['--target', 'c', '--emit-tests', '-o', 'out'], /^brikc: --emit-tests .* out is not a file/],
  [['--target', 'c', '--emit-tests', '-o', 'a.pcd/a.c'], /^brikc: cannot write a.pcd\/a.c/],
])('brikc compile a.pcd %j has nothing to write, or nowhere', (args, message) => {
  const cwd = scratch({ 'a.pcd': HELLO, 'out/keep': '' });
  const { status, stderr } = brikc(['compile', 'a.pcd', ...args], { cwd, env: { CC: 'true' } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.each([
  [['broken.wasm'], /not a WebAssembly module/],
  [['empty'], /does not export _start/],
  [['missing.wasm'], /no such file/],
  [['empty', '--sandbox'], /--sandbox cannot be applied/],
  [['empty', '--timeout', '10'], /--timeout cannot be applied/],
])('brikc run %j explains itself', (args, message) => {
  const { status, stderr } = brikc(['run', ...args], {
    cwd: scratch({ 'broken.wasm': 'x', empty: '\0asm\x01\0\0\0' }),
  });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

const ROUTES = [
  ['native', [['cc', '--version']], ['./main']],
  ['wasm32', WASI_PROBES, [process.execPath, BRIKC, 'run', 'main.wasm']],
];

for (const [target, probes, command] of ROUTES) {
  describeWith(`brikc compile --target ${target}`, probes, () => {
    function built(source, flags = [], env = UNOPTIMISED) {
      const cwd = scratch({ 'main.pcd': source });
      expect(brikc(['compile', 'main.pcd', '--target', target, ...flags], { cwd, env, ...SLOW }).stderr).toBe('');
      return cwd;
    }

    test('takes a .bir, reads inputs, and ends quietly when its reader has gone', SLOW, () => {
      const cwd = scratch({ 'main.pcd': 'PC a(word: string) { while true { MC_31.YIELD(word); } OUTPUT 1; }' });
      brikc(['compile', 'main.pcd', '-o', 'main.bir'], { cwd });
      expect(brikc(['compile', 'main.bir', '--target', target], { cwd, ...SLOW }).stderr).toBe('');
      const piped = ['sh', '-c', '{ "$@"; echo "status $?" >&2; } | head -n 2', 'sh', ...command, '--input', 'word=é'];
      expect(execute(piped, { cwd })).toEqual({ status: 0, stdout: 'é\né\n', stderr: 'status 0\n' });
    });

    test('reaches the call depth with large frames and deep nesting', SLOW, () => {
      const names = Array.from({ length: 600 }, (_, index) => `v${index}`);
      const cwd = built(`fn down(n) { ${names.map((name) => `let ${name} = [n];`).join(' ')}
        ${'if n > 0 { loop(1) { '.repeat(100)} let v0 = down(n - 1); ${'} }'.repeat(100)} len([${names}]) }
        PC a { MC_31.YIELD(down(4095)); OUTPUT down(4096); }`);
      expectSame(execute(command, { cwd }), brikc(['run', 'main.pcd'], { cwd }));
    });

    test('replaces a file through a link and keeps its mode', SLOW, () => {
      const cwd = built('PC a { OUTPUT MC_57.WRITE_FILE("link", "new"); }');
      writeFileSync(join(cwd, 'real'), 'the old text');
      chmodSync(join(cwd, 'real'), 0o640);
      symlinkSync('real', join(cwd, 'link'));
      expect(execute(command, { cwd }).stdout).toBe('0\n');
      expect([readFileSync(join(cwd, 'real'), 'utf8'), statSync(join(cwd, 'real')).mode & 0o777]).toEqual([
        'new',
        0o640,
      ]);
    });

    test('the self-hosted compiler, built for it, compiles itself to the same bytes', SLOW, () => {
      const [cwd, source] = [scratch(), join(ROOT, 'selfhost', 'brikc.pcd')];
      const output = target === 'native' ? 'main' : 'main.wasm';
      const options = { cwd, env: UNOPTIMISED, ...SLOW };
      expect(brikc(['compile', source, '--target', target, '-o', output], options).stderr).toBe('');
      expectSame(execute([...command, source], { cwd }), brikc(['compile', source], options));
    });

    if (target !== 'native') return;

    test('runs commands only if that was allowed when it was compiled', SLOW, () => {
      const source = `PC a {
        for command in ["printf é", "exit 3", "cat", "kill -9 $$"] {
          try { MC_31.YIELD(MC_60.EXEC(command)); } catch (problem) { MC_31.YIELD(problem); }
        }
        try { MC_62.SIGNAL(9); } catch (problem) { MC_31.YIELD(problem); }
        let self_id = to_int(MC_60.EXEC("echo $PPID"));
        OUTPUT (MC_62.SIGNAL(15), MC_62.SIGNAL(15), MC_61.KILL(self_id, 15)); }`;
      for (const flags of [[], ['--allow', 'process']]) {
        const cwd = built(source, flags);
        expectSame(execute(command, { cwd }), brikc(['run', 'main.pcd', ...flags], { cwd }));
      }
    });

    test('emitted tests pass, and fail when the generated code is changed', SLOW, () => {
      const cwd = scratch({
        'fee.pcd': `struct Order { total: i64, note: string }
          fn fee(order: Order) -> i64 { if order.total > 100 { order.total / 7 } else { 100 / order.total } }
          PC a(total: i64) { MC_31.YIELD(MC_59.READ_LINE()); OUTPUT [fee(Order { total, note: "é" }), 0.5]; }`,
      });
      expect(
        brikc(['compile', 'fee.pcd', '--target', 'c', '--emit-tests', '-o', 'fee.c'], { cwd, ...SLOW }).status,
      ).toBe(0);
      const runTests = () => {
        buildWith(['cc', '-Wall', '-Wextra', 'fee.test.c', '-o', 'tests', '-lm', '-pthread'], cwd);
        return execute(['./tests'], { cwd });
      };
      expect(runTests()).toMatchObject({ status: 0, stdout: expect.stringMatching(/^ok \d+ - fee: [^]* 0 failed/m) });
      writeFileSync(
        join(cwd, 'fee.c'),
        readFileSync(join(cwd, 'fee.c'), 'utf8').replaceAll('INT64_C(7)', 'INT64_C(8)'),
      );
      expect(runTests()).toMatchObject({ status: 1, stdout: expect.stringMatching(/^not ok \d+ - fee: /m) });
    });
  });
}
