// An open file, pipe or device, used in a way that a time limit can interrupt.
import * as fs from 'node:fs';
import { isTimed, poll, readNow, readSome } from './streams.js';
import { codeOf } from './system-error.js';

export class Opened {
  readonly fd: number;
  readonly stats: fs.Stats;
  /** A named pipe that was opened without waiting reads as empty until its writer arrives. */
  private awaitsWriter: boolean;

  constructor(path: string, flags: number) {
    const timed = isTimed();
    this.fd = timed ? poll(() => openWithoutWaiting(path, flags)) : fs.openSync(path, flags);
    this.stats = fs.fstatSync(this.fd);
    this.awaitsWriter = timed && this.stats.isFIFO() && !/^\/(dev|proc)\//.test(path);
  }

  /** Empty at the end. */
  read(count: number, position: number | null = null): Uint8Array {
    if (!this.awaitsWriter || count === 0) return readSome(this.fd, count, position);
    const buffer = Buffer.allocUnsafe(count);
    return poll(() => {
      const awaited = this.awaitsWriter;
      // Data shows that there is a writer, and so does `EAGAIN`.
      this.awaitsWriter = false;
      const bytes = readNow(this.fd, buffer);
      this.awaitsWriter = awaited && bytes.length === 0;
      return this.awaitsWriter ? undefined : bytes;
    });
  }

  /** Closes the file after `use`. */
  once<T>(use: (file: Opened) => T): T {
    try {
      return use(this);
    } finally {
      fs.closeSync(this.fd);
    }
  }
}

/** Undefined while a named pipe has no reader. */
function openWithoutWaiting(path: string, flags: number): number | undefined {
  try {
    return fs.openSync(path, flags | fs.constants.O_NONBLOCK);
  } catch (error) {
    if (codeOf(error) === 'ENXIO' && fs.statSync(path).isFIFO()) return undefined;
    throw error;
  }
}
