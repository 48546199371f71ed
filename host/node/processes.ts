// The `process` effect.
import type * as ChildProcess from 'node:child_process';
import type * as Os from 'node:os';
import { Fault } from '../../vm/fault.js';
import type { World } from '../../vm/host.js';
import { loadLater } from './load-later.js';
import { attempt, codeOf, reasonOf } from './system-error.js';

type Processes = Pick<World, 'exec' | 'kill' | 'ignoreSignal'>;

function exec(command: string, milliseconds: number, maxBytes: number): Uint8Array {
  const { spawnSync } = loadLater<typeof ChildProcess>('node:child_process');
  const timeout = milliseconds === Infinity ? undefined : Math.max(1, Math.ceil(milliseconds));
  const options = { shell: true, timeout, killSignal: 'SIGKILL', maxBuffer: maxBytes } as const;
  const result = attempt('run the command', () =>
    spawnSync(command, { ...options, stdio: ['ignore', 'pipe', 'inherit'] }),
  );
  if (codeOf(result.error) === 'ETIMEDOUT')
    throw new Fault('F_LIMIT', 'the time limit was used up while a command ran');
  if (codeOf(result.error) === 'ENOBUFS')
    throw new Fault('F_LIMIT', `the command's output is longer than ${maxBytes} bytes`);
  if (result.error !== undefined) throw new Fault('F_IO', `cannot run the command: ${reasonOf(result.error)}`);
  if (result.status === 0) return result.stdout;
  throw new Fault(
    'F_IO',
    result.status === null ? 'the command was ended by a signal' : `the command failed with status ${result.status}`,
  );
}

/** A process id below 1 would mean a whole group, or every process. */
function kill(pid: number, signal: number): void {
  if (pid < 1 || pid >= 2 ** 31) throw new Fault('F_IO', `cannot signal process ${pid}: no such process`);
  if (signal < 0 || signal > 64) throw new Fault('F_IO', `there is no signal ${signal}`);
  attempt(`signal process ${pid}`, () => process.kill(pid, signal));
}

const ignored = new Set<number>();

function ignoreSignal(signal: number): boolean {
  if (ignored.has(signal)) return true;
  const name = Object.entries(loadLater<typeof Os>('node:os').constants.signals).find(
    ([, number]) => number === signal,
  )?.[0];
  if (name === undefined || name === 'SIGKILL' || name === 'SIGSTOP')
    throw new Fault('F_IO', `the signal ${signal} cannot be ignored`);
  process.on(name as NodeJS.Signals, () => undefined);
  ignored.add(signal);
  return false;
}

export const NODE_PROCESSES: Processes = { exec, kill, ignoreSignal };
