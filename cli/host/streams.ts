// Blocking reads and writes on descriptors that may be pipes, sockets or terminals in non-blocking mode.
import { readSync, writeSync } from 'node:fs';
import { codeOf } from './system-error.js';

function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

function whenReady(call: () => number): number {
  for (let wait = 0.05; ; wait = Math.min(wait * 2, 10)) {
    try {
      return call();
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (codeOf(error) === 'EOF') return 0;
      if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') throw error;
      pause(wait);
    }
  }
}

/** Empty at the end. */
export function readSome(fd: number, count: number, position: number | null = null): Uint8Array {
  const buffer = Buffer.allocUnsafe(count);
  return buffer.subarray(
    0,
    whenReady(() => readSync(fd, buffer, 0, count, position)),
  );
}

export function writeAll(fd: number, bytes: Uint8Array, position: number | null = null): void {
  for (let at = 0; at < bytes.length;) {
    at += whenReady(() => writeSync(fd, bytes, at, bytes.length - at, position === null ? null : position + at));
  }
}
