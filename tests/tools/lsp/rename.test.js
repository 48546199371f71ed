// Slow: each rename analyses its files several times.
import { readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile } from '../../../dist/compiler/compile.js';
import { Names } from '../../../dist/tools/editor/names.js';
import { ROOT } from '../../support/cases.js';
import { applied, textIn } from './editor.js';
import { project } from './in-process.js';

/** The texts afterwards, or the reason for refusing. */
function renamed({ texts, uri, ask }, newName) {
  const { refused, changes } = ask('rename', { newName });
  return (
    refused ??
    Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, applied(text, changes[uri(name)] ?? [])]))
  );
}

const filled = (files, word) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('§', word)]));

/** Each `§` is `old` and must become `fresh`, and nothing else may change. */
function expectRenamed(marked) {
  const files = typeof marked === 'string' ? { 'main.pcd': marked } : marked;
  const wanted = Object.entries(filled(files, 'fresh')).map(([name, text]) => [name, text.replace('‸', '')]);
  expect(renamed(project(filled(files, 'old')), 'fresh')).toEqual(Object.fromEntries(wanted));
}

describe('renames', () => {
  test.each([
    [
      'a rebound local',
      'fn g(old) { old } PC p { let ‸§ = 0; loop(2) { let § = § + 1; } for old in [1] { g(old); } OUTPUT f"😀 old {§:>3}"; }',
    ],
    [
      'a parameter in contracts',
      'fn g(§) requires { § > 0 } ensures { result > ‸§ } { let h = |old| old; let k = || §; h(1) + k() }',
    ],
    ['a name in alternatives', 'fn g(p) { match p { (§, 0) | (0, §) if § > 1 => ‸§, _ => 0 } }'],
    ['an index in an invariant', 'PC p { loop(2) as ‸§ invariant { § >= 0 } { } OUTPUT "x"; }'],
    ['a function', 'fn ‸§(n) { n } // old\nPC p { OUTPUT [§(1), 2.0.§(), §]; } test "old" { assert(§(1) == 1); }'],
    [
      'a constant',
      'const ‸§ = 3; domain D: Range [0, §]; struct S { a: i64 = § } fn g(n: D) { match n { § => 0, §.. => 1, _ => 2 } }',
    ],
    [
      'a type',
      'struct ‸§ { a: i64 } enum E { A(§) } type T = array<§>; fn g(s: (§, fn(§) -> §)) -> § { let _ = s; § { a: 1 } }',
    ],
    [
      'a variant',
      'enum E { §(i64), B } enum F { old } fn g() { match E::‸§(1) { E::§(_) => F::old, E::B => F::old } }',
    ],
    ['an alias', 'import "stdlib/math.pcd" as §; PC p { OUTPUT ‸§.gcd(4, 6); }'],
    [
      'a field',
      'struct S { ‸§: i64 } struct T { old: i64 } fn g(s: S, t: T) { s.§ + t.old + #{"old": 1}.old + len(keys(t)) + S { §: 1 }.§ }',
    ],
    [
      'a field in a closure',
      'import "stdlib/array.pcd"; struct S { §: i64 } PC p { OUTPUT [S { §: 1 }].map(|s| s.‸§); }',
    ],
    ['beside an unknown name', 'fn ‸§() { nope } fn g() { §() }'],
    [
      'inside unknown names',
      'const ‸§ = 1; fn g(z: No) { [No { a: § }, no(§), No::A(§), z.no(§), no.f(§), match z { No::A(§) if § => §, _ => 1 }] }',
    ],
    ['in a script', { 'a.pcd': 'fn ‸§() { 1 }', tool: '#!/usr/bin/env brikc\nimport "a.pcd"; PC t { OUTPUT §(); }' }],
    [
      'a field beside what lists other values',
      'import "stdlib/json.pcd" { stringify }; extern fn e(n); struct S { ‸§ } PC p { e(1); OUTPUT stringify([1]); }',
    ],
    ['with CRLF', { 'a.pcd': 'fn ‸§() { 1 }', 'b.pcd': 'import "a.pcd";\r\n\r\nfn g() { §() }\r\n' }],
  ])('%s', (_, marked) => expectRenamed(marked));

  test('through every form of import, in files that are not open', () =>
    expectRenamed({
      'lib/a.pcd': 'fn §() { 1 } PC a { OUTPUT §(); }',
      'all.pcd': 'import "lib/a.pcd"; test "t" { assert(§() == 1); }',
      'some.pcd': 'pub import "lib/a.pcd" { § };',
      'deep/from.pcd': 'import { § } from "../some.pcd"; fn g() { ‸§() }',
      'alias.pcd': 'import "lib/a.pcd" as a; fn old() { a.§() } fn g() { old() }',
      'apart.pcd': 'fn old() { 2 } fn broken( {',
    }));

  test('through a link', () => {
    const files = project({ 'a.pcd': 'fn ‸old() { 1 }', 'b.pcd': 'import "link.pcd"; fn g() { old() }' });
    symlinkSync('a.pcd', join(files.folder, 'link.pcd'));
    expect(renamed(files, 'h')).toEqual({ 'a.pcd': 'fn h() { 1 }', 'b.pcd': 'import "link.pcd"; fn g() { h() }' });
  });

  test.each([
    ['struct P { x } fn g(‸x) { P { x } }', 'struct P { x } fn g(y) { P { x: y } }'],
    ['struct P { ‸x } fn g(x) { P { x } }', 'struct P { y } fn g(x) { P { y: x } }'],
  ])('spells out the shorthand of %s', (before, after) =>
    expect(renamed(project(before), 'y')).toEqual({ 'main.pcd': after }),
  );

  test('names of a real program, which then compiles to the same BIR but for that name', () => {
    const text = readFileSync(join(ROOT, 'examples/agent_policy.pcd'), 'utf8');
    const birOf = (content) => compile({ path: 'main.pcd', content }).bir;
    const { workspace, ask, uri } = project(text);
    const own = new Names(workspace.analyze()).mentions.filter(
      ({ named }) => named.role === 'let' || named.source?.path === workspace.source.path,
    );
    const spans = [...new Map(own.map(({ named, span }) => [named, span])).values()].slice(0, 4);
    expect(spans.length).toBeGreaterThan(1);
    for (const span of spans) {
      const name = workspace.source.textOf(span);
      const { changes } = ask('rename', { position: workspace.positionOf(span.start), newName: `${name}_zz` });
      const after = applied(text, changes[uri('main.pcd')]);
      expect(after).not.toBe(text);
      expect(birOf(after).replaceAll('_zz', '')).toBe(birOf(text));
    }
  });
});

