// Blocking reads and writes on descriptors that may be pipes, sockets or terminals in non-blocking mode. A run that
// waits here still ends at its time limit.
import { fstatSync, readSync, writeSync } from 'node:fs';
import { checkTime, meter } from '../../vm/meter.js';
import { withBinding } from './bindings.js';
import { codeOf } from './system-error.js';
import { expectLongWork } from './tuning.js';

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Whether a run is in progress that must not sleep inside a system call, where no limit could wake it. */
export function isTimed(): boolean {
  return meter.run !== undefined && meter.run.limits.milliseconds !== Infinity;
}

const unblocked = new Set<number>();

/** A file never keeps anyone waiting, and a pipe needs only the native part of a stream. */
function unblockDirectly(fd: number): boolean | undefined {
  return withBinding('pipe_wrap', ({ Pipe, constants }) => {
    const stats = fstatSync(fd);
    const isPipe = process.platform !== 'win32' && (stats.isFIFO() || stats.isSocket());
    return isPipe ? new Pipe(constants.SOCKET).open(fd) === 0 : stats.isFile();
  });
}

/** Node has no `fcntl`, but makes a standard stream non-blocking when it is first asked for. */
export function unblock(fd: 0 | 1 | 2): void {
  if (unblocked.has(fd)) return;
  unblocked.add(fd);
  if (unblockDirectly(fd)) return;
  expectLongWork();
  void process[(['stdin', 'stdout', 'stderr'] as const)[fd]];
}

/** Tries again, ever more slowly, until `call` gives a result. `wait` throws to give up. */
export function poll<T>(call: () => T | undefined, wait: () => void = checkRun): T {
  for (let pause = 0.05; ; pause = Math.min(pause * 2, 10)) {
    try {
      const result = call();
      if (result !== undefined) return result;
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') throw error;
    }
    wait();
    Atomics.wait(sleeper, 0, 0, pause);
  }
}

function checkRun(): void {
  if (meter.run !== undefined) checkTime(meter.run);
}

/** Empty at the end. Throws `EAGAIN` if a non-blocking descriptor has nothing yet. */
export function readNow(fd: number, buffer: Uint8Array, position: number | null = null): Uint8Array {
  try {
    return buffer.subarray(0, readSync(fd, buffer, 0, buffer.length, position));
  } catch (error) {
    // Windows reports the end of a pipe as an error.
    if (codeOf(error) === 'EOF') return buffer.subarray(0, 0);
    throw error;
  }
}

/** Empty at the end. */
export function readSome(fd: number, count: number, position: number | null = null): Uint8Array {
  const buffer = Buffer.allocUnsafe(count);
  return poll(() => readNow(fd, buffer, position));
}

export function writeAll(fd: number, bytes: Uint8Array, position: number | null = null): void {
  for (let at = 0; at < bytes.length;) {
    at += poll(() => writeSync(fd, bytes, at, bytes.length - at, position === null ? null : position + at));
  }
}
