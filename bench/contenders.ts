// The language implementations that are compared. Each runs as a process that repeatedly reads a size, runs the
// workload at that size and prints the result (see drivers/).
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { packagePath, packageVersion } from '../host/node/package.js';
import { BRIKC, Conversation, output, shellLoop } from './timing.js';

export interface Contender {
  readonly name: string;
  /** Null if it is not installed. */
  version(): string | null;
  start(workload: string, scratch: string): Runner;
}

export interface Runner {
  run(size: number): Promise<string>;
  peakMb(): number | null;
  stop(): void;
}

function worker(command: readonly string[]): Runner {
  const talk = new Conversation(command);
  const status = `/proc/${talk.pid}/status`;
  return {
    run: (size) => talk.ask(String(size)),
    peakMb: () => (existsSync(status) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) / 1024 : null),
    stop: () => talk.stop(),
  };
}

const GNU_TIME = '/usr/bin/time';

/** A native program cannot stay and wait, so its times include starting it. */
function executable(path: string): Runner {
  const talk = shellLoop('"$1" --input "n=$line" </dev/null', [path]);
  let lastSize = 0;
  return {
    run: (size) => talk.ask(String((lastSize = size))),
    peakMb() {
      if (versionFrom(GNU_TIME, '--version') === null) return null;
      output([GNU_TIME, '-f', '%M', '-o', `${path}.peak`, path, '--input', `n=${lastSize}`]);
      return Number(readFileSync(`${path}.peak`, 'utf8')) / 1024;
    },
    stop: () => talk.stop(),
  };
}

function versionFrom(...command: string[]): string | null {
  try {
    return output(command)
      .split('\n')[0]
      .replace(/\s+(--\s+)?Copyright.*/, '');
  } catch {
    return null;
  }
}

export function source(workload: string, extension: string): string {
  return packagePath('bench/workloads', `${workload}.${extension}`);
}

function inNode(name: string, version: string, driver: string, extension: string, ...args: string[]): Contender {
  const script = packagePath(`dist/bench/drivers/${driver}.js`);
  return {
    name,
    version: () => version,
    start: (workload) => worker([process.execPath, script, source(workload, extension), ...args]),
  };
}

function peer(program: string, versionFlag: string, extension: string): Contender {
  const driver = packagePath(`bench/drivers/driver.${extension}`);
  return {
    name: program,
    version: () => versionFrom(program, versionFlag),
    start: (workload) => worker([program, driver, source(workload, extension)]),
  };
}

export function buildNative(file: string, path: string): string {
  output([...BRIKC, 'compile', file, '--target', 'native', '-o', path]);
  return path;
}

export const DEFAULT_ENGINE = inNode('brikc', packageVersion(), 'pcd', 'pcd');

export const NATIVE: Contender = {
  name: 'native',
  version: () => versionFrom('cc', '--version'),
  start: (workload, scratch) => executable(buildNative(source(workload, 'pcd'), join(scratch, workload))),
};

export const LUA = peer('lua5.4', '-v', 'lua');

const { version: WASMOON_VERSION } = createRequire(import.meta.url)('wasmoon/package.json') as { version: string };

export const CONTENDERS: readonly Contender[] = [
  DEFAULT_ENGINE,
  inNode('interp', packageVersion(), 'pcd', 'pcd', 'interp'),
  NATIVE,
  LUA,
  peer('luajit', '-v', 'lua'),
  peer('python3', '--version', 'py'),
  inNode('node', process.version, 'javascript', 'js'),
  inNode('wasmoon', WASMOON_VERSION, 'wasmoon', 'lua'),
];
