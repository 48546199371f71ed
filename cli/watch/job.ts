// One run of the watched command. It has a process group of its own, so that stopping it also stops what it started.
import { type ChildProcess, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../../host/node/package.js';

const HAS_GROUPS = process.platform !== 'win32';

/** How long a run may take to heed SIGTERM. */
const GRACE_MILLISECONDS = 1000;

export class Job {
  /** Says how it ended. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private isRunning = true;

  /** With `onRead`, the command gets a descriptor 3, on which it names the files that it reads as JSON lines. */
  constructor(args: readonly string[], onRead?: (path: string) => void) {
    this.child = spawn(process.execPath, [...process.execArgv, packagePath('dist/cli/launch.cjs'), ...args], {
      stdio: ['inherit', 'inherit', 'inherit', ...(onRead ? ['pipe' as const] : [])],
      detached: HAS_GROUPS,
    });
    if (onRead)
      createInterface(this.child.stdio[3] as Readable).on('line', (line) => onRead(JSON.parse(line) as string));
    this.ended = new Promise<string>((resolve) => {
      this.child.on('error', ({ message }) => resolve(`cannot start: ${message}`));
      this.child.on('close', (status, signal) => resolve(signal ? `ended by ${signal}` : `exit status ${status}`));
    }).finally(() => (this.isRunning = false));
  }

  signal(name: NodeJS.Signals): void {
    const { pid } = this.child;
    try {
      if (this.isRunning && pid !== undefined) process.kill(HAS_GROUPS ? -pid : pid, name);
    } catch {
      // It has just ended.
    }
  }

  async stop(): Promise<void> {
    this.signal('SIGTERM');
    await Promise.race([this.ended, sleep(GRACE_MILLISECONDS)]);
    this.signal('SIGKILL');
    await this.ended;
  }
}
