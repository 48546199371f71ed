import { describe, expect, test } from 'vitest';
import { missingCase } from '../../dist/compiler/resolve/exhaustive.js';
import { build, circuit, errorsOf, placesOf } from './support.js';

const codesOf = (content, options) => errorsOf(content, options).map(({ code }) => code);

test.each([
  ['E_UNKNOWN_NAME', 'struct P { x } fn f() { P }'],
  ['E_UNKNOWN_NAME', 'enum E { A } fn f() { E::B }'],
  ['E_UNKNOWN_NAME', 'fn f() { lib.P { } }'],
  ['E_UNKNOWN_NAME', 'fn f(a) ensures { b > a } { let b = 1; b }'],
  ['E_UNKNOWN_NAME', 'fn f() { let g = |n| g(n); g }'],
  ['E_UNKNOWN_NAME', 'fn f(xs) { for x in xs invariant { x } { } }'],
  ['E_MAYBE_UNBOUND', 'fn f() { loop(2) as i { if i > 0 { return last; } let last = i; } 0 }'],
  ['E_DUPLICATE', 'struct P { x, x }'],
  ['E_DUPLICATE', 'struct P { x } fn f() { P { x: 1, x: 2 } }'],
  ['E_DUPLICATE', 'struct string { }'],
  ['E_DUPLICATE', 'import "stdlib/math.pcd" as f; fn f() { }'],
  ['E_DUPLICATE', 'fn f(t) { let (a, (b, a)) = t; }'],
  ['E_DUPLICATE', 'fn f(t) { match t { (a, a) => a } }'],
  ['E_FIELD', 'struct P { x } fn f() { P { y: 1 } }'],
  ['E_ARITY', 'enum E { A(i64) } fn f(e) { match e { E::A => 1 } }'],
  ['E_ARITY', 'fn f(a: map<i64>) { a }'],
  ['E_ARITY', 'fn f(a) { a.get() }'],
  ['E_MONOMER', 'fn f() { loop(1) { MC_28.JUMP(2); } }'],
  ['E_MONOMER', 'fn f() { MC_128.X() }'],
  ['E_MONOMER', 'fn f() { MC_32.READ_BYTE(0) }'],
  ['E_SYNTAX', 'fn f(t) { match t { (a, 1) | (1, _) => 0, _ => 1 } }'],
  ['E_SYNTAX', 'fn f() { loop(1) { let _g = || { break; }; } }'],
  ['E_SYNTAX', 'fn f() requires { { return 1; } } { }'],
  ['E_SYNTAX', 'fn f() requires { { loop(1) invariant { true } { } true } } { }'],
  ['E_SYNTAX', 'const A = { return 1; };'],
  ['E_CONST', 'const A = f(); fn f() { A }'],
  ['E_CONST', 'const A = [f]; fn f() { g() } fn g() { MC_53.RAND(2) }'],
  ['E_CONST', 'const A = { OUTPUT 1; };'],
  ['E_CONST', 'type T = i64 requires { MC_31.YIELD(self) }; struct P { x: T } const A = P { x: 1 };'],
  ['E_CONST', 'type A = array<B>; type B = (A, A);'],
  ['E_TRUST', '@confidence(0.79) fn f() { }'],
  ['E_TRUST', '@confidence(0.5) @reviewed_by(agent: "x") fn f() { }'],
  ['E_TRUST', '@confidence(1.1) fn f() { }'],
  ['E_TRUST', '@security_sensitive fn f() { }'],
])('%s: %s', (code, text) => {
  expect(codesOf(text)).toEqual([code]);
});

test.each([
  '@confidence(0.8) fn f() { }',
  '@confidence(0) @reviewed_by(human: "x") @since(1) fn f() { }',
  '@security_sensitive fn f() ensures { result } { true }',
  'const A = f(3); fn f(n) { if n > 0 { f(n - 1) } else { B } } const B = 1;',
  'struct Tree { children: Trees } type Trees = array<Tree>;',
  'fn f(_, _) { }',
])('accepted: %s', (text) => {
  expect(codesOf(text)).toEqual([]);
});

