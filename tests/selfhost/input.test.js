// Files, encodings and imports, and what the self-hosted compiler says about a mistake.
// Slow: it runs the self-hosted compiler on many inputs.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { scratch } from '../support/cli.js';
import { compileSource } from '../support/run.js';
import { expectAgreement, runGen1 } from './support.js';

const HELLO = 'PC hello {\r\n  OUTPUT "é😀\r";\r\n}';
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const around = (...bytes) =>
  Buffer.concat([Buffer.from('// é😀\r\n// '), Buffer.from(bytes), Buffer.from(`\n${HELLO}`)]);

const ENCODINGS = [
  ['UTF-8 with a BOM', Buffer.from(`\uFEFF${HELLO}`), 'accepted'],
  ['two BOMs', Buffer.from(`\uFEFF\uFEFF${HELLO}`), 'E_SYNTAX'],
  ['UTF-16LE', utf16(HELLO), 'accepted'],
  ['UTF-16BE', utf16(HELLO).swap16(), 'accepted'],
  ['a replacement character', around(0xef, 0xbf, 0xbd), 'accepted'],
  ['Latin-1', around(0xe9), 'E_ENCODING'],
  ['an overlong form', around(0xe0, 0x80, 0x80), 'E_ENCODING'],
  ['a surrogate in UTF-8', around(0xed, 0xa0, 0x80), 'E_ENCODING'],
  ['a zero after bad bytes', around(0xf0, 0x9f, 0x41, 0xff, 0), 'E_ENCODING'],
  ['UTF-16 without a BOM', utf16(HELLO).subarray(2), 'E_ENCODING'],
  ['UTF-16 that is cut short', utf16(HELLO).subarray(0, -1), 'E_ENCODING'],
  ['half a pair in UTF-16', utf16(`// \uD83D\n${HELLO}`), 'E_ENCODING'],
  ['nothing', Buffer.alloc(0), 'E_SYNTAX'],
];

test.each(ENCODINGS)('%s, from a file and from standard input', (_, bytes, verdict) => {
  const path = join(scratch({ stdin: bytes }), 'stdin');
  expect(expectAgreement(path)).toBe(verdict);
  const [fromFile, piped] = [runGen1(path), runGen1(undefined, bytes)];
  expect(piped.stdout).toBe(fromFile.stdout);
  expect(piped.stderr).toBe(fromFile.stderr.replace(path, '/dev/stdin'));
});

function enter(folder) {
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
}

