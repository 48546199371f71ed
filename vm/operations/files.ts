// MC_32 to MC_39: descriptors.
import { Fault } from '../fault.js';
import type { OpenMode } from '../host.js';
import { descriptors, world } from '../io/descriptors.js';
import { encodeUtf8 } from '../io/encoding.js';
import { spendOnCharacters, spendOnElements } from '../meter.js';
import { lowByte } from '../values/integer.js';
import { copyItems, List } from '../values/list.js';
import { scan, unitsBetween } from '../values/text.js';
import { describe } from '../values/type.js';
import type { Int, Str, Value } from '../values/value.js';
import { lengthOf } from './access.js';
import { nonNegative } from './memory.js';
import { define, type Effect } from './operation.js';

export function readEffects(fd: Value | undefined): readonly Effect[] {
  return fd === 0 ? ['stdin'] : ['read'];
}

function read(fd: Int, count: Int): List {
  const bytes = descriptors().read(fd, nonNegative(count, 'count'));
  spendOnElements(bytes.length);
  return new List(Array.from(bytes));
}

function toByte(item: Value): number {
  if (typeof item === 'number' || typeof item === 'bigint' || typeof item === 'boolean') return lowByte(item);
  throw new Fault('F_IO', `only integers can be written as bytes, got ${describe(item)}`);
}

/** `Uint8Array.from` would first copy the elements. */
function toBytes(items: readonly Value[]): Uint8Array {
  return new Uint8Array(items.length).map((_, at) => toByte(items[at]));
}

function write(fd: Int, data: Str | List, count: Int): number {
  const size = Math.min(nonNegative(count, 'count'), lengthOf(data));
  if (!(data instanceof List)) {
    spendOnCharacters(size);
    return descriptors().write(fd, encodeUtf8(unitsBetween(data, 0, size)));
  }
  spendOnElements(size);
  return descriptors().write(fd, toBytes(copyItems(data, 0, size)));
}

function open(path: Str, mode: Int): number {
  if (mode < 0 || mode > 3) throw new Fault('F_IO', `the mode ${mode} is not 0, 1, 2 or 3`);
  return descriptors().open(scan(path), mode as OpenMode);
}

function seek(fd: Int, offset: Int, whence: Int): number {
  if (whence !== 0 && whence !== 1 && whence !== 2) throw new Fault('F_IO', `the origin ${whence} is not 0, 1 or 2`);
  return descriptors().seek(fd, Number(offset), whence);
}

export const FILE_MONOMERS = define('monomer', [
  {
    usage: 'MC_32.READ(fd, n)',
    types: 'i64, i64 -> array',
    effects: ['read', 'stdin'],
    effectsOf: readEffects,
    doc: 'Up to `n` bytes, as an array; empty at the end.',
    run: read,
  },
  {
    usage: 'MC_33.WRITE(fd, data, n)',
    types: 'i64, string|array, i64 -> i64',
    effects: ['stdout', 'write'],
    effectsOf: (fd) => (fd === 1 || fd === 2 ? ['stdout'] : ['stdout', 'write']),
    doc: 'Writes the first `n` characters of a string or bytes of an array; gives the bytes written.',
    run: write,
  },
  {
    usage: 'MC_34.OPEN(path, mode)',
    types: 'string, i64 -> i64',
    effects: ['read', 'write'],
    effectsOf: (_path, mode) => (mode === 0 ? ['read'] : mode === 1 || mode === 3 ? ['write'] : ['read', 'write']),
    doc: 'A descriptor, or -1. Mode 0 reads, 1 creates or empties and writes, 2 reads and writes, 3 appends; 2 and 3 create a missing file.',
    run: open,
  },
  {
    usage: 'MC_35.CLOSE(fd)',
    touchesHost: true,
    types: 'i64 -> i64',
    doc: 'Closes a descriptor; gives 0.',
    run: (fd: Int) => descriptors().close(fd),
  },
  {
    usage: 'MC_36.SEEK(fd, offset, whence)',
    touchesHost: true,
    types: 'i64, i64, i64 -> i64',
    doc: 'Moves to `offset` from the start (0), the current place (1) or the end (2); gives the position.',
    run: seek,
  },
  {
    usage: 'MC_37.FLUSH(fd)',
    touchesHost: true,
    types: 'i64 -> i64',
    doc: 'Writes what is pending on a descriptor; gives 0.',
    run: (fd: Int) => descriptors().flush(fd),
  },
  {
    usage: 'MC_38.STAT(path)',
    types: 'string -> i64',
    effects: ['read'],
    doc: 'The size of a file in bytes, or -1.',
    run: (path: Str) => world().fileSize(scan(path)),
  },
  {
    usage: 'MC_39.SYNC()',
    types: '-> i64',
    effects: ['write'],
    doc: 'Writes pending output and commits open files to storage; gives 0.',
    run: () => descriptors().sync(),
  },
]);
