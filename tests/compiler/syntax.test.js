import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { tokenize } from '../../dist/compiler/syntax/lexer.js';
import { parse } from '../../dist/compiler/syntax/parser.js';
import { Source } from '../../dist/compiler/syntax/source.js';
import { loadBir } from '../../dist/vm/bir/load.js';
import { listCases } from '../support/cases.js';
import { runs } from '../support/effort.js';
import { build, circuit, errorsOf, placesOf, rendered } from './support.js';

const treeOf = (text) => parse(new Source('main.pcd', text)).tree;

test('tokens and comments cover everything but white space', () => {
  const source = new Source('main.pcd', '#!x\n/// d\nf"a{#{1: 2}}b{y}" -- c\n1--0x1F /* e */ 2e-3');
  const { tokens, comments } = tokenize(source);
  expect(tokens.map(({ kind }) => kind).join(' ')).toBe(
    'text_start #{ int : int } text_middle name text_end int - - int float eof',
  );
  expect(comments.map((span) => source.textOf(span))).toEqual(['#!x', '/// d', '-- c', '/* e */']);
});

test('docs and annotations stay on their item', () => {
  const [item] = treeOf('/// One.\n@authored_by(agent: "x")\n/// Two.\nfn f() { }').items;
  expect(item.doc).toBe('One.\nTwo.');
  expect(item.annotations).toMatchObject([{ args: [{ label: { text: 'agent' }, value: { value: 'x' } }] }]);
});

test('the `>` of a type is split from a following `>` or `=`', () => {
  expect(placesOf(circuit('let _a: array<array<i64>>= [[1]]; let _b: map<string, i64>= #{};'))).toEqual([]);
});

describe('one mistake gives one error, which shows the PCD way', () => {
  test.each([
    ['let x = null;', 'no null'],
    ['let x = 1 ? 2 : 3;', 'if c { a } else { b }'],
    ['let x = 2 ** 3;', 'pow(a, b)'],
    ['for (;;) { }', 'for i in 0..n'],
    ['for (let i = 0; i < 3; i++) {\nlet y = i;\n}', 'for i in 0..n'],
    ['for (x in [1]) { }', 'for x in xs'],
    ['for i in ..10 { }', '0..n'],
    ['loop { }', 'loop(10) as i'],
    ['if not true { }', '!ready'],
    ['if (x = 1) { }', '`==`'],
    ['if 1 in [1] { }', 'contains(xs, x)'],
    ['while true:', 'braces'],
    ['let a = [1]; a[0] = 2;', 'set(a, i, value)'],
    ['p.x = 2;', '..p'],
    ['let f = x => x;', '|x| x + 1'],
    ['let f = lambda x: x;', '|x| x + 1'],
    ['let m = {"a": 1};', '#{"key": 1}'],
    ['let p = new Point();', 'Point { x: 1'],
    ['let s = "abc"[1:2];', 'x[from..to]'],
    ['let s = f"{1:?}";', '{x:.2}'],
    ['let x = 1 as string;', 'to_string'],
    ['switch (1) { case 1: break; }', 'match x'],
    ['let s = "abc;\nlet t = "def";', 'never closed'],
    ['let s = f"a{1";', '`{{`'],
    ['let s = "\\d";', 'the escapes are'],
    ['let s = "\\u{D800}";', 'surrogate'],
    ['let é = 1;', 'A-Z'],
    ['let x = 5u8;', 'not a number'],
    ['let x = 1e999;', 'too large'],
    ['let if = 1;', 'reserved'],
    ['let x;', 'always gives a value'],
    ['if true { fn g() { 1 } }', 'closure'],
    ['let f = MC_40.CONCAT;', 'always called'],
    ['/* open', '`*/`'],
  ])('%s', (statement, advice) => {
    expect(errorsOf(circuit(statement))).toHaveLength(1);
    expect(rendered(circuit(statement))).toContain(advice);
  });
});

