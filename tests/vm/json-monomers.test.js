import fc from 'fast-check';
import { expect, test } from 'vitest';
import { programOf } from '../host/embed/support.js';
import { runs } from '../support/effort.js';

const program = programOf(`import "stdlib/json.pcd";
  struct P { x: i64, y: string } enum E { A }
  fn outcome(f) { try { to_string([f()]) } catch (e) { e } }
  @boundary fn read(text: string) -> array<string> {
    [outcome(|| MC_126.JSON_PARSE(text)), outcome(|| parse(text)),
     outcome(|| MC_127.JSON_EMIT(parse(text))), outcome(|| stringify(parse(text)))]
  }
  @boundary fn write() -> array<(string, string)> {
    let pairs = [];
    for v in [P { x: 1, y: "" }, E::A, outcome, (1, ()), [1.0 / 0.0], #{1: 2}, #{1: 2, "1": 3}, -0.0] {
      let pairs = push(pairs, (outcome(|| MC_127.JSON_EMIT(v)), outcome(|| stringify(v))));
    }
    pairs
  }`);

test('objects that were read with the same keys go their own ways', () => {
  const keys = Array.from({ length: 12 }, (_, at) => `"k${at}":${at}`);
  const branching = programOf(`import "stdlib/json.pcd";
    fn grow(text) {
      let rows = parse(text);
      let (a, b, c) = (set(rows[0], "a", 1), set(rows[1], "b", 2), remove(rows[2], "k0"));
      [len(a), len(b), len(c), has(a, "b"), has(b, "a"), has(rows[3], "a"), b["b"], rows[3]["k0"], keys(a)[12]]
    }`);
  const { value } = branching.call('grow', [`[${Array(4).fill(`{${keys}}`)}]`]);
  expect(value).toEqual([13, 13, 11, false, false, false, 2, 0, 'a']);
});

function agree(text) {
  const [parsed, wanted, emitted, wantedText] = program.call('read', [text]).value;
  expect([parsed, emitted], text).toEqual([wanted, wantedText]);
}

const PIECES = [
  ...'{}[]",:\\-+.eE019 \n\0😀\uFEFF',
  ...[
    '"a"',
    '{"a":1,',
    'true',
    'nul',
    '"\\u',
    'd83d',
    '\\ude00',
    '\\n',
    '9223372036854775807',
    '1e999',
    '['.repeat(512),
  ],
];

test('JSON_PARSE and JSON_EMIT give the values and messages of parse and stringify', () => {
  const pieces = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((each) => each.join(''));
  const damaged = fc
    .tuple(fc.json(), fc.nat(40), pieces)
    .map(([text, at, put]) => text.slice(0, at) + put + text.slice(at));
  const texts = fc.oneof(pieces, fc.json(), damaged).filter((text) => text.isWellFormed());
  fc.assert(fc.property(texts, agree), runs(1500));
  ['-0', '-9223372036854775809', '{"a":1, "a":2}', '"\\ud83d\\ude00"', '"\\ud83d\\u0041"', '['.repeat(513)].forEach(
    agree,
  );
  const pairs = program.call('write').value;
  expect(pairs.map(([own]) => own)).toEqual(pairs.map(([, wanted]) => wanted));
});
