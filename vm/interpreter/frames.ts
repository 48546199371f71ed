// Call frames live on the heap, so the depth of a PCD call never depends on JavaScript's stack.
import type { Program } from '../bir/program.js';
import { Fault } from '../fault.js';
import { MAX_CALL_DEPTH } from '../limits.js';
import { reserve } from '../meter.js';
import { UNIT } from '../values/record.js';
import { CallFrame, type Routine } from './bytecode.js';

/** The frames that the run has made. They hold its values. */
const made: CallFrame[] = [];

const MAX_RENEWED_FRAMES = 64;
const MAX_RENEWED_SLOTS = 256;

export function acquire(routine: Routine): CallFrame {
  const frame = routine.free;
  if (frame === null) {
    reserve(routine.template.length * 8);
    return made[made.push(new CallFrame(routine, routine.template.slice())) - 1];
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

/** Storing a new value costs V8 much less in an array that is new itself, so the first frames get copies now and then. */
export function renewFrames(): void {
  for (let at = 0; at < made.length && at < MAX_RENEWED_FRAMES; at++) {
    if (made[at].slots.length <= MAX_RENEWED_SLOTS) made[at].slots = made[at].slots.slice();
  }
}

/** Lets go of everything that a finished run left in spare frames. */
export function dropFrames(): void {
  for (let frame = made.pop(); frame !== undefined; frame = made.pop()) frame.routine.free = null;
}

/** The same for a run that was suspended, whose older frames `dropFrames` has forgotten. */
export function dropAllFrames({ functions }: Program): void {
  for (const { shape } of functions) if (shape.routine !== null) shape.routine.free = null;
}

export function callTooDeep(): Fault {
  return new Fault('F_LIMIT', `calls nest more than ${MAX_CALL_DEPTH} deep`);
}
