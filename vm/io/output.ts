import { Fault } from '../fault.js';
import type { Run } from '../meter.js';
import { encodeUtf8, joinBytes } from './encoding.js';

const BUFFER_BYTES = 1 << 16;

function utf8Length(units: string): number {
  let length = units.length;
  for (let at = 0; at < units.length; at++) {
    const code = units.charCodeAt(at);
    if (code >= 0x80) length += code < 0x800 || (code & 0xf800) === 0xd800 ? 1 : 2;
  }
  return length;
}

/** Standard output, buffered, and standard error, which is not. Both count against the output limit. */
export class Output {
  private pieces: Uint8Array[] = [];
  /** Follows `pieces`. Encoding many small strings at once is much faster than one by one. */
  private text = '';
  private pending = 0;
  private written = 0;

  constructor(private readonly run: Run) {}

  /** Gives the number of bytes. */
  writeText(stream: 1 | 2, units: string): number {
    if (stream === 2 || units.length >= BUFFER_BYTES) return this.writeBytes(stream, encodeUtf8(units));
    const count = this.admit(utf8Length(units));
    this.text += units;
    return this.added(count);
  }

  writeBytes(stream: 1 | 2, bytes: Uint8Array): number {
    this.admit(bytes.length);
    if (stream === 2) {
      this.flush();
      this.run.host.world.writeOutput(2, bytes);
      return bytes.length;
    }
    this.sealText();
    this.pieces.push(bytes);
    return this.added(bytes.length);
  }

  flush(): void {
    this.sealText();
    const { pieces, pending } = this;
    this.pieces = [];
    this.pending = 0;
    if (pending > 0) this.run.host.world.writeOutput(1, joinBytes(pieces));
  }

  /** Counts bytes against the limit; those for files too, or a flood could fill the disk. */
  admit(count: number): number {
    const limit = this.run.limits.outputBytes;
    if (this.written + count > limit) throw new Fault('F_LIMIT', `the output limit of ${limit} bytes is used up`);
    this.written += count;
    return count;
  }

  private added(count: number): number {
    this.pending += count;
    if (this.pending >= BUFFER_BYTES || this.pieces.length >= BUFFER_BYTES / 16 || this.run.host.interactive)
      this.flush();
    return count;
  }

  private sealText(): void {
    if (this.text !== '') this.pieces.push(encodeUtf8(this.text));
    this.text = '';
  }
}
