// A cache on disk, for what is slow to make and can be made again. Nothing here throws: an entry that is missing, stale
// or damaged is a miss, and one that cannot be written is left out.
//
// An entry may be code, so it is read only from a file and a folder that belong to this user and that nobody else can
// write. There is no fallback to the temporary folder, which sandboxed programs are often allowed to write.
//
// A file holds its key, its length and then its content twice. Comparing the copies finds damage in less time than Node takes to
// load a module that computes checksums.
import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';

/** Entries of runtimes and installations that are gone must not pile up. */
const KEPT_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;
const WRITABLE_BY_OTHERS = 0o022;
const LENGTH_DIGITS = 12;
const PIECE_BYTES = 1 << 16;

function userFolder(): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const usual = process.platform === 'win32' ? LOCALAPPDATA : HOME && join(HOME, '.cache');
  const base = [XDG_CACHE_HOME, usual].find((path) => path && isAbsolute(path));
  return base && join(base, 'brikc');
}

/** Windows has neither user ids nor modes, and relies on the folder's access list. */
function isOurs({ uid }: Stats): boolean {
  return process.geteuid === undefined || uid === process.geteuid();
}

function isPrivate(stats: Stats | undefined): boolean {
  if (stats === undefined || stats.isSymbolicLink()) return false;
  return isOurs(stats) && (process.platform === 'win32' || (stats.mode & WRITABLE_BY_OTHERS) === 0);
}

function isPrivatePath(path: string): boolean {
  return isPrivate(lstatSync(path, { throwIfNoEntry: false }));
}

function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

function headerOf(key: string, length: number): Buffer {
  return Buffer.from(`${JSON.stringify(key)} ${String(length).padStart(LENGTH_DIGITS)}\n`);
}

/** Reads in pieces, because fresh memory is slow when first touched. */
function continuesWith(fd: number, expected: Buffer): boolean {
  const piece = Buffer.allocUnsafeSlow(Math.min(expected.length, PIECE_BYTES));
  for (let at = 0; at < expected.length; at += piece.length) {
    const length = Math.min(piece.length, expected.length - at);
    if (readSync(fd, piece, 0, length, null) !== length) return false;
    if (piece.compare(expected, at, at + length, 0, length) !== 0) return false;
  }
  return true;
}

function readEntry(folder: string, name: string, key: string): Buffer | undefined {
  if (!isPrivatePath(folder)) return undefined;
  // Opening a named pipe would wait for ever, and an agent may go ahead when its guard does not answer.
  const fd = openSync(`${folder}/${name}`, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(fd);
    const length = (stats.size - headerOf(key, 0).length) / 2;
    if (!isPrivate(stats) || !continuesWith(fd, headerOf(key, length))) return undefined;
    const content = Buffer.allocUnsafeSlow(length);
    return readSync(fd, content, 0, length, null) === length && continuesWith(fd, content) ? content : undefined;
  } finally {
    closeSync(fd);
  }
}

/** Only inside a folder of this user: under `sudo`, it would leave behind what the real owner cannot delete. */
function makeFolder(folder: string): boolean {
  let existing = folder;
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  if (!isOurs(statSync(existing))) return false;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return isPrivatePath(folder);
}

function removeOldEntries(folder: string): void {
  for (const path of readdirSync(folder).map((name) => join(folder, name)))
    if (Date.now() - lstatSync(path).mtimeMs > KEPT_MILLISECONDS) rmSync(path, { force: true });
}

/** Other processes see the old entry or the new one, never a part. */
function writeEntry(folder: string, name: string, file: Uint8Array): boolean {
  if (!makeFolder(folder)) return false;
  attempt(() => removeOldEntries(folder));
  const draft = join(folder, `${name}.${process.pid}.draft`);
  try {
    writeFileSync(draft, file, { flag: 'wx', mode: 0o600 });
    renameSync(draft, join(folder, name));
    return true;
  } finally {
    rmSync(draft, { force: true });
  }
}

/** For names that keep the entries of several installations and runtimes apart. A collision only costs a miss. */
export function shortHash(text: string): string {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (hash * 31 + text.charCodeAt(at)) >>> 0;
  return hash.toString(16);
}

/** An entry's `name` is a file name. Its `key` must spell out all that the content depends on. */
export class DiskCache {
  private readonly folders: readonly string[];

  /**
   * `dist` is that folder of the installation. It is the first choice, since whoever can write there could change brikc
   * anyway. The user's cache folder serves where the installation is read-only.
   */
  constructor(dist: string, where: 'installation' | 'anywhere' = 'anywhere') {
    const folders = process.env.BRIKC_NO_CACHE
      ? []
      : [`${dist}/cache`, where === 'anywhere' ? userFolder() : undefined];
    this.folders = folders.filter((folder) => folder !== undefined);
  }

  read(name: string, key: string): Buffer | undefined {
    for (const folder of this.folders) {
      const content = attempt(() => readEntry(folder, name, key));
      if (content) return content;
    }
    return undefined;
  }

  /** Whether it was written. */
  write(name: string, key: string, content: Uint8Array): boolean {
    const file = Buffer.concat([headerOf(key, content.length), content, content]);
    return this.folders.some((folder) => attempt(() => writeEntry(folder, name, file)));
  }
}
