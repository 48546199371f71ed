// The other end of a pool: a process that does one job at a time.
import { withinTime } from '../node/watchdog.js';
import type { FromWorker, Question, ToWorker } from './messages.js';

/** The pool keeps the time. A job's own watchdog is for when the pool's process was killed, so it comes later. */
const ORPHAN_MILLISECONDS = 5000;

export type Ask = (question: unknown) => Promise<unknown>;

/** `signal` tells work that waits, as for a solver, to stop what it has started. `ask` reaches the job's `answer`. */
export function serve<Job>(work: (job: Job, signal: AbortSignal, ask: Ask) => unknown): void {
  let current = new AbortController();
  let questions = 0;
  const unanswered = new Map<number, (answer: unknown) => void>();
  const ask: Ask = (question) =>
    new Promise((resolve) => {
      unanswered.set(++questions, resolve);
      process.send?.({ kind: 'question', id: questions, question } satisfies Question);
    });

  async function answer(job: Job, milliseconds: number): Promise<FromWorker> {
    const { signal } = (current = new AbortController());
    try {
      const started = withinTime(milliseconds + ORPHAN_MILLISECONDS, () => work(job, signal, ask)) ?? process.exit(1);
      return { kind: 'done', result: await started.result };
    } catch (error) {
      return { kind: 'failed', message: error instanceof Error ? error.message : String(error) };
    }
  }

  process.on('message', async (message: ToWorker<Job>) => {
    if (message.kind === 'abort') return current.abort();
    if (message.kind === 'answer') {
      unanswered.get(message.id)?.(message.answer);
      return void unanswered.delete(message.id);
    }
    const reply = await answer(message.job, message.milliseconds);
    unanswered.clear();
    if (process.connected) process.send?.(reply);
  });
  process.on('disconnect', () => {
    current.abort();
    process.exit();
  });
}
