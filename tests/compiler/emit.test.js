// Slow: it compiles many programs.
import { describe, expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { brikc, scratch } from '../support/cli.js';
import { build } from './support.js';

function run(text, ...flags) {
  return brikc(['run', ...flags, 'main.pcd'], { cwd: scratch({ 'main.pcd': text }) });
}

describe.each(['interp', 'jit'])('on %s', (engine) => {
  test('an operand keeps the value that it had when it was evaluated', () => {
    const { stdout } = run(
      `struct P { a, b }
      fn pair(a, b) { (a, b) }
      PC main {
        let x = 1;
        let sum = (x) + if true { let x = 5; 1 } else { 2 };
        let args = pair(x, { let x = 6; x });
        let p = P { b: x, a: { let x = 7; x } };
        let xs = [10];
        let element = xs[{ let xs = [20]; 0 }];
        let f = |n| n;
        let applied = f({ let f = |n| -n; 3 });
        let arm = match x { 7 if { let x = 8; false } => "a", 7 => "b", _ => "c" };
        let both = x > 0 && { let both = 0; x };
        OUTPUT (sum, args, p, element, applied, arm, both);
      }`,
      '--engine',
      engine,
    );
    expect(stdout).toBe('(2, (5, 6), P { a: 7, b: 6 }, 10, 3, "b", true)\n');
  });

  test('contracts see what they should', () => {
    const { stdout } = run(
      `fn countdown(n) -> f64 ensures { result == n } {
        let done = 0;
        while n > 0 invariant { n >= 0 } { let n = n - 1; let done = done + 1; if n == 0 { MC_27.RET(done); } }
        0
      }
      PC main {
        let rounds = 0;
        loop(5) as i invariant { rounds == i } {
          if i == 3 { let rounds = -1; break; }
          let rounds = rounds + 1;
          let i = 99;
          continue;
        }
        let kept = 1;
        try { let (kept, (_a, _b)) = get([(2, 3), 0], 0); } catch { }
        OUTPUT (countdown(3), rounds, kept);
      }`,
      '--engine',
      engine,
      '--allow-open',
    );
    expect(stdout).toBe('(3.0, -1, 1)\n');
  });
});

test.each([
  'let _x: array<(i64, Small)> = [(50, 1), (1, 50)];',
  'let _x: map<Small, i64> = #{50: 1};',
  'let _x: map<i64, Tiny> = #{1: 50};',
  'let _x = Box::Of([50]);',
  'let _x = P { v: 50, ..P { v: 1 } };',
  'let _x = (fn(n) -> Small { try { return n; } catch { 0 } })(50);',
])('a refinement is checked in %s', (statement) => {
  const { status, stderr } = run(`type Small = i64 requires { self < 10 };
    type Tiny = Small; struct P { v: Tiny } enum Box { Of(array<Small>) }
    PC main { ${statement} OUTPUT 0; }`);
  expect(stderr).toMatch(/F_CONTRACT.*Small must satisfy self < 10.*main\.pcd:1/s);
  expect(status).toBe(3);
});

test('only a bare literal is an exit status', () => {
  expect(run('PC main { MC_58.WRITE(""); OUTPUT (1); }')).toMatchObject({ status: 0, stdout: '1\n' });
  expect(run('PC main { MC_58.WRITE(""); return 1; }')).toMatchObject({ status: 1, stdout: '' });
});

test('with allowOpen, a missing value reads as ()', () => {
  const text = 'fn f(n) { if n { return 1; } } PC main { let x = x; OUTPUT (x, f(0), match 1 { 2 => 3 }); }';
  expect(run(text, '--allow-open').stdout).toBe('((), (), ())\n');
});

test('an update writes straight to its variable', () => {
  const { bir } = build('fn f(a, x) ensures { len(result) > x } { let a = push(a, x); a }');
  expect(bir).toContain('%a = push %a %x');
  expect(bir).not.toMatch(/%\d+ = move %a/);
});

test('things of one name from two files stay apart', () => {
  const files = { 'lib.pcd': 'struct P { v } fn make() { P { v: 1 } }' };
  const { bir } = build('import "lib.pcd" as lib; struct P { w } fn make() { (P { w: 1 }, lib.make()) }', { files });
  expect(bir).toContain('struct P(w: any)\nstruct P#2(v: any)\nexport make @make\n');
  expect(bir).toContain('call @make#2');
});

test('options choose the roots', () => {
  const text =
    'fn used() { 1 } fn spare() { 2 } fn _own() { 3 } test "t" { _own(); } PC main(a: i64) { OUTPUT used() + a + b; }';
  const head = (options) => {
    const { bir } = build(text, { extraInputs: ['a', 'b'], ...options });
    loadBir(bir);
    return bir.split('\n\n')[0].split('\n').slice(1);
  };
  const always = ['circuit @main(a: i64, b: string)', 'export used @used'];
  expect(head({})).toEqual(always);
  expect(head({ exportAll: true })).toEqual([...always, 'export spare @spare']);
  expect(head({ tests: true })).toEqual([...always, 'export test.0 @test.0']);
});

test('compiling one program does not change what the next gives', () => {
  const text = 'import "stdlib/array.pcd"; PC main { OUTPUT sort(map([2], to_string)); }';
  const { bir } = build(text);
  build('import "stdlib/array.pcd" as a; fn sort(x) { a.sort(x) }');
  expect(bir).toContain('fn @to_string(%a) in "stdlib/builtins.pcd"');
  expect(build(text).bir).toBe(bir);
});