test('errors come by stage, and names by position', () => {
  expect(placesOf(circuit('let _a = one;\nlet _b = 1 +;'))).toEqual(['E_SYNTAX 3:13']);
  expect(placesOf('PC main { OUTPUT one + "a" * 2; }\nfn f() { two() }')).toEqual([
    'E_UNKNOWN_NAME 1:18',
    'E_UNKNOWN_NAME 2:10',
  ]);
});

describe('imports', () => {
  const files = {
    'app/x.pcd': 'struct P { v } fn make() { P { v: 1 } } fn _hidden() { }',
    'lib/y.pcd': 'pub import "../app/x.pcd" { make };',
    'app/stdlib/math.pcd': 'fn mine() { 1 }',
    'app/a.pcd': 'import "b.pcd";',
    'app/b.pcd': 'import "./a.pcd";',
    'app/make.pcd': 'fn make() { 2 }',
    'app/both.pcd': 'pub import "x.pcd"; pub import "make.pcd";',
  };
  const options = { path: 'app/main.pcd', files };
  const text = 'import "x.pcd"; import "../lib/y.pcd"; PC main { OUTPUT make(); }';

  test('a file reached in two ways is one module, from any working folder', () => {
    const { bir } = build(text, options);
    expect(bir).toContain('in "x.pcd"');
    const inside = { 'x.pcd': files['app/x.pcd'], '../lib/y.pcd': files['lib/y.pcd'] };
    expect(build(text, { files: inside, location: '/home/app/main.pcd' }).bir).toBe(bir);
  });

  test('a folder named stdlib is not the library', () => {
    const { bir } = build('import "./stdlib/math.pcd"; import "stdlib/math.pcd"; fn f() { abs(mine()) }', options);
    expect(bir).toContain('in "./stdlib/math.pcd"');
    expect(bir).toContain('in "stdlib/math.pcd"');
  });

  test('a cycle is spelled out', () => {
    expect(errorsOf('import "a.pcd";', options)[0].message).toContain('app/a.pcd -> app/b.pcd -> app/a.pcd');
  });

  test.each([
    ['E_IMPORT', 'import "/etc/x.pcd";'],
    ['E_IMPORT', 'import "stdlib/../x.pcd";'],
    ['E_IMPORT', 'import "x.pcd" { _hidden }; fn f() { _hidden() }'],
    ['E_IMPORT', 'import "stdlib/builtins.pcd" { _args };'],
    ['E_UNKNOWN_NAME', 'import "x.pcd" as x; fn f() { x._hidden() }'],
    ['E_AMBIGUOUS_NAME', 'import "x.pcd"; import "make.pcd"; fn f() { make() }'],
    ['E_DUPLICATE', 'import "both.pcd";'],
  ])('%s: %s', (code, source) => {
    expect(codesOf(source, options)).toEqual([code]);
  });
});

test.each([
  ['E::A => 0, E::B(_, _) => 0', null],
  ['E::A => 0', 'E::B(_, _)'],
  ['E::A | E::B(true, _) => 0, E::B(_, false) => 0', 'E::B(false, true)'],
  ['(true, E::A) => 0, (false, _) => 0', '(true, E::B(_, _))'],
  ['(1, true) => 0, (_, false) => 0', '(_, true)'],
  ['(true | false, ()) => 0', null],
  ['n if n => 0', '_'],
  ['ONE => 0', '_'],
  ['(_, _) => 0, true => 0', '_'],
])('the case missing from %s is %s', (arms, missing) => {
  const { items } = build(`fn f(x) { match x { ${arms} } } enum E { A, B(bool, bool) } const ONE = 1;`).program.entry
    .tree;
  expect(missingCase(items[0].body.tail)).toBe(missing);
});