describe('imports', () => {
  const FILES = {
    'top/app/x.pcd': 'struct X { } fn x() { X { } }',
    'top/app/stdlib/math.pcd': 'fn own() { 1 }',
    'top/app/loop.pcd': 'import "main.pcd";',
    'top/app/bad.pcd': Buffer.from([0x0a, 0xff]),
    'top/app/open.pcd': 'fn open(unused) { 1 } PC ignored { nothing(); }',
    'top/app/again.pcd': 'pub import "x.pcd"; pub import "../other/x.pcd" { x };',
    'top/lib/y.pcd': 'pub import "../app/x.pcd"; fn y() { x() }',
    'top/other/x.pcd': 'struct X { a } fn x() { X { a: 1 } }',
    'top/z.pcd': 'fn z() { 3 }',
  };

  test.each([
    ['import "x.pcd"; import "../app/x.pcd"; import "../lib/y.pcd"; PC p { OUTPUT (x(), y()); }', 'accepted'],
    ['import "../../top/app/x.pcd"; import "../../top/z.pcd"; PC p { OUTPUT (x(), z()); }', 'accepted'],
    ['import "x.pcd" as a; import "../other/x.pcd" as b; PC p { OUTPUT (a.x(), b.x(), b.X { a: 2 }); }', 'accepted'],
    ['import "./stdlib/math.pcd"; import "stdlib/./math.pcd"; PC p { OUTPUT abs(own()); }', 'accepted'],
    ['import "x.pcd"; import "../other/x.pcd"; PC p { OUTPUT x(); }', 'E_AMBIGUOUS_NAME'],
    ['import "again.pcd"; PC p { OUTPUT 1; }', 'E_DUPLICATE'],
    ['import "loop.pcd";', 'E_IMPORT_CYCLE'],
    ['import "../app/main.pcd";', 'E_IMPORT_CYCLE'],
    ['import "bad.pcd";', 'E_ENCODING'],
    ['PC p { } import "open.pcd";', 'E_UNUSED_INPUT'],
    ...[
      '',
      '.',
      '..',
      'stdlib',
      'stdlib/',
      'stdlib/../x.pcd',
      'stdlib/none.pcd',
      '/x.pcd',
      'C:/x.pcd',
      'a\\\\b',
      'a\\0',
    ].map((path) => [`import "${path}";`, 'E_IMPORT']),
  ])('%s', (main, verdict) => {
    const folder = scratch({ ...FILES, 'top/app/main.pcd': main });
    const ways = [
      ['top/app', 'main.pcd'],
      ['top', './app/main.pcd'],
      ['top/lib', '../app/main.pcd'],
      ['top/app/stdlib', '../main.pcd'],
      ['.', join(folder, 'top/app/main.pcd')],
    ];
    enter(folder);
    for (const [cwd, path] of ways) {
      process.chdir(join(folder, cwd));
      expect(expectAgreement(path)).toBe(verdict);
    }
  });

  test('a folder with a copy of the entry is still another folder', () => {
    const main = 'import "../b/x.pcd"; PC p { OUTPUT X; }';
    const folder = scratch({
      'a/main.pcd': main,
      'b/main.pcd': main,
      'a/x.pcd': 'const X = 1;',
      'b/x.pcd': 'const X = 2;',
    });
    enter(join(folder, 'a'));
    expect(expectAgreement('main.pcd')).toBe('accepted');
  });

  test('from standard input, they start at the working folder', () => {
    enter(scratch({ 'x.pcd': 'fn x() { 1 }' }));
    const main = 'import "x.pcd"; PC p { OUTPUT x(); }';
    expect(runGen1(undefined, main).stdout).toBe(compileSource(main, { path: 'stdin' }).bir);
  });

  test('a chain of more files than calls can nest', () => {
    const folder = scratch({ '4200.pcd': 'fn f() { }' });
    for (let i = 0; i < 4200; i++) writeFileSync(join(folder, `${i}.pcd`), `pub import "${i + 1}.pcd";`);
    expect(expectAgreement(join(folder, '0.pcd'), 'import "1.pcd"; PC p { OUTPUT f(); }')).toBe('accepted');
  });
});

test('a file that cannot be read is a usage error', () => {
  const path = join(scratch(), 'none.pcd');
  expect(runGen1(path)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(path) });
});

test('an error shows its line, and what was probably meant', () => {
  expect(runGen1('main.pcd', 'PC p {\n\tlet total = 1;\n\tOUTPUT "😀" + totla;\n}').stderr).toBe(
    'main.pcd:3:15: error[E_UNKNOWN_NAME]: `totla` is not a value that this file declares or imports; ' +
      'did you mean `total`?\n' +
      '     OUTPUT "😀" + totla;\n' +
      '                  ^\n',
  );
});

test('a source cannot steer the terminal', () => {
  expect(runGen1('main.pcd', 'import "\u001b[2J\u009b";').stderr).not.toMatch(/[^\n -~]/);
});

