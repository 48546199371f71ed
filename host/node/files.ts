// The file system, for circuits and for the commands.
import * as fs from 'node:fs';
import { basename, dirname } from 'node:path';
import { Fault } from '../../vm/fault.js';
import type { OpenMode, World } from '../../vm/host.js';
import { reserve } from '../../vm/meter.js';
import { realLocation } from './locations.js';
import { Opened } from './opened.js';
import { writeAll } from './streams.js';
import { attempt, codeOf } from './system-error.js';

const PIECE_BYTES = 1 << 16;

const { O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;
const FLAGS = [O_RDONLY, O_WRONLY | O_CREAT | O_TRUNC, O_RDWR | O_CREAT, O_WRONLY | O_CREAT | O_APPEND];

/** Stops soon after `maxBytes`, since a device or pipe may never end. */
export function readAtMost(path: string, maxBytes: number): Uint8Array {
  return new Opened(path, O_RDONLY).once((file) => {
    const pieces: Uint8Array[] = [];
    let wanted = Math.min(file.stats.size, maxBytes) + 1;
    for (let length = 0; length <= maxBytes; wanted = PIECE_BYTES) {
      reserve(wanted);
      const piece = file.read(wanted);
      if (piece.length === 0) break;
      // A short piece would keep its whole buffer alive.
      pieces.push(piece.length < wanted / 2 ? Buffer.from(piece) : piece);
      length += piece.length;
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  });
}

/** Replaces a regular file whole or not at all, keeping its mode and any link to it. A device or pipe is written to. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing !== undefined && (!existing.isFile() || /^\/dev\/(std|fd\/)/.test(path)))
    return new Opened(path, FLAGS[3]).once(({ fd }) => writeAll(fd, Buffer.from(content)));
  if (existing !== undefined) fs.accessSync(path, fs.constants.W_OK);
  const target = path.endsWith('/') ? path : (realLocation(path) ?? path);
  const temporary = `${dirname(target)}/.${basename(target).slice(0, 40)}.${process.pid}.${Math.random().toString(36).slice(2)}`;
  try {
    fs.writeFileSync(temporary, content, { flag: 'wx', mode: existing?.mode });
    if (existing !== undefined) fs.chmodSync(temporary, existing.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}

interface OpenFile {
  readonly name: string;
  readonly opened: Opened;
  readonly appends: boolean;
  /** Node cannot seek, so the position is kept here. Null for a pipe or terminal. */
  position: number | null;
}

type Files = Pick<World, 'readFile' | 'writeFile' | 'fileSize' | 'open' | 'read' | 'write' | 'seek' | 'sync' | 'close'>;

function open(name: string, location: string, mode: OpenMode, files: Map<number, OpenFile>): number {
  let opened: Opened;
  try {
    opened = new Opened(location, FLAGS[mode]);
  } catch (error) {
    if (error instanceof Fault) throw error;
    return -1;
  }
  const { fd, stats } = opened;
  if (stats.isDirectory()) return opened.once(() => -1);
  const position = stats.isFile() ? (mode === 3 ? stats.size : 0) : null;
  files.set(fd, { name, opened, appends: mode === 3, position });
  return fd;
}

function fileSize(path: string): number {
  try {
    return fs.statSync(path).size;
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return -1;
  }
}

/** `locate` gives the path to use in place of the circuit's, or throws to refuse it. */
export function nodeFiles(locate: (path: string, mode: OpenMode) => string = (path) => path): Files {
  const files = new Map<number, OpenFile>();
  function using<T>(handle: number, verb: string, call: (file: OpenFile) => T): T {
    const file = files.get(handle) as OpenFile;
    return attempt(`${verb} "${file.name}"`, () => call(file));
  }
  return {
    readFile: (path, maxBytes) => attempt(`read "${path}"`, () => readAtMost(locate(path, 0), maxBytes)),
    writeFile: (path, bytes) => attempt(`write "${path}"`, () => writeAtomically(locate(path, 1), bytes)),
    fileSize: (path) => fileSize(locate(path, 0)),
    open: (path, mode) => open(path, locate(path, mode), mode, files),
    read: (handle, count) =>
      using(handle, 'read', (file) => {
        const bytes = file.opened.read(count, file.position);
        if (file.position !== null) file.position += bytes.length;
        return bytes;
      }),
    write: (handle, bytes) =>
      using(handle, 'write', (file) => {
        writeAll(handle, bytes, file.appends ? null : file.position);
        if (file.position !== null)
          file.position = file.appends ? fs.fstatSync(handle).size : file.position + bytes.length;
      }),
    seek: (handle, offset, whence) =>
      using(handle, 'seek in', (file) => {
        const position = file.position === null ? NaN : [0, file.position, fs.fstatSync(handle).size][whence] + offset;
        if (!Number.isSafeInteger(position) || position < 0)
          throw new Fault('F_IO', `cannot seek in "${file.name}": there is no such position`);
        return (file.position = position);
      }),
    sync: (handle) => using(handle, 'sync', (file) => (file.position === null ? undefined : fs.fsyncSync(handle))),
    close(handle) {
      using(handle, 'close', () => fs.closeSync(handle));
      files.delete(handle);
    },
  };
}
