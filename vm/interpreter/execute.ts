// The reference engine, for a caller that needs the result before it can go on.
import { mayWait } from '../analysis/waits.js';
import type { BirFunction } from '../bir/program.js';
import type { Value } from '../values/value.js';
import { runNested } from '../waiting/scheduler.js';
import { currentTasks } from '../waiting/tasks.js';
import { advance, threadOf } from './advance.js';
import type { Tier } from './bytecode.js';

/** The tier of a thread that never leaves the interpreter. */
export const COLD: Tier = { isHot: false, coldRounds: Infinity, review() {}, translateLoop: () => null };

/** Runs `fn` as call number `depth`. `args` are its parameters and then its captures. */
export function interpret(fn: BirFunction, args: readonly Value[], depth: number, tier = COLD): Value {
  const thread = threadOf(fn, args, depth, tier);
  return fn.program.exchangesValues || mayWait(fn) ? runNested(currentTasks(), thread) : advance(thread);
}
