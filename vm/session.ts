// One metered run, from its start to its outcome, whichever engine does the work.
import type { BirFunction } from './bir/program.js';
import { Exit, Fault, type Frame, leaving } from './fault.js';
import type { Host } from './host.js';
import { frameOf, Output } from './instructions.js';
import { interpret } from './interpreter/execute.js';
import { dropFrames } from './interpreter/frames.js';
import { descriptors } from './io/descriptors.js';
import type { Limits } from './limits.js';
import { meter, Run } from './meter.js';
import { UNIT } from './values/record.js';
import { show } from './values/show.js';
import { scan } from './values/text.js';
import type { Value } from './values/value.js';

export type Outcome<T = Value> = { readonly steps: number } &
  /** `place` is that of the `OUTPUT`, or of the function that returned. */
  (
    | { readonly kind: 'output'; readonly value: T; readonly place: Frame }
    /** `status`: an `OUTPUT` that is the exit status. `halt`: MC_29, or a closed pipe. */
    | { readonly kind: 'status' | 'halt'; readonly status: number }
    | { readonly kind: 'fault'; readonly fault: Fault }
  );

/** Calls a function without captures, through its generated entry if `generated` and it has one. Only within a run. */
export function invoke(fn: BirFunction, args: readonly Value[], generated: boolean): Value {
  const { entry } = fn.shape;
  // The depth starts below zero because the outermost call does not count.
  if (!generated || entry === null) return interpret(fn, args, 0);
  // Spreading is slow enough to show in a short call.
  return args.length === 1 ? entry(-1, UNIT, args[0]) : entry(-1, UNIT, ...args);
}

/** Writes an `OUTPUT` value as `brikc run` does. */
export function printOutput(value: Value): Value {
  const text = value === UNIT || (value as Partial<typeof UNIT>).shape === UNIT.shape ? '' : scan(show(value));
  if (text !== '') descriptors().output.writeText(1, text.endsWith('\n') ? text : `${text}\n`);
  return value;
}

/**
 * Runs `start`, which calls `fn`, and hands its value to `finish`. Both are under the limits, since a small value can
 * take for ever to print or convert. Output is flushed and files are closed on every way out.
 */
export function metered<T>(
  fn: BirFunction,
  host: Host,
  limits: Limits,
  start: () => Value,
  finish: (value: Value) => T,
): Outcome<T> {
  const { fuel: outerFuel, run: outerRun } = meter;
  const run = new Run(host, limits);
  meter.run = run;
  meter.fuel = run.granted | 0;
  let place: Frame | undefined;
  try {
    try {
      let value: Value;
      try {
        value = start();
        place = frameOf(fn, run.outputLine || fn.line);
      } catch (thrown) {
        if (!(thrown instanceof Output)) throw thrown;
        ({ value, place } = thrown);
      }
      return { kind: 'output', value: finish(value), place, steps: run.granted - meter.fuel };
    } catch (thrown) {
      if (thrown instanceof Exit) return { kind: thrown.kind, status: thrown.status, steps: run.granted - meter.fuel };
      throw thrown;
    } finally {
      run.descriptors?.finish();
    }
  } catch (thrown) {
    const steps = run.granted - meter.fuel;
    if (thrown instanceof Exit) return { kind: 'halt', status: thrown.status, steps };
    const fault =
      thrown instanceof Fault && thrown.stack.length > 0 ? thrown : leaving(thrown, place ?? frameOf(fn, fn.line));
    if (fault instanceof Fault) return { kind: 'fault', fault, steps };
    throw fault;
  } finally {
    dropFrames();
    meter.run = outerRun;
    meter.fuel = outerFuel;
  }
}