describe('recovery', () => {
  test('finds independent mistakes in one run', () => {
    const text = 'fn f(a b) { a }\nstruct P { x y }\nPC main {\n  let a = 1\n  let b = (2;\n  b = ;\n  OUTPUT a +;\n}';
    expect(placesOf(text)).toEqual(['1:8', '2:14', '4:12', '5:13', '6:3', '6:7', '7:13'].map((at) => `E_SYNTAX ${at}`));
  });

  test('a missing `}` costs one error, and later items survive', () => {
    const text = 'fn f(x) {\n  if x {\n    return 1;\n  return 2;\n}\nfn g() { 1 }\nPC main { OUTPUT g(); }';
    expect(placesOf(text)).toEqual(['E_SYNTAX 6:1']);
    expect(treeOf(text).items.map(({ name }) => name.text)).toEqual(['f', 'g']);
  });

  test('statements at file level are reported once', () => {
    expect(placesOf('let x = 1;\nlet y = 2;\nOUTPUT x;')).toEqual(['E_SYNTAX 1:1']);
  });

  test('a half-written statement stays in the tree, with its names resolved', () => {
    const { statements } = build('PC main {\n let p = 1;\n let q = len(p.').program.entry.tree.circuit.body;
    expect(statements[1].value.args[0]).toMatchObject({ head: { target: { name: 'p' } }, steps: [{ kind: 'field' }] });
  });

  test('damaged programs are rejected with a place, or give valid BIR', () => {
    const pieces = [...'{}()[];,."|=<@', 'f"{', '::', ' fn ', ' let ', ' if ', ' match ', ' break; ', ' PC ', '😀', ''];
    const damage = fc.record({ at: fc.nat(), cut: fc.nat(12), piece: fc.constantFrom(...pieces) });
    const sources = fc.constantFrom(...listCases().map(({ source }) => source.replace(/\/\/[>@~ ].*/g, '')));
    const property = fc.property(sources, fc.array(damage, { minLength: 1, maxLength: 3 }), (source, damages) => {
      const text = damages.reduce((whole, { at, cut, piece }) => {
        const start = at % (whole.length + 1);
        return whole.slice(0, start) + piece + whole.slice(start + cut);
      }, source);
      const { bir, diagnostics } = build(text, { allowOpen: true });
      if (bir !== null) expect(() => loadBir(bir)).not.toThrow();
      for (const { span, source } of diagnostics) expect(span.start).toBeLessThanOrEqual(source.text.length);
    });
    fc.assert(property, runs(3000));
  });
});

describe('encodings', () => {
  const text = 'PC main {\n  OUTPUT "é😀\uFFFD\n";\n}\n';
  const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');

  test.each([
    ['a BOM', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['UTF-16LE', utf16],
    ['UTF-16BE', Buffer.from(utf16).swap16()],
    ['no-break spaces', text.replaceAll(' ', '\u00A0')],
  ])('%s changes nothing', (_name, content) => {
    expect(build(content).bir).toContain('"é😀\uFFFD\\n"');
    expect(build(content).bir).toBe(build(text).bir);
  });

  test.each([
    ['Latin-1', Buffer.from('PC a {\r\n OUTPUT "café"; }', 'latin1'), '2:13', 'byte 0xE9'],
    ['a cut character', Buffer.from('// 😀').subarray(0, -1), '1:4', 'byte 0xF0'],
    ['UTF-16 without a BOM', utf16.subarray(2), '1:2', 'without a byte-order mark'],
    ['cut UTF-16', utf16.subarray(0, 7), '1:3', 'cut short'],
    ['a binary file', Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 0, 0]), '1:7', 'binary'],
    ['half a surrogate pair', '// \uD83D', '1:4', 'surrogate'],
  ])('%s is rejected', (_name, content, place, cause) => {
    expect(placesOf(content)).toEqual([`E_ENCODING ${place}`]);
    expect(errorsOf(content)[0].message).toContain(cause);
  });

  test.each(['', '// nothing\n'])('%j is not a program', (content) => {
    expect(placesOf(content)).toEqual(['E_SYNTAX 1:1']);
  });
});