test.each([
  ['E_TRUST', '@confidence(0.5) fn f() { }'],
  ['E_TRUST', '@confidence(2) @reviewed_by(human: "a") fn f() { }'],
  ['E_TRUST', '@confidence("high") struct S { }'],
  ['E_TRUST', '@confidence(0.5) @reviewed_by(human: "") PC p { OUTPUT 1; }'],
  ['E_TRUST', 'PC p { @security_sensitive fn f() { } OUTPUT 1; }'],
  ['accepted', '@confidence(0.5) @reviewed_by(human: "a") @security_sensitive fn f() ensures { true } { }'],
  ['E_CONST', 'const A = 1; const B = f(); fn f() { || MC_53.RAND(2) }'],
  ['E_CONST', 'const A = B; const B = C; const C = f(); fn f() { B }'],
  ['E_CONST', 'struct S { a: T } type T = i64 requires { self > C.a }; const C = S { a: 1 };'],
  ['accepted', 'struct R { s: S } struct S { a: T } type T = i64 requires { self > len([C]) }; const C = |r: R| r;'],
  ['E_CONST', 'fn f(a: array<B>) { a } type A = array<B>; type B = (A, i64);'],
  ['accepted', 'const LOW = 1; domain D: Range [LOW, 2.5]; fn f(d: D, m: map<string, D>) { (d, m) }'],
  ['accepted', 'fn f(a: array<array<i64>>) { let b: array<any>= a; let c: any = b; (c, -9223372036854775808, 0x_7f) }'],
  ['E_SYNTAX', 'const A = -9223372036854775809;'],
  ['E_SYNTAX', 'const A = "\\q\n; const B = "b";'],
  [
    'accepted',
    'fn f(a) { [a, { let a = 2; a }, a + { let a = 3; 1 }, match (a) { _ if { let a = 4; false } => 1, b => b }] }',
  ],
  [
    'accepted',
    'fn f(n) { loop(n) as i invariant { i >= 0 } { let i = 9; continue; } let g = || { if n { let n = 1; } n }; g }',
  ],
])('%s: %s', (verdict, text) => {
  expect(expectAgreement('main.pcd', text)).toBe(verdict);
});

test.each(['count', 'parse_args'])(
  'the boundary holds for a file in a folder called stdlib, with the name %s',
  (name) => {
    const text = `extern fn limit() -> i64; fn ${name}(n: i64) requires { n < limit() } { n }`;
    expect(expectAgreement(join(scratch({ 'stdlib/main.pcd': text }), 'stdlib/main.pcd'), text)).toBe('E_BOUNDARY');
  },
);

test.each([
  ['main.pcd', 'fn f() { MC_80.TCP_CONN("localhost", 1) }', 'E_BOUNDARY'],
  ['main.pcd', 'PC p { OUTPUT _args(); }', 'E_UNKNOWN_NAME'],
  ['task.pcd', `${readFileSync(join(ROOT, 'stdlib/task.pcd'))}// Changed.`, 'E_BOUNDARY'],
  ['task.pcd', readFileSync(join(ROOT, 'stdlib/task.pcd'), 'utf8').replaceAll('\n', '\r\n'), 'accepted'],
])('only its text makes %s a module of the library, however it is reached (%#)', (name, text, verdict) => {
  const folder = join(scratch({ [`stdlib/${name}`]: text }), 'stdlib');
  enter(folder);
  // A whole module is slow to compile, so it takes one way only.
  const ways = name === 'main.pcd' ? [name, `../stdlib/${name}`, join(folder, name)] : [name];
  for (const path of ways) expect(expectAgreement(path)).toBe(verdict);
});

test('both compilers take a module of the library for one, though it names no private built-in', () => {
  expect(expectAgreement(join(ROOT, 'stdlib/task.pcd'))).toBe('accepted');
});

test('a file in a folder called stdlib cannot call the host but through an extern', () => {
  const text = 'PC p { let n: i64 = call_host("secret", []); OUTPUT n; }';
  expect(expectAgreement(join(scratch({ 'stdlib/main.pcd': text }), 'stdlib/main.pcd'), text)).toBe('E_UNKNOWN_NAME');
});

test('nor declare a host function that another file declares', () => {
  const text = 'import "./other.pcd" { f }; extern fn g() -> i64; PC p { OUTPUT g() + f(); }';
  const folder = scratch({ 'stdlib/main.pcd': text, 'stdlib/other.pcd': 'extern fn g() -> i64; fn f() { g() }' });
  expect(expectAgreement(join(folder, 'stdlib/main.pcd'), text)).toBe('E_DUPLICATE');
});
