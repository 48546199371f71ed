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

test.each([...EXTERNS])('%s: %s', (verdict, content) => {
  expect(expectAgreement(PATH, content)).toBe(verdict);
  if (verdict !== 'E_SYNTAX') expect(format({ path: PATH, content }).kind).toBe('formatted');
});
