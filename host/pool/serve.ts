// The other end of a pool: a process that does one job at a time.
import { withinTime } from '../node/watchdog.js';
import type { FromWorker, ToWorker } from './messages.js';

/** The pool keeps the time. A job's own watchdog is for when the pool's process was killed, so it comes later. */
const ORPHAN_MILLISECONDS = 5000;

/** `signal` tells work that waits, as for a solver, to stop what it has started. */
export function serve<Job>(work: (job: Job, signal: AbortSignal) => unknown): void {
  let current = new AbortController();

  async function answer(job: Job, milliseconds: number): Promise<FromWorker> {
    const { signal } = (current = new AbortController());
    try {
      const started = withinTime(milliseconds + ORPHAN_MILLISECONDS, () => work(job, signal)) ?? process.exit(1);
      return { kind: 'done', result: await started.result };
    } catch (error) {
      return { kind: 'failed', message: error instanceof Error ? error.message : String(error) };
    }
  }

  process.on('message', async (message: ToWorker<Job>) => {
    if (message.kind === 'abort') return current.abort();
    const reply = await answer(message.job, message.milliseconds);
    if (process.connected) process.send?.(reply);
  });
  process.on('disconnect', () => {
    current.abort();
    process.exit();
  });
}
