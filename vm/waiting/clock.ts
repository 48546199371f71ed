// Stops a run's clock while others work: the host in one of its functions, or the JIT's translator.
import type { Run } from '../meter.js';

/** Gives the function that starts the clock again. */
export function stopClock(run: Run | undefined): () => void {
  if (run?.deadline === undefined) return () => {};
  const { gauges } = run.host;
  const left = run.deadline - gauges.now();
  return () => void (run.deadline = gauges.now() + left);
}

export function offTheClock<T>(run: Run | undefined, work: () => T): T {
  const startClock = stopClock(run);
  try {
    return work();
  } finally {
    startClock();
  }
}
