// The host of `brikc run`: this process's own streams, files and environment.
import { fstatSync } from 'node:fs';
import type { Permissions } from '../embed/api.js';
import { deniedWorld, type Spell } from '../embed/denied.js';
import { Exit } from '../../vm/fault.js';
import type { Host } from '../../vm/host.js';
import { NODE_ALGORITHMS, randomBytes } from './algorithms.js';
import { nodeFiles } from './files.js';
import { NODE_GAUGES } from './gauges.js';
import { grant, variable } from './permissions.js';
import { NODE_PROCESSES } from './processes.js';
import { isTimed, readSome, unblock, writeAll } from './streams.js';
import { attempt, codeOf } from './system-error.js';

export interface NodeHostOptions {
  readonly args: readonly string[];
  readonly allowProcess?: boolean;
  /** If given, files and variables are closed but for these. */
  readonly sandbox?: Omit<Permissions, 'process'>;
  /** As in `ServiceSetting`. */
  readonly ownFolders?: readonly string[];
}

const FLAGS = { read: 'read=DIR', write: 'write=DIR', env: 'env=NAME', net: 'net=HOST', process: 'process' };
export const spellFlag: Spell = (permission, subject) =>
  `--allow ${subject === undefined ? FLAGS[permission] : `${permission}=${subject}`}`;
const DENIED = deniedWorld(spellFlag);

const INPUT_PIECE_BYTES = 1 << 16;

function readInput(): Uint8Array {
  if (isTimed()) unblock(0);
  const piece = attempt('read standard input', () => readSome(0, INPUT_PIECE_BYTES));
  // A short piece would keep its whole buffer alive.
  return piece.length < INPUT_PIECE_BYTES / 2 ? Buffer.from(piece) : piece;
}

function writeOutput(stream: 1 | 2, bytes: Uint8Array): void {
  if (isTimed()) unblock(stream);
  attempt(`write to standard ${stream === 1 ? 'output' : 'error'}`, () => {
    try {
      writeAll(stream, bytes);
    } catch (error) {
      throw codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET' ? new Exit('halt', 0) : error;
    }
  });
}

/** `tty.isatty` would load the whole network stack. Any character device but /dev/null counts. */
function writesToTerminal(): boolean {
  const NULL_DEVICE = 259;
  const stats = fstatSync(1);
  return stats.isCharacterDevice() && stats.rdev !== NULL_DEVICE;
}

export function nodeHost({ args, allowProcess, sandbox, ownFolders }: NodeHostOptions): Host {
  return {
    world: {
      ...(sandbox ? grant(sandbox, DENIED, ownFolders) : { ...DENIED, ...nodeFiles(), env: variable }),
      ...(allowProcess ? NODE_PROCESSES : {}),
      args: () => args,
      readInput,
      writeOutput,
      randomBytes,
    },
    algorithms: NODE_ALGORITHMS,
    gauges: NODE_GAUGES,
    interactive: writesToTerminal(),
  };
}
