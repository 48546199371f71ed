// The reference engine: starts a call, and finds the `catch` for a fault. dispatch.ts runs the instructions.
import type { BirFunction } from '../bir/program.js';
import { isCatchable, leaving } from '../fault.js';
import { frameOf } from '../instructions.js';
import { spend } from '../meter.js';
import { toStr } from '../values/text.js';
import type { Value } from '../values/value.js';
import { routineOf } from './assemble.js';
import { dispatch, Thread } from './dispatch.js';
import { acquire, release, renewFrames } from './frames.js';

/** Runs `fn` as call number `depth`. `args` are its parameters and then its captures. */
export function interpret(fn: BirFunction, args: readonly Value[], depth: number): Value {
  const thread = new Thread(acquire(routineOf(fn)), depth);
  thread.frame.caller = null;
  for (let at = 0; at < args.length; at++) thread.frame.slots[at] = args[at];
  let owed = fn.steps;
  for (;;) {
    try {
      spend(owed);
      owed = 0;
      const result = dispatch(thread);
      if (result !== undefined) return result;
      renewFrames();
    } catch (thrown) {
      unwind(thread, thrown);
    }
  }
}

/** Moves the thread to the `catch` that takes what was thrown, or throws it on. */
function unwind(thread: Thread, thrown: unknown): void {
  for (let signal = thrown, { frame, at } = thread; ; at = frame.callAt, thread.depth--) {
    const { fn, lines, handlers } = frame.routine;
    const handler = handlers.find(({ from, to }) => from <= at && at < to);
    if (handler !== undefined && isCatchable(signal)) {
      frame.slots[handler.slot] = toStr(signal.message);
      thread.frame = frame;
      thread.resumeAt = handler.start;
      return;
    }
    signal = leaving(signal, frameOf(fn, at < 0 ? fn.line : lines[at]));
    release(frame);
    if (frame.caller === null) throw signal;
    frame = frame.caller;
  }
}
