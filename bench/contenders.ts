// Who runs the workloads. Each is a process that reads a size, runs the workload and prints its result, again and again.
import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { packagePath, packageVersion } from '../cli/package.js';
import { BRIKC, ENVIRONMENT, output } from './timing.js';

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

class Worker implements Runner {
  private readonly child: ChildProcessByStdio<Writable, Readable, null>;
  private readonly lines: AsyncIterator<string>;

  constructor(private readonly command: readonly string[]) {
    this.child = spawn(command[0], command.slice(1), { env: ENVIRONMENT, stdio: ['pipe', 'pipe', 'inherit'] });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  async run(size: number): Promise<string> {
    this.child.stdin.write(`${size}\n`);
    const line = await this.lines.next();
    if (line.done) throw new Error(`${this.command.join(' ')} ended without a result`);
    return line.value;
  }

  peakMb(): number | null {
    const status = `/proc/${this.child.pid}/status`;
    return existsSync(status) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1]) / 1024 : null;
  }

  stop(): void {
    this.child.stdin.end();
  }
}

const GNU_TIME = '/usr/bin/time';

/** A native program cannot stay and wait, so its times include starting it. */
class Executable implements Runner {
  private size = 0;

  constructor(private readonly path: string) {}

  async run(size: number): Promise<string> {
    this.size = size;
    return output([this.path, '--input', `n=${size}`]).trimEnd();
  }

  peakMb(): number | null {
    if (versionFrom(GNU_TIME, '--version') === null) return null;
    output([GNU_TIME, '-f', '%M', '-o', `${this.path}.peak`, this.path, '--input', `n=${this.size}`]);
    return Number(readFileSync(`${this.path}.peak`, 'utf8')) / 1024;
  }

  stop(): void {}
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

function source(workload: string, extension: string): string {
  return packagePath('bench/workloads', `${workload}.${extension}`);
}

function inNode(name: string, version: string, driver: string, extension: string, ...args: string[]): Contender {
  const script = packagePath(`dist/bench/drivers/${driver}.js`);
  return {
    name,
    version: () => version,
    start: (workload) => new Worker([process.execPath, script, source(workload, extension), ...args]),
  };
}

function peer(program: string, versionFlag: string, extension: string): Contender {
  const driver = packagePath(`bench/drivers/driver.${extension}`);
  return {
    name: program,
    version: () => versionFrom(program, versionFlag),
    start: (workload) => new Worker([program, driver, source(workload, extension)]),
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
  start: (workload, scratch) => new Executable(buildNative(source(workload, 'pcd'), join(scratch, workload))),
};

export const CONTENDERS: readonly Contender[] = [
  DEFAULT_ENGINE,
  inNode('interp', packageVersion(), 'pcd', 'pcd', 'interp'),
  NATIVE,
  peer('lua5.4', '-v', 'lua'),
  peer('luajit', '-v', 'lua'),
  peer('python3', '--version', 'py'),
  inNode('node', process.version, 'javascript', 'js'),
];
