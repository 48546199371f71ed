// Splits a stream of JSON Lines into lines as they arrive, holding no more than one.
import { joinBytes, markedEncoding } from '../../vm/io/encoding.js';
import { LineEnds } from './line-ends.js';

export type Line = { readonly text: string } | { readonly problem: string };

/** Gives a first piece that is long enough to show a byte-order mark, and after it pieces of whole UTF-16 units. */
function* decodablePieces(next: () => Uint8Array): Generator<[piece: Uint8Array, encoding: string]> {
  let piece = next();
  if (piece.length === 1 && piece[0] >= 0xfe) piece = joinBytes([piece, next()]);
  const [encoding] = markedEncoding(piece);
  for (; piece.length > 0; piece = next()) {
    for (let more = piece; encoding !== 'utf-8' && piece.length % 2 === 1 && more.length > 0;)
      piece = joinBytes([piece, (more = next())]);
    yield [piece, encoding];
  }
}

/**
 * Lines of UTF-8, or of UTF-16 with a BOM, without their LF, CRLF or CR. One that is too long or no text is reported, and
 * the next one follows. `next` gives an empty piece at the end.
 */
export function* readLines(next: () => Uint8Array, maxBytes: number): Generator<Line> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let parts: Uint8Array[] = [];
  let length = 0;
  const ends = new LineEnds();
  const finish = (): Line => {
    const bytes = length > maxBytes ? undefined : joinBytes(parts);
    [parts, length] = [[], 0];
    if (bytes === undefined) return { problem: `is longer than ${maxBytes / 2 ** 20} MiB` };
    try {
      // Each line may start with a BOM, as when files were joined.
      const text = decoder?.decode(bytes) ?? '';
      return { text: text.slice(0, text.endsWith('\r\n') ? -2 : /[\r\n]/.test(text.slice(-1)) ? -1 : undefined) };
    } catch {
      return { problem: 'is not UTF-8 text, nor UTF-16 with a BOM' };
    }
  };
  for (const [piece, encoding] of decodablePieces(next)) {
    decoder ??= new TextDecoder(encoding, { fatal: true });
    for (let at = 0; at < piece.length;) {
      const end = ends.next(piece, at, encoding);
      const part = piece.subarray(at, end || piece.length);
      if ((length += part.length) <= maxBytes) parts.push(part);
      at += part.length;
      if (end === 0) continue;
      const line = finish();
      if (!ends.completedCrlf) yield line;
    }
  }
  if (length > 0) yield finish();
}
