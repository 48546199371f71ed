// Call frames live on the heap, so the depth of a PCD call never depends on JavaScript's stack.
import { Fault } from '../fault.js';
import { MAX_CALL_DEPTH } from '../limits.js';
import { reserve } from '../meter.js';
import { UNIT } from '../values/record.js';
import { CallFrame, type Routine } from './bytecode.js';

/** Routines that hold spare frames, and with them values of the run. */
const used: Routine[] = [];

export function acquire(routine: Routine): CallFrame {
  const frame = routine.free;
  if (frame === null) {
    reserve(routine.template.length * 8);
    used.push(routine);
    return new CallFrame(routine, routine.template.slice());
  }
  routine.free = frame.nextFree;
  const { cleared } = routine;
  for (let at = 0; at < cleared.length; at++) frame.slots[cleared[at]] = UNIT;
  return frame;
}

export function release(frame: CallFrame): void {
  frame.nextFree = frame.routine.free;
  frame.routine.free = frame;
}

/** Lets go of everything that a finished run left in spare frames. */
export function dropFrames(): void {
  for (let routine = used.pop(); routine !== undefined; routine = used.pop()) routine.free = null;
}

export function callTooDeep(): Fault {
  return new Fault('F_LIMIT', `calls nest more than ${MAX_CALL_DEPTH} deep`);
}
