// What Node's services share.
import { Fault } from '../../../vm/fault.js';
import { Queue } from '../../../vm/waiting/queue.js';
import type { ServiceContext } from '../../embed/services.js';
import { knownReasonOf } from '../system-error.js';

/** Turns a failure into `F_IO`. `action` completes "cannot …". */
export async function attempting<T>(action: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    // OpenSSL's message holds the paths of its sources.
    const { reason = error.message } = error as { reason?: string };
    throw new Fault('F_IO', `cannot ${action}: ${knownReasonOf(error) ?? reason}`);
  }
}

/** Calls `close` when `work` ends or the run does, whichever is first. */
export async function closing<T>(context: ServiceContext, close: () => unknown, work: () => Promise<T>): Promise<T> {
  const handle = context.hold(undefined, close);
  try {
    return await work();
  } finally {
    context.release(handle);
  }
}

/** Lets `most` pieces of work be under way, and has the others wait, so that tasks cannot exhaust the machine. */
export function limiter(most: number): <T>(context: ServiceContext, work: () => Promise<T>) => Promise<T> {
  const waiting = new Queue<() => void>();
  let running = 0;
  return async ({ signal }, work) => {
    if (running < most) running++;
    else await new Promise<void>((resolve) => waiting.add(resolve));
    try {
      signal.throwIfAborted();
      return await work();
    } finally {
      const next = waiting.take();
      if (next === undefined) running--;
      else next();
    }
  };
}
