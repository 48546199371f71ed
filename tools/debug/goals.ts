// What each move asks of the run: where it should stop next.
import type { Move, Stop } from './protocol.js';
import type { Tracer } from './tracer.js';

export type Cause = Pick<Stop, 'reason' | 'detail' | 'breakpoint' | 'status'>;

/** A breakpoint or a fault may stop the run before it reaches one of these. */
export type Forward =
  | { readonly kind: 'continue' | 'step' }
  /** A line of that task, in a call no younger than `serial`. `returning` is the call whose result to show. */
  | { readonly kind: 'call'; readonly task: number; readonly serial: number; readonly returning?: number };

/** These are reached by running again from the start. */
export type Backward =
  | { readonly kind: 'tick'; readonly tick: number; readonly cause: Cause }
  /** Notes each breakpoint and fault before that tick, to go back to the last. */
  | { readonly kind: 'search'; readonly before: number; last: Goal };

export type Goal = Forward | Backward;

const START: Goal = { kind: 'tick', tick: 1, cause: { reason: 'start' } };

export function isBackward(goal: Goal): goal is Backward {
  return goal.kind === 'tick' || goal.kind === 'search';
}

function backTo(tick: number): Goal {
  return tick > 0 ? { kind: 'tick', tick, cause: { reason: 'step' } } : START;
}

/** `isWithinLine` says that the line has begun to run, as at a fault. A step back then goes to its start. */
export function goalOf(move: Move, tracer: Tracer, isWithinLine: boolean): Goal {
  const { task, stack, tick } = tracer;
  const call = stack.at(-1);
  const lineBefore = isWithinLine ? tracer.lineTick : tracer.previousLineTick;
  switch (move) {
    case 'continue':
    case 'step':
      return { kind: move };
    case 'next':
      return call ? { kind: 'call', task, serial: call.serial } : { kind: 'step' };
    case 'out':
      return call ? { kind: 'call', task, serial: call.serial - 1, returning: call.serial } : { kind: 'step' };
    case 'back':
      return backTo((isWithinLine ? call?.tick : call?.previousTick) || stack.at(-2)?.tick || lineBefore);
    case 'reverse-step':
      return backTo(lineBefore);
    case 'reverse-continue':
      return { kind: 'search', before: isWithinLine && tick === tracer.lineTick ? tick + 1 : tick, last: START };
  }
}

/** At a line. Once the task of a `next` or an `out` has returned, any line will do. */
export function isReached(goal: Forward, { task, stack, stacks }: Tracer): boolean {
  if (goal.kind !== 'call') return goal.kind === 'step';
  return task === goal.task ? stack[stack.length - 1].serial <= goal.serial : !stacks.has(goal.task);
}
