// Drives a thread of the interpreter: refuels it, and finds the `catch` for a fault. dispatch.ts runs the instructions.
import type { BirFunction } from '../bir/program.js';
import { Fault, isCatchable, leaving } from '../fault.js';
import { frameOf } from '../instructions.js';
import { currentRun, meter, refuel, spend } from '../meter.js';
import type { Operation } from '../operations/operation.js';
import { kindOf } from '../values/kind-of.js';
import { toStr } from '../values/text.js';
import { describe } from '../values/type.js';
import type { Value } from '../values/value.js';
import type { Resumption } from '../waiting/tasks.js';
import type { Tier } from './bytecode.js';
import { dispatch } from './dispatch.js';
import { acquire, release, renewFrames } from './frames.js';
import { routineOf } from './routines.js';
import { Thread } from './thread.js';

/** For `fn` as call number `depth`. `args` are its parameters and then its captures. */
export function threadOf(fn: BirFunction, args: readonly Value[], depth: number, tier: Tier): Thread {
  const thread = new Thread(acquire(routineOf(fn)), depth, tier);
  thread.frame.caller = null;
  for (let at = 0; at < args.length; at++) thread.frame.slots[at] = args[at];
  return thread;
}

/** Starts a thread, or with a `resumption` carries on one that waits. Gives its result, or `WAITING`. */
export function advance(thread: Thread, resumption?: Resumption): Value {
  try {
    if (resumption === undefined) spend(thread.frame.routine.steps);
    else endWait(thread, resumption);
  } catch (thrown) {
    unwind(thread, thrown);
  }
  for (;;) {
    try {
      if (meter.fuel < 0) {
        refuel();
        renewFrames();
      }
      if (!thread.tier.isHot) thread.tier.review(currentRun().granted - meter.fuel);
      const result = dispatch(thread);
      if (result !== undefined) return result;
    } catch (thrown) {
      unwind(thread, thrown);
    }
  }
}

/** The JIT relies on an operation's signature, so a result from outside is held to it. */
function endWait({ frame, at }: Thread, resumption: Resumption): void {
  const { fn, code, references } = frame.routine;
  const result = resumption(fn.program);
  const { label, signatures } = references[code[at + 5]] as Operation;
  if (!signatures.some((signature) => signature.result & kindOf(result)))
    throw new Fault('F_TYPE', `the host answered ${label} with ${describe(result)}, which it never gives`);
  frame.slots[code[at + 1]] = result;
}

/** Moves the thread to the `catch` that takes what was thrown, or throws it on. */
function unwind(thread: Thread, thrown: unknown): void {
  for (let signal = thrown, { frame, at } = thread; ; at = frame.call.at, thread.depth--) {
    const { fn, lines, handlers } = frame.routine;
    const line = frame.faultLine || (at < 0 ? fn.line : lines[at]);
    frame.faultLine = 0;
    const handler = handlers.find(({ from, to }) => from <= at && at < to);
    if (handler !== undefined && isCatchable(signal)) {
      frame.slots[handler.slot] = toStr(signal.message);
      thread.frame = frame;
      thread.pause(handler.start, handler.start);
      return;
    }
    signal = leaving(signal, frameOf(fn, line));
    release(frame);
    if (frame.caller === null) throw signal;
    frame = frame.caller;
  }
}
