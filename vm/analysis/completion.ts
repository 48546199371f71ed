import { type BirFunction, type Construct, walk } from '../bir/program.js';

/** Whether control can reach the function's `end`, and so return `()`. */
export function canReachEnd(fn: BirFunction): boolean {
  const left = new Set<Construct>();
  const entered = new Set<Construct>();
  let reachable = true;
  walk(fn.body, {
    enter(instruction) {
      if (!reachable || 'target' in instruction) return;
      if ('body' in instruction) entered.add(instruction);
      else reachable = false;
      if (instruction.op === 'exit') left.add(instruction.construct);
    },
    turn(construct) {
      if (reachable) left.add(construct);
      reachable = entered.has(construct);
    },
    leave(construct) {
      const runsOut =
        construct.op === 'loop' || construct.op === 'for'
          ? entered.has(construct)
          : reachable && construct.op !== 'while';
      reachable = runsOut || left.has(construct);
    },
  });
  return reachable;
}
