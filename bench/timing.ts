// How the benchmarks start processes and time them.
import { type ChildProcessByStdio, spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { Bench } from 'tinybench';
import { packagePath } from '../host/node/package.js';
import type { Timing } from './results.js';

export const BRIKC = [process.execPath, packagePath('dist/cli/launch.cjs')];

/** Extra certificates slow every start of Node alike, which would flatter the ratios. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** How long a part of the benchmark may take. */
export const PATIENCE_MILLISECONDS = 180_000;

/** Times the tasks in turns, so that a change in the machine's pace falls on all of them. */
export async function timeInTurns(tasks: readonly (() => unknown)[], rounds: number): Promise<Timing[]> {
  const samples = tasks.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    const bench = new Bench({ time: 0, iterations: 1, warmup: false, throws: true });
    tasks.forEach((task, index) => bench.add(String(index), task, { async: true }));
    (await bench.run()).forEach(({ result }, index) => {
      if (result.state !== 'completed') throw new Error('a task was not measured');
      samples[index].push(result.latency.p50);
    });
  }
  return samples.map((times) => {
    const ms = median(times);
    return { ms, spread: (100 * median(times.map((time) => Math.abs(time - ms)))) / ms };
  });
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** What a command prints. Throws if it fails. */
export function output([program, ...args]: readonly string[]): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    env: ENVIRONMENT,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: PATIENCE_MILLISECONDS,
  });
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed: ${error?.message ?? stderr + stdout}`);
  return stdout;
}

/** A process that answers each line with a line. */
export class Conversation {
  private static readonly running = new Set<Conversation>();
  private readonly child: ChildProcessByStdio<Writable, Readable, null>;
  private readonly lines: AsyncIterator<string>;

  constructor(private readonly command: readonly string[]) {
    this.child = spawn(command[0], command.slice(1), { env: ENVIRONMENT, stdio: ['pipe', 'pipe', 'inherit'] });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
    Conversation.running.add(this);
    this.child.on('close', () => Conversation.running.delete(this));
    // `ask` reports a process that did not start or has ended.
    for (const emitter of [this.child, this.child.stdin]) emitter.on('error', () => {});
  }

  static killAll(): void {
    for (const { child } of Conversation.running) child.kill();
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  async ask(question: string): Promise<string> {
    this.child.stdin.write(`${question}\n`);
    const line = await this.lines.next();
    if (line.done) throw new Error(`${this.command.join(' ')} ended without a result`);
    return line.value;
  }

  stop(): void {
    this.child.stdin.end();
  }
}

/** Runs `script` for each `$line`. A shell starts a program at once, where Node takes milliseconds to fork. */
export function shellLoop(script: string, args: readonly string[]): Conversation {
  return new Conversation(['/bin/sh', '-c', `while read -r line; do ${script} || exit; done`, 'sh', ...args]);
}
