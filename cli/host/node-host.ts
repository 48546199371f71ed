// The host of `brikc run`: this process's own streams, files and environment.
import { fstatSync } from 'node:fs';
import { Exit } from '../../vm/fault.js';
import type { Host } from '../../vm/host.js';
import { crypto, NODE_ALGORITHMS } from './algorithms.js';
import { nodeFiles } from './files.js';
import { NODE_GAUGES } from './gauges.js';
import { NO_PROCESSES, NODE_PROCESSES } from './processes.js';
import { readSome, writeAll } from './streams.js';
import { attempt, codeOf } from './system-error.js';

export interface NodeHostOptions {
  readonly args: readonly string[];
  readonly allowProcess: boolean;
  /** The value of `BRIKC_STDLIB`. */
  readonly libraryFolder: string;
}

const INPUT_PIECE_BYTES = 1 << 16;

function writeOutput(stream: 1 | 2, bytes: Uint8Array): void {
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

export function nodeHost({ args, allowProcess, libraryFolder }: NodeHostOptions): Host {
  return {
    world: {
      args: () => args,
      env: (name) =>
        name === 'BRIKC_STDLIB'
          ? libraryFolder
          : Object.hasOwn(process.env, name) && !name.includes('\0')
            ? (process.env[name] ?? '')
            : '',
      readInput: () => attempt('read standard input', () => readSome(0, INPUT_PIECE_BYTES)),
      writeOutput,
      randomBytes: (count) => crypto().randomBytes(count),
      ...nodeFiles(),
      ...(allowProcess ? NODE_PROCESSES : NO_PROCESSES),
    },
    algorithms: NODE_ALGORITHMS,
    gauges: NODE_GAUGES,
    interactive: writesToTerminal(),
  };
}
