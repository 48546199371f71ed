// The file system, for circuits and for the commands.
import * as fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { Fault } from '../../vm/fault.js';
import type { OpenMode, World } from '../../vm/host.js';
import { readSome, writeAll } from './streams.js';
import { attempt, codeOf } from './system-error.js';

const PIECE_BYTES = 1 << 16;
const MAX_LINKS = 40;

/** Stops soon after `maxBytes`, since a device or pipe may never end. */
export function readAtMost(path: string, maxBytes: number): Uint8Array {
  const fd = fs.openSync(path, 'r');
  try {
    const pieces: Uint8Array[] = [];
    let wanted = Math.min(fs.fstatSync(fd).size, maxBytes) + 1;
    for (let length = 0; length <= maxBytes; wanted = PIECE_BYTES) {
      const piece = readSome(fd, wanted);
      if (piece.length === 0) break;
      pieces.push(piece);
      length += piece.length;
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  } finally {
    fs.closeSync(fd);
  }
}

function followLinks(path: string): string {
  let target = path;
  for (let links = 0; links < MAX_LINKS && fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink(); links++) {
    target = resolve(fs.realpathSync.native(dirname(target)), fs.readlinkSync(target));
  }
  return target;
}

/** Replaces a regular file whole or not at all, keeping its mode and any link to it. A device or pipe is written to. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (existing !== undefined && (!existing.isFile() || /^\/dev\/(std|fd\/)/.test(path)))
    return fs.appendFileSync(path, content);
  if (existing !== undefined) fs.accessSync(path, fs.constants.W_OK);
  const target = followLinks(path);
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
  readonly appends: boolean;
  /** Node cannot seek, so the position is kept here. Null for a pipe or terminal. */
  position: number | null;
}

const { O_APPEND, O_CREAT, O_RDONLY, O_RDWR, O_TRUNC, O_WRONLY } = fs.constants;
const FLAGS = [O_RDONLY, O_WRONLY | O_CREAT | O_TRUNC, O_RDWR | O_CREAT, O_WRONLY | O_CREAT | O_APPEND];

type Files = Pick<World, 'readFile' | 'writeFile' | 'fileSize' | 'open' | 'read' | 'write' | 'seek' | 'sync' | 'close'>;

function open(path: string, mode: OpenMode, files: Map<number, OpenFile>): number {
  let handle: number;
  try {
    handle = fs.openSync(path, FLAGS[mode]);
  } catch {
    return -1;
  }
  const stats = fs.fstatSync(handle);
  if (stats.isDirectory()) {
    fs.closeSync(handle);
    return -1;
  }
  files.set(handle, {
    name: path,
    appends: mode === 3,
    position: stats.isFile() ? (mode === 3 ? stats.size : 0) : null,
  });
  return handle;
}

function fileSize(path: string): number {
  try {
    return fs.statSync(path).size;
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return -1;
  }
}

export function nodeFiles(): Files {
  const files = new Map<number, OpenFile>();
  function using<T>(handle: number, verb: string, call: (file: OpenFile) => T): T {
    const file = files.get(handle) as OpenFile;
    return attempt(`${verb} "${file.name}"`, () => call(file));
  }
  return {
    readFile: (path, maxBytes) => attempt(`read "${path}"`, () => readAtMost(path, maxBytes)),
    writeFile: (path, bytes) => attempt(`write "${path}"`, () => writeAtomically(path, bytes)),
    fileSize,
    open: (path, mode) => open(path, mode, files),
    read: (handle, count) =>
      using(handle, 'read', (file) => {
        const bytes = readSome(handle, count, file.position);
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
