import { checkTime, reserve, type Run, spendOnCharacters } from '../meter.js';
import { toStr, unitsOf } from '../values/text.js';
import type { Str } from '../values/value.js';
import { checkTextBytes, decodeText, decodeUtf8, encodeUtf8, joinBytes, markedEncoding, notText } from './encoding.js';
import type { Output } from './output.js';

const NAME = 'standard input';
const LF = 10;
const CR = 13;

/** Standard input. Bytes, lines and the rest all come from one buffer, so they can be mixed. */
export class Input {
  private buffer: Uint8Array = new Uint8Array(0);
  private at = 0;
  private ended = false;
  /** Until something is taken, a byte-order mark can still tell the encoding. */
  private untouched = true;

  constructor(
    private readonly run: Run,
    private readonly output: Output,
  ) {}

  atEnd(): boolean {
    if (this.at === this.buffer.length) {
      this.buffer = this.nextPiece();
      this.at = 0;
    }
    return this.buffer.length === 0;
  }

  read(count: number): Uint8Array {
    return count === 0 || this.atEnd() ? new Uint8Array(0) : this.take(Math.min(this.at + count, this.buffer.length));
  }

  readAll(): Uint8Array {
    return this.readThrough(undefined);
  }

  readLine(): Str {
    if (this.untouched) this.dropMark();
    const line = this.readThrough(LF);
    const end = line.at(-1) !== LF ? line.length : line.length - (line.at(-2) === CR ? 2 : 1);
    spendOnCharacters(end);
    const units = decodeUtf8(line.subarray(0, end));
    if (units === undefined) throw notText(NAME);
    return toStr(units);
  }

  private nextPiece(): Uint8Array {
    if (this.ended) return new Uint8Array(0);
    // A prompt must show before the wait, and the clock must be running.
    this.output.flush();
    checkTime(this.run);
    const piece = this.run.host.world.readInput();
    this.ended = piece.length === 0;
    return piece;
  }

  private take(end: number): Uint8Array {
    const bytes = this.buffer.subarray(this.at, end);
    this.at = end;
    this.untouched = false;
    return bytes;
  }

  private readThrough(last: number | undefined): Uint8Array {
    const pieces: Uint8Array[] = [];
    for (let length = 0, found = -1; found < 0 && !this.atEnd();) {
      found = last === undefined ? -1 : this.buffer.indexOf(last, this.at);
      const piece = this.take(found < 0 ? this.buffer.length : found + 1);
      checkTextBytes((length += piece.length), NAME);
      reserve(piece.length);
      pieces.push(piece);
    }
    return joinBytes(pieces);
  }

  /** UTF-16 is turned into UTF-8 as a whole, so that lines can be found by byte. */
  private dropMark(): void {
    if (this.atEnd() || this.buffer[0] < 0xef) return;
    while (this.buffer.length < 3 && !this.ended) this.buffer = joinBytes([this.buffer, this.nextPiece()]);
    const [encoding, markLength] = markedEncoding(this.buffer);
    if (encoding !== 'utf-8') this.buffer = encodeUtf8(unitsOf(decodeText(this.readAll(), NAME)));
    this.at = encoding === 'utf-8' ? markLength : 0;
  }
}
