// Runs a circuit that may wait, for a command. A command has no `signal`, so this ends a wait that would never end.
import { Fault } from '../../vm/fault.js';
import type { Outcome, Progress } from '../../vm/run.js';
import { complete } from '../embed/complete.js';
import type { Exchange } from '../embed/exchange.js';

const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;

/** Fails the oldest open call when Node has nothing left that could answer it, or a wait outlasts `patience`. */
export async function completeInProcess<T>(
  start: () => Progress<T>,
  exchange: Exchange,
  patience = Infinity,
): Promise<Outcome<T>> {
  const abandoned = (): void =>
    exchange.giveUp((name) => new Fault('F_LIMIT', `${name} never answers: its promise is left unsettled`));
  const late = (): void =>
    exchange.giveUp((name) => new Fault('F_LIMIT', `${name} has not answered within the time limit of ${patience} ms`));
  let timer: NodeJS.Timeout | undefined;
  const watched = (progress: Progress<T>): Progress<T> => {
    if (progress.kind !== 'waiting' || patience > MAX_TIMER_MILLISECONDS) return progress;
    timer = timer?.refresh() ?? setTimeout(late, patience).unref();
    return { ...progress, resume: () => watched(progress.resume()) };
  };
  process.on('beforeExit', abandoned);
  try {
    return await complete(() => watched(start()), exchange);
  } finally {
    clearTimeout(timer);
    process.off('beforeExit', abandoned);
  }
}
