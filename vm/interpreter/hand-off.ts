// How the interpreter hands a call, or the rest of a loop, to generated code.
import { costOfCall, STACK_BUDGET } from '../jit/bounds.js';
import type { Entry, Rec } from '../values/record.js';
import type { Value } from '../values/value.js';
import type { LoopSite } from './bytecode.js';
import type { Thread } from './thread.js';

/**
 * Generated code does not check the call depth: it counts on running out of its budget of stack first. So each
 * interpreted call is counted as the smallest generated one.
 */
const COST_OF_LEVEL = costOfCall(0);

export function canHandOff({ depth }: Thread): boolean {
  return depth * COST_OF_LEVEL < STACK_BUDGET;
}

export function callGenerated({ depth }: Thread, entry: Entry, self: Rec, args: Value[]): Value {
  return entry(depth * COST_OF_LEVEL, self, ...args);
}

/** Runs the remaining rounds, and gives the place to go on at; or gives -1, and leaves this round to the interpreter. */
export function finishLoop(thread: Thread, site: LoopSite): number {
  if (site.entry === undefined && ++site.rounds > thread.tier.coldRounds)
    site.entry = thread.tier.translateLoop(thread.frame.routine.fn, site);
  return site.entry && canHandOff(thread) ? site.entry(thread.frame, thread.depth * COST_OF_LEVEL) : -1;
}
