// Runs a server's work on untrusted source in other processes, with limits on time, memory and the queue.
// A thread would not do: V8 answers some failed allocations by ending the whole process.
import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { FromWorker, Question, ToWorker } from './messages.js';

export interface PoolOptions {
  /** The module that calls `serve`. */
  script: URL;
  /** Jobs that run at once. */
  size: number;
  /** Jobs that may wait for their turn. */
  queue: number;
  heapMegabytes: number;
}

/** Why a job has no result. The message is for the user. */
export class JobError extends Error {
  constructor(
    readonly reason: 'busy' | 'cancelled' | 'time' | 'memory' | 'failed',
    message: string,
  ) {
    super(message);
  }
}

/** A job that is told to stop gets this long to do so, which saves its process and lets it end a solver. */
const GRACE_MILLISECONDS = 250;

/** After this long without work, one process stays and the others give their memory back. */
const QUIET_MILLISECONDS = 60_000;

const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Answers a job's questions, and never rejects. */
export type Answer = (question: unknown) => Promise<unknown>;

interface Ticket<Job> {
  job: Job;
  milliseconds: number;
  /** Unset once the job is stopped. */
  answer: Answer | undefined;
  resolve(result: unknown): void;
  reject(error: JobError): void;
}

interface Turn<Job> {
  ticket: Ticket<Job>;
  /** The deadline, or the end of the grace once the job is stopped. */
  timer: NodeJS.Timeout;
}

function cancelled(): JobError {
  return new JobError('cancelled', 'the call was cancelled');
}

export class Pool<Job> {
  private readonly idle: ChildProcess[] = [];
  private readonly running = new Map<ChildProcess, Turn<Job>>();
  private readonly waiting = new Set<Ticket<Job>>();
  private readonly quiet = setTimeout(() => this.shrinkTo(1), QUIET_MILLISECONDS).unref();
  private isClosed = false;

  constructor(private readonly options: PoolOptions) {}

  /** `milliseconds` count from the job's turn, and anew from each question and answer. Rejects with a `JobError`. */
  run(job: Job, milliseconds: number, signal?: AbortSignal, answer?: Answer): Promise<unknown> {
    if (this.isClosed || signal?.aborted) return Promise.reject(cancelled());
    const { size, queue } = this.options;
    if (this.running.size + this.waiting.size >= size + queue) {
      return Promise.reject(new JobError('busy', `the server is busy, with ${queue} calls waiting; try again shortly`));
    }
    let onAbort = (): void => {};
    return new Promise((resolve, reject) => {
      const ticket = { job, milliseconds, answer, resolve, reject };
      onAbort = () => this.stop(ticket, cancelled());
      signal?.addEventListener('abort', onAbort);
      this.waiting.add(ticket);
      this.advance();
    }).finally(() => signal?.removeEventListener('abort', onAbort));
  }

  /** Cancels every job. Nothing is left to keep the process alive once the grace is over. */
  close(): void {
    this.isClosed = true;
    const started = [...this.running.values()].map(({ ticket }) => ticket);
    for (const ticket of [...this.waiting, ...started]) this.stop(ticket, cancelled());
    this.shrinkTo(0);
  }

  /** For a process that is exiting, and cannot wait for any grace. */
  kill(): void {
    for (const child of this.running.keys()) child.kill('SIGKILL');
  }

  private advance(): void {
    for (const ticket of this.waiting) {
      if (this.running.size >= this.options.size) return;
      this.waiting.delete(ticket);
      const { job, milliseconds } = ticket;
      const child = this.idle.pop() ?? this.start();
      const late = new JobError('time', `the work took more than ${milliseconds / 1000} s and was stopped`);
      this.running.set(child, {
        ticket,
        timer: setTimeout(() => this.stop(ticket, late), Math.min(milliseconds, MAX_TIMER_MILLISECONDS)),
      });
      try {
        this.send(child, { kind: 'job', job, milliseconds });
      } catch {
        // Copying a job for another process recurses.
        this.release(child)?.reject(new JobError('failed', 'the request nests too deeply'));
        this.rest(child);
      }
    }
  }

  /** A process that cannot be reached is about to report its end. */
  private send(child: ChildProcess, message: ToWorker<Job>): void {
    if (child.connected) child.send(message, () => {});
  }

  private start(): ChildProcess {
    const { script, heapMegabytes } = this.options;
    // It gets none of the server's streams and none of its secrets. Windows cannot start Node without SystemRoot.
    const child = fork(fileURLToPath(script), {
      execArgv: [`--max-old-space-size=${heapMegabytes}`],
      env: { SystemRoot: process.env.SystemRoot },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
    });
    let death = new JobError('failed', 'the process that did the work ended unexpectedly');
    child.stderr?.on('data', (text: Buffer) => {
      if (!/out of memory|invalid size/i.test(text.toString())) return;
      death = new JobError('memory', `the work needed more than ${heapMegabytes} MiB of memory and was stopped`);
    });
    child.on('message', (message: FromWorker | Question) =>
      message.kind === 'question' ? void this.respond(child, message) : this.finish(child, message),
    );
    child.on('close', () => this.bury(child, death));
    child.on('error', ({ message }) => this.bury(child, new JobError('failed', `cannot start a process: ${message}`)));
    return child;
  }

  private async respond(child: ChildProcess, { id, question }: Question): Promise<void> {
    const turn = this.running.get(child);
    if (!turn?.ticket.answer) return;
    turn.timer.refresh();
    const answer = await turn.ticket.answer(question);
    if (this.running.get(child) !== turn || !turn.ticket.answer) return;
    turn.timer.refresh();
    try {
      this.send(child, { kind: 'answer', id, answer });
    } catch {
      this.stop(turn.ticket, new JobError('failed', 'an answer nests too deeply'));
    }
  }

  private release(child: ChildProcess): Ticket<Job> | undefined {
    const turn = this.running.get(child);
    clearTimeout(turn?.timer);
    this.running.delete(child);
    return turn?.ticket;
  }

  private finish(child: ChildProcess, reply: FromWorker): void {
    const ticket = this.release(child);
    if (reply.kind === 'done') ticket?.resolve(reply.result);
    else ticket?.reject(new JobError('failed', reply.message));
    this.rest(child);
    this.advance();
  }

  private rest(child: ChildProcess): void {
    if (this.isClosed) this.retire(child);
    else if (!child.killed) this.idle.push(child);
    this.quiet.refresh();
  }

  private shrinkTo(count: number): void {
    for (const child of this.idle.splice(count)) this.retire(child);
  }

  private bury(child: ChildProcess, error: JobError): void {
    this.release(child)?.reject(error);
    if (this.idle.includes(child)) this.idle.splice(this.idle.indexOf(child), 1);
    this.advance();
  }

  private retire(child: ChildProcess): void {
    if (child.connected) child.disconnect();
  }

  private stop(ticket: Ticket<Job>, error: JobError): void {
    ticket.reject(error);
    ticket.answer = undefined;
    this.waiting.delete(ticket);
    for (const [child, turn] of this.running) {
      if (turn.ticket !== ticket) continue;
      clearTimeout(turn.timer);
      turn.timer = setTimeout(() => child.kill('SIGKILL'), GRACE_MILLISECONDS);
      this.send(child, { kind: 'abort' });
    }
  }
}
