// The edges of single forms: both compilers give the same bytes, or the same first error.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { format } from '../../dist/tools/format/format.js';
import { ROOT } from '../support/cases.js';
import { expectAgreement } from './support.js';

const PATH = join(ROOT, 'tests', 'programs', 'accepted', 'form.pcd');

const EXTERNS = [
  ['accepted', 'extern fn f(a: i64, b, _, _); PC p { OUTPUT f(1, 2, 3, 4); }'],
  ['accepted', 'struct S { n: N } type N = i64 requires { self > 0 }; extern fn f() -> array<S>; extern fn g() -> N;'],
  ['accepted', 'PC p { extern fn f(n) -> i64 requires { n > 0 } ensures { result > n } OUTPUT [f, f(1)]; }'],
  ['accepted', 'fn extern(extern) { extern } PC p { let extern = extern(1); OUTPUT extern; }'],
  ['E_SYNTAX', 'extern fn f() { 1 }'],
  ['E_SYNTAX', 'extern fn f() -> i64\nfn g() { }'],
  ['E_SYNTAX', 'fn g() { extern fn f(); }'],
  ['E_TYPE', 'extern fn f() -> string; PC p { OUTPUT f() * 2; }'],
  ['E_TYPE', 'extern fn f(n: i64); PC p { OUTPUT f("a"); }'],
  ['E_DUPLICATE', 'import "lib/host.pcd" as host; extern fn price(item: i64) -> i64;'],
  ['E_BOUNDARY', 'extern fn f(); fn g() { f() } const C = [g];'],
  ['E_BOUNDARY', 'extern fn f(); fn g() { f() } fn h() ensures { g() } { }'],
  ['E_BOUNDARY', 'extern fn f(); type T = i64 requires { (|| f())() };'],
  ['E_BOUNDARY', 'extern fn f(); PC p { loop(1) invariant { f() } { } OUTPUT 1; }'],
  ['E_BOUNDARY', 'import "lib/host.pcd" as host; PC p(n: i64) requires { n < host.price("a") } { OUTPUT n; }'],
];

const DEFAULTS = [
  [
    'accepted',
    'struct S { a: array<i64>= [1], b = f(), c: T = T { }, .., } struct T { .. } fn f() { S { b: 1, c: T {} }.a } ',
  ],
  ['accepted', 'struct S { a: map<string, i64> } fn f(s: S) { s.a.key + 1 }'],
  ['E_SYNTAX', 'struct S { .., a }'],
  ['E_SYNTAX', 'struct S { a = return 1 }'],
  ['E_FIELD', 'struct S { a = 1, b } fn f() { S { } }'],
  ['E_TYPE', 'struct S { a: string = 1 }'],
  ['E_TYPE', 'fn f() { #{"a": "text"}.a * 2 }'],
  ['E_CONST', 'struct S { a = MC_53.RAND(2) }'],
  ['E_CONST', 'struct S { a = S { } }'],
  ['E_BOUNDARY', 'extern fn f(); struct S { a = f() }'],
];

const ENSURES = [
  ['accepted', 'fn f(n) { if n { OUTPUT (1); } || f(0) } PC p(n) ensures { result } requires { n } { f(n); return; }'],
  ['accepted', 'PC p(n) ensures { (|| result == n)() } { let n = 1; MC_27.RET(n); }'],
  ['E_UNKNOWN_NAME', 'PC p ensures { x } { let x = 1; OUTPUT x; }'],
  ['E_TYPE', 'PC p(s: string) ensures { s * result } { OUTPUT 1; }'],
  ['E_SYNTAX', 'PC p ensures { { OUTPUT 1; } } { OUTPUT 2; }'],
  ['E_SYNTAX', 'fn f() { OUTPUT 1; } type T = i64 requires { f() }; PC p(_t: T) ensures { true } { OUTPUT 2; }'],
];

const joining = (result, items = '') => `${items} @boundary fn f(t) -> ${result} { (|| MC_113.JOIN(t))() }`;

const BOUNDARY = [
  ['accepted', joining('(map<string, S>, N)', 'struct S { e: E } enum E { A, B(array<S>) } type N = i64;')],
  [
    'accepted',
    'PC p { let t = MC_112.SPAWN(|| 1); MC_113.JOIN(t); let _ = MC_113.JOIN(t); let n: i64 = MC_113.JOIN(t); OUTPUT n; }',
  ],
  ['accepted', 'test "t" { assert(MC_113.JOIN(1)); } @boundary fn f(x) { MC_72.SIN(x) }'],
  ...['any', 'array', 'map<string, any>', 'fn() -> i64', '(i64, function)'].map((type) => [
    'E_BOUNDARY',
    joining(type),
  ]),
  ['E_BOUNDARY', joining('A', 'type A = array<E>; enum E { B(S) } struct S { untyped }')],
  ['E_BOUNDARY', '@boundary fn f() { MC_119.YIELD() }'],
  ['E_BOUNDARY', 'fn f() -> i64 { (|| MC_119.YIELD())() }'],
  ['E_BOUNDARY', 'PC p { let n = MC_113.JOIN(1); OUTPUT n; }'],
  ['E_BOUNDARY', 'PC p { let n: i64 = MC_113.JOIN(MC_113.JOIN(1)); OUTPUT n; }'],
  ['E_BOUNDARY', 'PC p requires { MC_119.YIELD() } { OUTPUT 1; }'],
  ['E_BOUNDARY', 'const C = MC_114.CHAN_NEW();'],
  ['E_BOUNDARY', joining('i64', 'type T = i64 requires { f(self) };')],
];

