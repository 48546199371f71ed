import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fix } from '../../../dist/tools/fix/fix.js';
import { brikc, scratch } from '../../support/cli.js';
import { circuit, readerOf } from '../../compiler/support.js';

const repair = (content, files = {}) => fix({ path: 'main.pcd', content }, { read: readerOf(files) });
const errorsLeft = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');

test.each([
  ['let _x = 1', 'let _x = 1;'],
  ['_x = 1', 'let _x = 1;'],
  ['(_a, _b) = (1, 2);', 'let (_a, _b) = (1, 2);'],
  [
    'var x = 9; x -= 1 + 2; x *= 2; x++; x--;',
    'let x = 9; let x = x - (1 + 2); let x = x * 2; let x = x + 1; let x = x - 1;',
  ],
  ['let mut _x: int = 1;', 'let _x: i64 = 1;'],
  ['if 1 { const _X = True; }', 'if 1 { let _X = true; }'],
  ['if 1 and 2 or 3 { } elif 1 === 1 { }', 'if 1 && 2 || 3 { } else if 1 == 1 { }'],
  ['let _x = 1\n  and 2;', 'let _x = 1\n  && 2;'],
  ['for _x of [1] { }', 'for _x in [1] { }'],
  [`let _x = [“a”, 'it\\'s "b"', \`c\`];`, `let _x = ["a", "it's \\"b\\"", "c"];`],
  ['let _x = "\\u00e9" + f"}";', 'let _x = "\\u{00e9}" + f"}}";'],
  ['let\u200B _x = (1, .5).1 ≤ 2; # why', 'let _x = (1, 0.5)[1] <= 2; // why'],
  ['let _x = {};', 'let _x = #{};'],
  ['match 1 { 1 => 2; _ => 3; }', 'match 1 { 1 => 2, _ => 3, }'],
  ['let total = 1; let _x = totl + lenn("a");', 'let total = 1; let _x = total + len("a");'],
  ['MC_41.CONCAT(1, 2); CONCAT(1, 2); MC_0.ADD(1, 2);', 'MC_40.CONCAT(1, 2); MC_40.CONCAT(1, 2); MC_00.ADD8(1, 2);'],
  ['MC_04.INC(MC_05.DEC(1)); MC_44.FIND("a", "b");', 'MC_00.ADD8(MC_01.SUB8(1, 1), 1); find("a", "b");'],
])('%s', (before, after) => {
  const result = repair(circuit(before));
  expect(result.text).toBe(circuit(after));
  expect(errorsLeft(result)).toEqual([]);
});

test.each([
  ['```pcd\npub function f(a, b) { a }\n```\n', 'fn f(a, _b) { a }\n'],
  [
    '// Top.\n/// Doc.\nfn f(s) { upper(trim(s)) }',
    '// Top.\nimport "stdlib/string.pcd";\n/// Doc.\nfn f(s) { upper(trim(s)) }',
  ],
  ['import "stdlib/math" { min }; fn f() { max(1, 2) }', 'import "stdlib/math.pcd" { min, max }; fn f() { max(1, 2) }'],
  ['struct P { width } fn f() { P { widht: 1 } }', 'struct P { width } fn f() { P { width: 1 } }'],
])('%j', (before, after) => {
  expect(repair(before).text).toBe(after);
});

test.each([
  circuit('let cart = 1; let card = 2; let _x = carx + cart + card;'),
  circuit('let x = 1; let _z = x + y;'),
  circuit('let _x = sum;'),
  circuit('let _s = "a"\n"b";'),
  circuit('if (1 = 1) { }'),
  circuit('let find = 1; MC_44.FIND("a", "b" + find);'),
  'PC main { }',
])('a change that would be a guess is left alone: %j', (text) => {
  expect(repair(text)).toMatchObject({ text, applied: [] });
});

test('a mistake in an imported file is reported, not repaired', () => {
  const result = repair('import "lib.pcd";', { 'lib.pcd': 'const A = 1' });
  expect(result.applied).toEqual([]);
  expect(errorsLeft(result)).toHaveLength(1);
});

test.each([
  ['UTF-8 with a BOM', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16BE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
])('%s and mixed line ends are kept', (_name, encode) => {
  const { content } = repair(encode('PC main {\r\n s = "😀"\n OUTPUT upper(s)\r}\r\n'));
  const expected = 'import "stdlib/string.pcd";\r\nPC main {\r\n let s = "😀";\n OUTPUT upper(s);\r}\r\n';
  expect(Buffer.from(content)).toEqual(encode(expected));
});

describe('brikc fix', () => {
  const broken = 'PC main {\n  x = 1;\n  OUTPUT x;\n}\n';
  const repaired = broken.replace('x = 1', 'let x = 1');

  test('replaces the file behind a link, and keeps its mode', () => {
    const cwd = scratch({ 'real.pcd': broken });
    chmodSync(join(cwd, 'real.pcd'), 0o750);
    symlinkSync('real.pcd', join(cwd, 'link.pcd'));
    expect(brikc(['fix', 'link.pcd'], { cwd }).status).toBe(0);
    expect(readFileSync(join(cwd, 'real.pcd'), 'utf8')).toBe(repaired);
    expect(statSync(join(cwd, 'real.pcd')).mode & 0o777).toBe(0o750);
    expect(lstatSync(join(cwd, 'link.pcd')).isSymbolicLink()).toBe(true);
    expect(readdirSync(cwd)).toHaveLength(2);
  });

  test('--dry-run shows the change and writes nothing', () => {
    const cwd = scratch({ 'main.pcd': broken });
    expect(brikc(['fix', 'main.pcd', '--dry-run'], { cwd }).stdout).toContain('  -   x = 1;\n  +   let x = 1;\n');
    const report = JSON.parse(brikc(['fix', 'main.pcd', '--dry-run', '--json'], { cwd }).stdout);
    expect(report).toMatchObject({ written: false, applied: [{ code: 'E_SYNTAX', line: 2 }], source: repaired });
    expect(readFileSync(join(cwd, 'main.pcd'), 'utf8')).toBe(broken);
  });

  test('exits 1 with what is left, and does not touch a file that it cannot decode', () => {
    const bytes = Buffer.from('PC main { OUTPUT "é" }', 'latin1');
    const cwd = scratch({ 'main.pcd': bytes });
    expect(brikc(['fix', 'main.pcd'], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('E_ENCODING'),
    });
    expect(readFileSync(join(cwd, 'main.pcd'))).toEqual(bytes);
  });
});
