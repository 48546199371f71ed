import { describe, expect, test } from 'vitest';
import { applied } from './editor.js';
import { project } from './in-process.js';

describe('signature help', () => {
  const ITEMS =
    '\nfn add(a: i64, b: i64) -> i64 { a + b }\nextern fn pay(id: i64, note: string) -> bool;\nenum E { Box(i64, i64) }';

  function shown(marked) {
    const help = project(marked).ask('signatureHelp');
    if (!help) return null;
    const [{ label, parameters }] = help.signatures;
    const [start, end] = parameters[help.activeParameter].label;
    return `${label.slice(0, start)}«${label.slice(start, end)}»${label.slice(end)}`;
  }

  const [FIRST, SECOND] = ['fn add(«a: i64», b: i64) -> i64', 'fn add(a: i64, «b: i64») -> i64'];
  test.each([
    ['OUTPUT add(‸1, 2);', FIRST],
    ['OUTPUT add(1, ‸);', SECOND],
    ['let n = add(1, ‸', SECOND],
    ['let n = [(add(‸', FIRST],
    ['let n = 1; n.add(‸', SECOND],
    ['add(add(1, 2), ‸', SECOND],
    ['add([1, 2, ‸', FIRST],
    ['add("a, ‸b", 1);', FIRST],
    ['add(|x, y| x | y‸', FIRST],
    ['add(|x, y| x, ‸', SECOND],
    ['add(fn() -> map<i64, i64> { #{} }‸', FIRST],
    ['add(fn() -> array<map<i64, i64>> { [] }‸', FIRST],
    ['add(fn() -> map<i64, array<i64>> { #{} }, ‸', SECOND],
    ['OUTPUT f"{add(1, ‸)}";', SECOND],
    ['pay(1, ‸', 'extern fn pay(id: i64, «note: string») -> bool'],
    ['E::Box(1, ‸', 'E::Box(i64, «i64»)'],
    ['let add = |x, y| x + y; OUTPUT add(1, ‸2);', 'add(x, «y»)'],
    ['let add = |x, y| x + y; add(1, ‸', 'add(x, «y»)'],
    ['MC_40.CONCAT("a", ‸', expect.stringMatching(/^MC_40.CONCAT\(\w+, «\w+»\)$/)],
    ['[1].push(‸', expect.stringMatching(/^push\(\w+, «\w+»\)$/)],
    ['math.gcd(‸', expect.stringMatching(/^fn gcd\(«/)],
    ['[1].map(‸', expect.stringMatching(/^fn map\(.*, «/)],
    ['add(1, 2)‸;', null],
    ['add(1; ‸', null],
    ['nope(‸', null],
    ['let add = 1; add(‸', null],
  ])('in %s', (code, wanted) =>
    expect(shown(`import "stdlib/math.pcd" as math;\nPC p {\n${code}\n}${ITEMS}`)).toEqual(wanted),
  );

  test('is not given in a declaration', () => expect(shown('fn g(‸a) { a }')).toBeNull());

  test('has the docs and the contract', () => {
    const help = project('/// Half.\nfn g(n) requires { n > 0 } { n / 2 }\nPC p { g(‸').ask('signatureHelp');
    expect(help.signatures[0].documentation.value).toMatch(/^Half\.[^]*requires { n > 0 }/);
  });
});

describe('inlay hints', () => {
  const WHOLE = { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } };

  function hinted(text, range = WHOLE) {
    const hints = project(text).ask('inlayHints', { range });
    return applied(
      text,
      hints.map(({ position, label }) => ({ range: { start: position, end: position }, newText: `«${label}»` })),
    );
  }

  test.each([
    'const K«: i64» = 2; const L: i64 = 3;',
    'PC p { let a«: i64» = 1; let a«: string» = "😀"; let (b«: f64», _) = (1.5, a); let c: f64 = b; OUTPUT c; }',
    'PC p { for s«: string» in ["a"] { let n«: array<i64>» = [len(s)]; } OUTPUT "x"; }',
    'fn size(s«: string»,)«-> i64» requires { (true) } { len(s) } PC p { OUTPUT size("a"); }',
    'fn g(n) -> string { let n«: string» = f"{n}"; n } PC p { OUTPUT g(1); }',
    'fn same(x) { let y = x; y } fn nothing() { } extern fn ask();',
    'fn id(x«: i64 | string») { x } PC p { OUTPUT id(1); } test "t" { assert(id("a") == "a"); }',
    'fn id(x«: i64 | f64») { x } const K«: f64» = id(1.5); PC p { OUTPUT id(1); }',
    'struct S { a } fn g() -> S { let s = S { a: 1 }; s }',
    'PC p { let a = 1; OUTPUT nope; }',
  ])('%s', (wanted) => expect(hinted(wanted.replace(/«.*?»/g, ''))).toBe(wanted));

  test('keep to the range', () => {
    const range = { start: { line: 1, character: 0 }, end: { line: 2, character: 0 } };
    expect(hinted('const A = 1;\nconst B = 2;\nconst C = 3;', range)).toBe(
      'const A = 1;\nconst B«: i64» = 2;\nconst C = 3;',
    );
  });
});
