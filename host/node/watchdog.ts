import { runInThisContext } from 'node:vm';
import { codeOf } from './system-error.js';

const MAX_TIMER_MILLISECONDS = 2 ** 31 - 1;
const WORK = Symbol.for('brikc.watched');

/**
 * Stops synchronous work that never looks at the meter; undefined if it did. No `finally` inside runs then, so
 * whatever the work was changing must be dropped.
 */
export function withinTime<T>(milliseconds: number, work: () => T): { readonly result: T } | undefined {
  if (milliseconds > MAX_TIMER_MILLISECONDS) return { result: work() };
  // Only a script can be given a timeout, and it can reach the work only through a global.
  Reflect.set(globalThis, WORK, work);
  try {
    const options = { timeout: Math.max(1, Math.ceil(milliseconds)), displayErrors: false };
    const script = `globalThis[Symbol.for("${WORK.description}")]()`;
    return { result: runInThisContext(script, options) as T };
  } catch (error) {
    if (codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  } finally {
    Reflect.deleteProperty(globalThis, WORK);
  }
}