describe('refuses', () => {
  const LIB = 'fn ‸g() { 1 }';
  const FETCH = 'PC p { let r: Response = MC_85.HTTP_GET(""); OUTPUT r; }';
  test.each([
    [LIB, '2x', 'is not a name'],
    [LIB, 'é', 'is not a name'],
    [LIB, '_', 'is not a name'],
    [LIB, 'match', 'reserved word'],
    [LIB, 'MC_1', 'monomer'],
    [LIB, 'len', 'built-in name'],
    [`import "stdlib/math.pcd"; ${LIB}`, 'gcd', 'imported already'],
    [`${LIB} fn h() { 2 }`, 'h', 'declared twice'],
    [`${LIB} fn k(h) { g() + h }`, 'h', 'would'],
    ['fn g(‸a) { let b = 1; a + b }', 'b', 'would'],
    ['fn g(‸a) { |b| a + b }', 'b', 'would'],
    ['PC p { let ‸a = 1; if true { let b = 2; } OUTPUT a; }', 'b', 'clash'],
    ['fn g(‸a) ensures { a > 0 } { a }', 'result', 'clash'],
    ['const K = 1; fn g(n) { match n { ‸a if a > 1 => 0, _ => 1 } }', 'K', 'clash'],
    ['fn g(‸_a) { 1 }', 'a', 'would cause an error'],
    ['enum E { ‸A, B }', 'B', 'declared twice'],
    ['struct S { ‸a, b }', 'b', 'declared twice'],
    [{ 'a.pcd': LIB, 'b.pcd': 'import "a.pcd"; fn h() { 2 } fn k() { g() }' }, 'h', 'change the meaning of b.pcd:1'],
    [{ 'a.pcd': LIB, 'b.pcd': 'import "a.pcd"; import "stdlib/math.pcd"; fn k() { gcd }' }, 'gcd', 'clash'],
    [{ 'a.pcd': LIB, 'b.pcd': 'import "a.pcd"; fn k() { g() }' }, '_g', 'b.pcd:1'],
    [{ 'a.pcd': LIB, 'b.pcd': 'fn h() { 2 }', 'c.pcd': 'pub import "a.pcd"; pub import "b.pcd";' }, 'h', 'c.pcd:1'],
    [{ 'a.pcd': LIB, 'b.pcd': 'import "a.pcd";\nfn k() { 1 + ; g() }' }, 'h', 'correct it first: b.pcd:2'],
    ['struct S { ‸x } fn g(s) { s.x }', 'y', 'the `.x` at main.pcd:1 may read'],
    ['struct S { ‸x } fn g(s) { s.x } PC p { OUTPUT g(S { x: 1 }); } test "t" { g(#{"x": 1}); }', 'y', 'may read'],
    ['struct S { ‸x } struct T { x } fn g(s) { s.x } PC p { OUTPUT g(S { x: 1 }) + g(T { x: 1 }); }', 'y', 'may read'],
    [
      { 'a.pcd': 'import "b.pcd"; struct S { ‸x } PC p { OUTPUT g(S { x: 1 }); }', 'b.pcd': 'fn g(s) { s.x }' },
      'y',
      'b.pcd:1',
    ],
    [
      {
        'a.pcd': 'struct S { ‸x } fn g(s) { s.x } PC p { OUTPUT g(S { x: 1 }); }',
        'b.pcd': 'import "a.pcd"; PC q { OUTPUT g(#{"x": 1}); }',
      },
      'y',
      'may read',
    ],
    ['struct S { ‸x } struct T { all: array<S> } PC p(t: T) { OUTPUT t; }', 'y', 'outside spells it'],
    ['struct S { ‸x } PC p { OUTPUT S { x: 1 }.keys(); }', 'y', '`keys` at main.pcd:1 may turn'],
    ['import "stdlib/json.pcd"; struct S { ‸x } PC p { OUTPUT stringify([S { x: 1 }]); }', 'y', '`stringify` at'],
    ['struct S { ‸x } PC p { let k = keys; OUTPUT k(S { x: 1 }); }', 'y', '`keys` at'],
    ['struct S { ‸x } PC p { let s: string = MC_127.JSON_EMIT(S { x: 1 }); OUTPUT s; }', 'y', 'JSON_EMIT` at'],
    ['struct S { ‸x } struct W { v: any } extern fn g(w); PC p { OUTPUT g(W { v: S { x: 1 } }); }', 'y', '`g` at'],
    ['struct S { ‸x } enum E { A(S) } extern fn g(e); PC p { OUTPUT g(E::A(S { x: 1 })); }', 'y', '`g` at'],
    ['enum E { ‸A } extern fn g(e); PC p { OUTPUT g([E::A]); }', 'B', '`g` at'],
    [`struct ‸Response { status, headers, body } ${FETCH}`, 'Reply', 'HTTP monomers'],
    [`struct Response { ‸status, headers, body } ${FETCH}`, 'code', 'HTTP monomers'],
    ['enum E { ‸A } extern fn g() -> E;', 'B', 'outside spells it'],
  ])('%j as %s', (marked, newName, reason) => expect(renamed(project(marked), newName)).toContain(reason));

  test.each([
    ['fn g() { ‸len("") }', 'built in'],
    ['fn g(n: ‸i64) { n }', 'built in'],
    ['fn g() { MC_40.‸CONCAT("", "") }', 'built in'],
    ['import "stdlib/math.pcd"; fn g() { ‸gcd(1, 2) }', 'library'],
    ['import "stdlib/‸math.pcd";', 'path of a file'],
    ['extern fn ‸g();', 'host'],
    ['extern fn g(‸n: i64);', 'host'],
    ['PC p(n) { OUTPUT ‸n; }', 'input'],
    ['fn g() ensures { ‸result } { true }', 'the language'],
    ['type T = i64 requires { ‸self > 0 };', 'the language'],
    ['fn g(m) { m.‸key }', 'not known to be a field'],
    ['‸fn g() { 1 }', 'no name here'],
  ])('%s, before a name is asked for', (marked, reason) => {
    const { ask } = project(marked);
    expect(ask('prepareRename').refused).toContain(reason);
    expect(ask('rename', { newName: 'z' }).refused).toContain(reason);
  });

  test.each([[[]], [['a.pcd']]])('what is declared outside the workspace, with %j open', (open) => {
    const files = project(
      { 'a.pcd': 'fn g() { 1 }', 'app/b.pcd': 'import "../a.pcd"; fn k() { ‸g() }' },
      { root: 'app', open },
    );
    expect(renamed(files, 'h')).toContain('a.pcd is outside the workspace');
  });
});

describe('references', () => {
  function found(marked, includeDeclaration) {
    const { ask, texts } = project(marked);
    return ask('references', { context: { includeDeclaration } }).map(
      ({ uri, range }) => `${basename(uri)}:${range.start.character} ${textIn(texts[basename(uri)], range)}`,
    );
  }

  test('come with or without the declaration, also from a broken file', () => {
    const files = {
      'a.pcd': 'fn g() { 1 }',
      'b.pcd': 'import "a.pcd" as a; fn k() { a.‸g() }',
      'c.pcd': 'import "a.pcd"; fn m() { g(); let',
    };
    expect(found(files, true)).toEqual(['b.pcd:32 g', 'a.pcd:3 g', 'c.pcd:25 g']);
    expect(found(files, false)).toEqual(['b.pcd:32 g', 'c.pcd:25 g']);
  });

  test('of a built-in leave out what hides it', () => {
    const files = { 'a.pcd': 'fn g() { ‸len("") }', 'b.pcd': 'fn k(len) { len.len() }' };
    expect(found(files, true)).toEqual(['a.pcd:9 len', 'b.pcd:16 len']);
  });
});
