import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { format } from '../../../dist/tools/format/format.js';
import { isSameProgram } from '../../../dist/tools/format/same-program.js';
import { parse } from '../../../dist/compiler/syntax/parser.js';
import { Source } from '../../../dist/compiler/syntax/source.js';
import { brikc, scratch } from '../../support/cli.js';

const formatted = (content) => format({ path: 'a.pcd', content }).text;
const [MESSY, TIDY] = ['PC a{OUTPUT 1+2;}', 'PC a {\n    OUTPUT 1 + 2;\n}\n'];

describe('the style', () => {
  test('every form of the grammar is already as it should be', () => {
    const text = readFileSync(new URL('every-form.txt', import.meta.url), 'utf8');
    expect(formatted(text)).toBe(text);
  });

  test.each([
    ['', ''],
    ['\n\n// alone  ', '// alone\n'],
    ['import "a.pcd"\n;;type T=i64 requires{self>0}', 'import "a.pcd";\ntype T = i64 requires { self > 0 };\n'],
    ['const A:array<array<i64> >=[[1,],];', 'const A: array<array<i64>> = [[1]];\n'],
    ['fn a(){;}fn b(){\n\n\nf();\n\n\n\ng();\n\n}', 'fn a() {}\n\nfn b() {\n    f();\n\n    g();\n}\n'],
    ['fn a(){} // one\n/// Two.\nfn b(){}', 'fn a() {} // one\n\n/// Two.\nfn b() {}\n'],
    ['const A=[f(1) // one\n,2 // two\n];', 'const A = [\n    f(1), // one\n    2, // two\n];\n'],
    ['const A= // why\n1;', 'const A = // why\n    1;\n'],
    ['const A=1 // why\n;', 'const A = 1; // why\n'],
    ['PC a{if 1{}// no\nelse{f()}}', 'PC a {\n    if 1 {} // no\n    else {\n        f()\n    }\n}\n'],
  ])('%j', (text, expected) => expect(formatted(text)).toBe(expected));

  test('a line may be 100 characters long, and a comment at its end does not count', () => {
    const line = (width) => `const A = f("${'😀'.repeat(width - 16)}"); // ${'x'.repeat(30)}\n`;
    expect(formatted(line(100))).toBe(line(100));
    expect(formatted(line(101))).toMatch(/^const A = f\(\n/);
  });

  test('the check that guards each result tells programs and comments apart', () => {
    const same = (a, b) => isSameProgram(...[a, b].map((text) => parse(new Source('a.pcd', text)).tree));
    expect(same(MESSY, TIDY)).toBe(true);
    expect(same('fn a() { 1 }', 'fn a() { 1; }')).toBe(false);
    expect(same('const A = [1];', 'const A = [1, 1];')).toBe(false);
    expect(same('// a', '// b')).toBe(false);
  });
});

describe('brikc fmt', () => {
  const read = (cwd, name, encoding = 'utf8') => readFileSync(join(cwd, name), encoding);

  test('formats the files below a folder, apart from hidden and installed ones', () => {
    const skipped = ['.hidden/c.pcd', 'node_modules/d.pcd', 'e.txt'];
    const cwd = scratch({
      'a.pcd': TIDY,
      'in/b.pcd': MESSY,
      ...Object.fromEntries(skipped.map((name) => [name, MESSY])),
    });
    const before = statSync(join(cwd, 'a.pcd')).ino;
    expect(brikc(['fmt', '--check', '.'], { cwd })).toMatchObject({ status: 1, stdout: 'in/b.pcd is not formatted\n' });
    expect(brikc(['fmt', '.', 'in'], { cwd })).toMatchObject({ status: 0, stdout: 'formatted in/b.pcd\n' });
    expect(brikc(['fmt', '--check', '.'], { cwd })).toMatchObject({ status: 0, stdout: '' });
    expect(read(cwd, 'in/b.pcd')).toBe(TIDY);
    expect(statSync(join(cwd, 'a.pcd')).ino).toBe(before);
    for (const name of skipped) expect(read(cwd, name)).toBe(MESSY);
  });

  test('keeps the encoding, the BOM and the line ends', () => {
    const cwd = scratch({ 'a.pcd': Buffer.from(`\uFEFF// é\r\n${MESSY}`, 'utf16le') });
    brikc(['fmt', 'a.pcd'], { cwd });
    expect(read(cwd, 'a.pcd', 'utf16le')).toBe(`\uFEFF// é\n${TIDY}`.replaceAll('\n', '\r\n'));
  });

  test('leaves a file with a syntax or encoding error as it is, and goes on', () => {
    const cwd = scratch({
      'a.pcd': 'PC a{OUTPUT 1+;}',
      'b.pcd': Buffer.from('//\xe9\nPC a{}', 'latin1'),
      'c.pcd': MESSY,
    });
    const { status, stderr } = brikc(['fmt', '.'], { cwd });
    expect(status).toBe(1);
    expect(stderr).toMatch(/E_SYNTAX[^]*E_ENCODING/);
    expect([read(cwd, 'a.pcd'), read(cwd, 'b.pcd', 'latin1'), read(cwd, 'c.pcd')]).toEqual([
      'PC a{OUTPUT 1+;}',
      '//\xe9\nPC a{}',
      TIDY,
    ]);
  });

  test('goes from standard input to standard output', () => {
    expect(brikc(['fmt'], { stdin: MESSY })).toMatchObject({ status: 0, stdout: TIDY });
    expect(brikc(['fmt', '--check', '-'], { stdin: MESSY }).status).toBe(1);
    expect(brikc(['fmt'], { stdin: 'PC {' })).toMatchObject({ status: 1, stdout: '' });
  });

  test('a missing path, or a folder without PCD, is a usage error', () => {
    const cwd = scratch();
    expect(brikc(['fmt', 'no.pcd'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('no.pcd') });
    expect(brikc(['fmt', '--check', '.'], { cwd }).status).toBe(2);
  });
});
