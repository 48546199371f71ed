// The numbered descriptors of one run: the three standard streams, and the files that the program has opened.
import { Fault } from '../fault.js';
import type { OpenMode, World } from '../host.js';
import { MAX_OPEN_FILES } from '../limits.js';
import { checkTime, currentRun, type Run, spend } from '../meter.js';
import { describe } from '../values/type.js';
import type { Int, Value } from '../values/value.js';
import { Input } from './input.js';
import { Output } from './output.js';

export const STANDARD_INPUT = '/dev/stdin';

const FIRST_FILE = 3;
const MAX_READ_BYTES = 1 << 20;
const HOST_CALL_STEPS = 20;

/** The host's world, for a call that may take real time. */
export function world(): World {
  const run = currentRun();
  spend(HOST_CALL_STEPS);
  checkTime(run);
  return run.host.world;
}

/** The descriptors of the run in progress. */
export function descriptors(): Descriptors {
  const run = currentRun();
  return (run.descriptors ??= new Descriptors(run));
}

/** The standard streams and the files that a run opened. A circuit can name no other descriptor of the process. */
export class Descriptors {
  readonly output: Output;
  readonly input: Input;
  private readonly handles = new Map<Int, number>();
  /** What the host's services have opened, such as connections. */
  private readonly serviceHandles = new Map<Int, number>();

  constructor(private readonly run: Run) {
    this.output = new Output(run);
    this.input = new Input(run, this.output);
  }

  open(path: string, mode: OpenMode): number {
    if (path === STANDARD_INPUT && mode === 0) return 0;
    if (this.isFull) return -1;
    const handle = world().open(path, mode);
    if (handle < 0) return -1;
    return this.number(handle, this.handles);
  }

  /** Gives a descriptor to the handle that a service answered with. Closing the descriptor releases the handle. */
  adopt(handle: Value): number {
    if (typeof handle !== 'number') throw new Fault('F_TYPE', `a handle must be i64, got ${describe(handle)}`);
    if (!this.isFull) return this.number(handle, this.serviceHandles);
    this.run.host.responder?.release?.(handle);
    throw new Fault('F_IO', `a run may hold ${MAX_OPEN_FILES} files and connections open, and no more`);
  }

  /** The handle to name in a request to the service. `what` is as in "an open connection". */
  serviceHandleOf(fd: Int, what: string): number {
    const handle = this.serviceHandles.get(fd);
    if (handle === undefined) throw new Fault('F_IO', `the descriptor ${fd} is not ${what}`);
    return handle;
  }

  read(fd: Int, count: number): Uint8Array {
    const most = Math.min(count, MAX_READ_BYTES);
    return fd === 0 ? this.input.read(most) : world().read(this.handleOf(fd), most);
  }

  write(fd: Int, bytes: Uint8Array): number {
    if (fd === 1 || fd === 2) return this.output.writeBytes(fd, bytes);
    const handle = this.handleOf(fd);
    this.output.admit(bytes.length);
    world().write(handle, bytes);
    return bytes.length;
  }

  writeFile(path: string, bytes: Uint8Array): number {
    this.output.admit(bytes.length);
    // The file may be the terminal or pipe that pending output goes to.
    this.output.flush();
    world().writeFile(path, bytes);
    return 0;
  }

  seek(fd: Int, offset: number, whence: 0 | 1 | 2): number {
    return world().seek(this.handleOf(fd), offset, whence);
  }

  /** Files are not buffered, so for them this only checks the descriptor. */
  flush(fd: Int): number {
    if (fd >= 0 && fd < FIRST_FILE) this.output.flush();
    else this.handleOf(fd);
    return 0;
  }

  /** The standard streams stay open. */
  close(fd: Int): number {
    const serviceHandle = this.serviceHandles.get(fd);
    if (serviceHandle !== undefined) {
      this.serviceHandles.delete(fd);
      this.run.host.responder?.release?.(serviceHandle);
      return 0;
    }
    this.flush(fd);
    const handle = this.handles.get(fd);
    this.handles.delete(fd);
    if (handle !== undefined) this.run.host.world.close(handle);
    return 0;
  }

  sync(): number {
    this.output.flush();
    for (const handle of this.handles.values()) world().sync(handle);
    return 0;
  }

  /** The end of the run, however it ended. */
  finish(): void {
    try {
      this.output.flush();
    } finally {
      for (const fd of this.handles.keys()) this.close(fd);
    }
  }

  private get isFull(): boolean {
    return this.handles.size + this.serviceHandles.size >= MAX_OPEN_FILES;
  }

  private number(handle: number, among: Map<Int, number>): number {
    let fd = FIRST_FILE;
    while (this.handles.has(fd) || this.serviceHandles.has(fd)) fd++;
    among.set(fd, handle);
    return fd;
  }

  private handleOf(fd: Int): number {
    const handle = this.handles.get(fd);
    if (handle === undefined) throw new Fault('F_IO', `the descriptor ${fd} is not an open file`);
    return handle;
  }
}
