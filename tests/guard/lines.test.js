import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readLines } from '../../dist/host/node/lines.js';
import { runs } from '../support/effort.js';

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\uFEFF${text}`),
  (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
];

function linesOf(bytes, size, maxBytes = Infinity) {
  let at = 0;
  return [...readLines(() => bytes.subarray(at, (at += size)), maxBytes)];
}

test('lines are the same in every encoding, however the bytes arrive', () => {
  // The last two hold the byte of LF in UTF-16.
  const line = fc.string({ unit: fc.constantFrom('a', ' ', 'é', '😀', '\u0a00', '\u010a') });
  const lines = fc.array(line, { minLength: 1 });
  const how = [fc.constantFrom(...ENCODINGS), fc.constantFrom('\n', '\r\n', '\r'), fc.integer({ min: 1, max: 9 })];
  fc.assert(
    fc.property(lines, ...how, (texts, encode, end, size) => {
      expect(linesOf(encode(texts.join(end) + end), size)).toEqual(texts.map((text) => ({ text })));
    }),
    runs(300),
  );
});

test.each([
  ['mixed line ends', '{}\r[1]\n{"a":"[\\""}\r{}\r\n', ['{}', '[1]', '{"a":"[\\""}', '{}']],
  ['a CR that is white space', '{}\r\n{"a":\r{}\r}\n{"a":"}",\r"b":1}\n', ['{}', '{"a":\r{}\r}', '{"a":"}",\r"b":1}']],
  ['an unfinished line among CRs', '{}\r{"a":\r{}\r', ['{}', '{"a":', '{}']],
  ['an unfinished line among CRLFs', '{"a":\r\n{}\r\n', ['{"a":', '{}']],
])('each value is one line, with %s', (_name, text, lines) => {
  for (const encode of ENCODINGS) expect(linesOf(encode(text), 3)).toEqual(lines.map((text) => ({ text })));
});

test('a line that ends in CR is given before more is read', () => {
  const pieces = [Buffer.from('{}\r')];
  expect(readLines(() => pieces.pop() ?? expect.unreachable(), 9).next().value).toEqual({ text: '{}' });
});

test('a line that is too long or no text costs only itself', () => {
  const bytes = Buffer.from('123\n1234\n\xff\nlast', 'latin1');
  expect(linesOf(bytes, 2, 4).map(({ text }) => text)).toEqual(['123', undefined, undefined, 'last']);
});