const EXPRESSIONS = [
  ['accepted', 'fn f(a, b) { assert(a < { let a = 1; b }); assert(a < b < 1); assert((a)); a.assert(); a | b..a + b }'],
  ['accepted', 'fn f(n) { for _ in n..=n invariant { n } { } for i in 0..=n invariant { i } { } || 0..n }'],
  ['accepted', 'fn f(s, n) { s[n..=-n][..][-1..] + f"{|x: i64| x}{(|x: i64| x)(1):5}{ { let y: i64 = 1; y } }" }'],
  ['accepted', 'import "stdlib/array.pcd"; import "stdlib/fmt.pcd"; fn f(n) { f"{range(0, n)}{0..n:5}" }'],
  ['E_MAYBE_UNBOUND', 'fn f(a) { let _ = 0 < a < { let b = 1; b }; b }'],
  ['E_SYNTAX', 'fn f(n) { [n..] }'],
  ['E_SYNTAX', 'fn f(n) { n[1..=] }'],
  ['E_SYNTAX', 'fn f(n) { 0..n..2 }'],
  ['E_SYNTAX', 'fn f(n) { n as string }'],
  ['E_SYNTAX', 'fn f() { r#"a" }'],
  ['E_SYNTAX', 'fn f(n) { f"{n:>{n}}" }'],
  ['E_SYNTAX', 'fn f(n) { f"{n:5" }'],
  ['E_TYPE', 'fn f() { "1" as i64 }'],
  ['E_TYPE', 'fn f() { 1 < 2 < "a" }'],
  ['E_TYPE', 'fn f() { for i in 0..1.5 { } }'],
  ['E_TYPE', 'fn f() { for (a, b) in 0..1 { } }'],
  ['E_TYPE', 'fn f() { #{}[1..] }'],
];

const arms = (patterns) => `const N = 1; fn f(x) { match x { ${patterns.map((each) => `${each} => 1`)} } }`;

const PATTERNS = [
  ['accepted', arms(['[]', '[_]', '[_, .., _]'])],
  ['accepted', arms(['[true, ..]', '[false, ..N]', '[]'])],
  ['accepted', arms(['[true, ..]', '[.., false]', '[false, .., true]', '[]'])],
  ['accepted', arms(['[..]'])],
  ['accepted', arms(['[..5, ..] | [N.., -1..=N]', '_'])],
  ['E_OPEN_BRANCH', arms(['[]', '[_]'])],
  ['E_OPEN_BRANCH', arms(['[_, ..]'])],
  ['E_OPEN_BRANCH', arms(['[true, ..]', '[.., false]', '[]'])],
  ['E_OPEN_BRANCH', arms(['..0', '0..'])],
  ['E_SYNTAX', arms(['[.., ..]'])],
  ['E_SYNTAX', arms(['1.."a"'])],
  ['E_SYNTAX', arms(['..'])],
  ['E_UNKNOWN_NAME', arms(['0..x'])],
  ['E_DUPLICATE', 'fn f(x) { let [a, ..a] = x; }'],
  ['E_TYPE', 'fn f() { let [a] = (1,); }'],
  ['E_TYPE', 'fn f() { let [_, ..rest] = [1]; rest * 2 }'],
  ['E_TYPE', 'fn f() { match "a" { [..] => 1 } }'],
];

const specified = (...specs) => `fn f(x) { f"${specs.map((spec) => `{x:${spec}}`)}" }`;

const SPECIFICATIONS = [
  ['accepted', specified('😀^+z#012,.3f', '<<', ' ', '_b', ',d', '.0%', '=5n', '.2s', '05c')],
  ...['?', '.', '.f', '5.2d', ',x', '+s', '=s', '#c', ',n', 'zd', '1234567890', 'ff'].map((spec) => [
    'E_SYNTAX',
    specified(spec),
  ]),
];

test.each([...EXTERNS, ...DEFAULTS, ...ENSURES, ...BOUNDARY, ...EXPRESSIONS, ...PATTERNS, ...SPECIFICATIONS])(
  '%s: %s',
  (verdict, content) => {
    expect(expectAgreement(PATH, content)).toBe(verdict);
    if (verdict !== 'E_SYNTAX') expect(format({ path: PATH, content }).kind).toBe('formatted');
  },
);
