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
  const how = [fc.constantFrom(...ENCODINGS), fc.constantFrom('\n', '\r\n'), fc.integer({ min: 1, max: 9 })];
  fc.assert(
    fc.property(lines, ...how, (texts, encode, end, size) => {
      expect(linesOf(encode(texts.join(end) + end), size)).toEqual(texts.map((text) => ({ text })));
    }),
    runs(300),
  );
});

test('a line that is too long or no text costs only itself', () => {
  const bytes = Buffer.from('123\n1234\n\xff\nlast', 'latin1');
  expect(linesOf(bytes, 2, 4).map(({ text }) => text)).toEqual(['123', undefined, undefined, 'last']);
});
