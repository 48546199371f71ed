// The files of one test. What it writes never reaches the disk, and hides a stored file of that name. Every folder exists.
import { Fault } from '../../vm/fault.js';
import type { OpenMode } from '../../vm/host.js';
import { MAX_STRING_LENGTH } from '../../vm/limits.js';
import { reserve } from '../../vm/meter.js';
import type { Guarded } from '../../host/embed/denied.js';
import type { FilesBeside } from '../../host/node/files-beside.js';
import { normalize } from '../../compiler/modules/paths.js';

export type Files = Omit<Guarded, 'env' | 'exec' | 'kill' | 'ignoreSignal'>;

const WHAT_IS_SEEN =
  'a test sees only the files that it wrote, and those in and below its own folder that are not hidden or linked';

class MemoryFile {
  size = 0;
  private bytes = new Uint8Array(0);

  read(position: number, count: number): Uint8Array {
    reserve(Math.min(count, this.size));
    return this.bytes.slice(position, Math.min(position + count, this.size));
  }

  write(position: number, data: Uint8Array): void {
    if (data.length === 0) return;
    const end = position + data.length;
    if (end > MAX_STRING_LENGTH) throw new Fault('F_LIMIT', 'a file in a test grew too large');
    if (end > this.bytes.length) {
      const capacity = Math.max(end, 2 * this.bytes.length);
      reserve(capacity);
      const grown = new Uint8Array(capacity);
      grown.set(this.bytes);
      this.bytes = grown;
    }
    this.bytes.set(data, position);
    this.size = Math.max(this.size, end);
  }

  clear(): void {
    this.size = 0;
    this.bytes = new Uint8Array(0);
  }
}

interface Opened {
  readonly path: string;
  readonly file: MemoryFile;
  readonly mode: OpenMode;
  position: number;
}

export function memoryFiles(beside: FilesBeside = () => undefined): Files {
  const files = new Map<string, MemoryFile>();
  const handles = new Map<number, Opened>();
  let lastHandle = 0;

  function create(path: string): MemoryFile {
    const file = new MemoryFile();
    files.set(normalize(path), file);
    return file;
  }

  /** A copy in memory, which the test may change. */
  function copyOfStored(path: string): MemoryFile | undefined {
    const bytes = beside(path)?.read(MAX_STRING_LENGTH);
    if (bytes === undefined) return undefined;
    const file = create(path);
    file.write(0, bytes);
    return file;
  }

  function opened(handle: number, verb: string, wrongModes: OpenMode[] = []): Opened {
    const found = handles.get(handle) as Opened;
    if (wrongModes.includes(found.mode))
      throw new Fault('F_IO', `cannot ${verb} "${found.path}": it is not open for that`);
    return found;
  }

  return {
    readFile(path, maxBytes) {
      const file = files.get(normalize(path));
      if (file) return file.read(0, maxBytes + 1);
      const stored = beside(path);
      if (stored) return stored.read(maxBytes);
      throw new Fault('F_IO', `cannot read "${path}": no such file or folder (${WHAT_IS_SEEN})`);
    },
    writeFile: (path, bytes) => create(path).write(0, bytes),
    fileSize: (path) => files.get(normalize(path))?.size ?? beside(path)?.size ?? -1,
    open(path, mode) {
      const existing = files.get(normalize(path)) ?? (mode === 1 ? undefined : copyOfStored(path));
      const file = existing ?? (mode === 0 ? undefined : create(path));
      if (file === undefined) return -1;
      if (mode === 1) file.clear();
      handles.set(++lastHandle, { path, file, mode, position: mode === 3 ? file.size : 0 });
      return lastHandle;
    },
    read(handle, count) {
      const from = opened(handle, 'read', [1, 3]);
      const bytes = from.file.read(from.position, count);
      from.position += bytes.length;
      return bytes;
    },
    write(handle, bytes) {
      const to = opened(handle, 'write', [0]);
      if (to.mode === 3) to.position = to.file.size;
      to.file.write(to.position, bytes);
      to.position += bytes.length;
    },
    seek(handle, offset, whence) {
      const within = opened(handle, 'seek in');
      const position = [0, within.position, within.file.size][whence] + offset;
      if (Number.isSafeInteger(position) && position >= 0) return (within.position = position);
      throw new Fault('F_IO', `cannot seek in "${within.path}": there is no such position`);
    },
    sync() {},
    close: (handle) => void handles.delete(handle),
  };
}
