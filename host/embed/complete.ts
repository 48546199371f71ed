// Drives a run that may wait: sleeps until its exchange has an answer or a limit has passed, and resumes it.
import type { Outcome, Progress } from '../../vm/run.js';
import type { Exchange } from './exchange.js';

const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Promises that settle at once would keep timers and other runs waiting for ever, so a run steps aside now and then. */
const WAKES_BETWEEN_LOOKS = 64;
const MILLISECONDS_BETWEEN_TURNS = 50;

/** One listener serves all the runs that share a signal, since Node warns of more than ten. */
const sleepers = new WeakMap<AbortSignal, Set<Exchange>>();

function sleepersOf(signal: AbortSignal): Set<Exchange> {
  const known = sleepers.get(signal);
  if (known !== undefined) return known;
  const exchanges = new Set<Exchange>();
  sleepers.set(signal, exchanges);
  signal.addEventListener('abort', () => exchanges.forEach(({ onAnswer }) => onAnswer?.()), { once: true });
  return exchanges;
}

function answerOrTimeout(exchange: Exchange, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    if (milliseconds === Infinity) return void (exchange.onAnswer = resolve);
    const timer = setTimeout(resolve, Math.min(Math.max(milliseconds, 0) + 1, MAX_TIMER_MILLISECONDS));
    exchange.onAnswer = () => resolve(clearTimeout(timer));
  });
}

/** `start` starts a run whose responder is `exchange`, and whose gauges call it cancelled once `signal` is aborted. */
export async function complete<T>(
  start: () => Progress<T>,
  exchange: Exchange,
  signal?: AbortSignal,
): Promise<Outcome<T>> {
  const sharing = signal && sleepersOf(signal).add(exchange);
  try {
    let progress = start();
    for (let wakes = 1, lastTurn = Date.now(); progress.kind === 'waiting'; wakes++) {
      await answerOrTimeout(exchange, progress.milliseconds);
      if (wakes % WAKES_BETWEEN_LOOKS === 0 && Date.now() - lastTurn > MILLISECONDS_BETWEEN_TURNS) {
        await new Promise((resolve) => setTimeout(resolve));
        lastTurn = Date.now();
      }
      progress = progress.resume();
    }
    return progress;
  } finally {
    sharing?.delete(exchange);
    await exchange.close();
  }
}
