// Gathers what a run prints and draws, and hands it over a few times a second, so that a flood cannot stall the page.
import type { Image } from '../../../host/embed/api.js';

const MILLISECONDS_BETWEEN_UPDATES = 40;

export interface Update {
  /** In order. Stream 1 is standard output, and 2 is standard error. */
  pieces: { stream: 1 | 2; text: string }[];
  /** The last one shown. */
  frame?: Image;
}

export class Transcript {
  private pending: Update = { pieces: [] };
  private sentAt = -Infinity;
  /** They keep a character whole that is written a byte at a time. */
  private readonly decoders = {
    1: new TextDecoder('utf-8', { ignoreBOM: true }),
    2: new TextDecoder('utf-8', { ignoreBOM: true }),
  };

  constructor(private readonly send: (update: Update) => void) {}

  write(stream: 1 | 2, bytes: Uint8Array): void {
    this.add(stream, this.decoders[stream].decode(bytes, { stream: true }));
    this.sendIfDue();
  }

  show(frame: Image): void {
    this.pending.frame = frame;
    this.sendIfDue();
  }

  sendIfDue(): void {
    if (performance.now() - this.sentAt >= MILLISECONDS_BETWEEN_UPDATES) this.flush();
  }

  close(): void {
    for (const stream of [1, 2] as const) this.add(stream, this.decoders[stream].decode());
    this.flush();
  }

  private add(stream: 1 | 2, text: string): void {
    const last = this.pending.pieces.at(-1);
    if (last?.stream === stream) last.text += text;
    else if (text !== '') this.pending.pieces.push({ stream, text });
  }

  private flush(): void {
    if (this.pending.pieces.length === 0 && !this.pending.frame) return;
    this.send(this.pending);
    this.pending = { pieces: [] };
    this.sentAt = performance.now();
  }
}
