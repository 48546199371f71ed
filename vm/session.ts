// One metered run, from its start to its outcome, whichever engine does the work. A run that waits for its host is
// suspended, and is the meter's current run only while it computes.
import { mayWait } from './analysis/waits.js';
import type { BirFunction } from './bir/program.js';
import { Exit, Fault, type Frame, leaving } from './fault.js';
import type { Host } from './host.js';
import { frameOf, Output } from './instructions.js';
import { threadOf } from './interpreter/advance.js';
import type { Tier } from './interpreter/bytecode.js';
import { COLD, interpret } from './interpreter/execute.js';
import { dropAllFrames, dropFrames } from './interpreter/frames.js';
import { descriptors } from './io/descriptors.js';
import type { Limits } from './limits.js';
import { meter, millisecondsLeft, Run } from './meter.js';
import { UNIT } from './values/record.js';
import { show } from './values/show.js';
import { scan } from './values/text.js';
import type { Value } from './values/value.js';
import { stopClock } from './waiting/clock.js';
import { cannotSuspend, finishTasks, isOutput } from './waiting/scheduler.js';
import { currentTasks, WAITING } from './waiting/tasks.js';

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

/** A run that waits for its host. Resume it once, when the host's responder has an answer or a limit has passed. */
export interface Suspension<T = Value> {
  readonly kind: 'waiting';
  /** Until its time is used up. `Infinity` while it waits for host functions alone, since its clock then stands. */
  readonly milliseconds: number;
  resume(): Progress<T>;
}

export type Progress<T = Value> = Outcome<T> | Suspension<T>;

/** Calls a function without captures as the run's outermost call. One that may wait becomes the main task. */
export function launch(fn: BirFunction, args: readonly Value[], tier: Tier): Value {
  if (tier.isHot && fn.shape.entry !== null) return invoke(fn, args, true);
  if (!mayWait(fn)) return interpret(fn, args, 0, tier);
  const tasks = currentTasks();
  tasks.main.thread = threadOf(fn, args, 0, tier);
  tasks.ready.add(tasks.main);
  return WAITING;
}

const invokeInterpreted: Run['invoke'] = (fn, args) => invoke(fn, args, false);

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
  const run = new Run(host, limits, COLD, invokeInterpreted);
  return proceed(run, run.granted, fn, start, finish, false) as Outcome<T>;
}

/** Gives the value of `start` once the tasks of the run are done too, or `WAITING`. */
function withTasks(run: Run, start: () => Value): Value {
  try {
    const value = start();
    if (run.tasks === undefined) return value;
    if (value !== WAITING) run.tasks.main.end = { value };
  } catch (thrown) {
    if (run.tasks === undefined || !isOutput(thrown)) throw thrown;
    run.tasks.main.end = { thrown };
  }
  return finishTasks(run.tasks);
}

/** As `metered`, for a run that is new or was suspended with that much `fuel`. */
export function proceed<T>(
  run: Run,
  fuel: number,
  fn: BirFunction,
  start: () => Value,
  finish: (value: Value) => T,
  canSuspend: boolean,
): Progress<T> {
  const { fuel: outerFuel, run: outerRun } = meter;
  meter.run = run;
  meter.fuel = fuel | 0;
  let place: Frame | undefined;
  let isOver = true;
  try {
    try {
      let value: Value;
      try {
        value = withTasks(run, start);
        if (value === WAITING) {
          if (!canSuspend) throw cannotSuspend();
          isOver = false;
          return suspension(run, meter.fuel, fn, finish);
        }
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
      if (isOver) run.descriptors?.finish();
    }
  } catch (thrown) {
    const steps = run.granted - meter.fuel;
    if (thrown instanceof Exit) return { kind: 'halt', status: thrown.status, steps };
    const fault =
      thrown instanceof Fault && thrown.stack.length > 0 ? thrown : leaving(thrown, place ?? frameOf(fn, fn.line));
    if (fault instanceof Fault) return { kind: 'fault', fault, steps };
    throw fault;
  } finally {
    if (!run.tier.isHot) run.tier.review(run.granted - meter.fuel, true);
    dropFrames();
    if (isOver && run.tasks !== undefined) dropAllFrames(fn.program);
    meter.run = outerRun;
    meter.fuel = outerFuel;
  }
}

function suspension<T>(run: Run, fuel: number, fn: BirFunction, finish: (value: Value) => T): Suspension<T> {
  const isTimed = run.tasks?.timed !== 0;
  const startClock = stopClock(isTimed ? undefined : run);
  return {
    kind: 'waiting',
    milliseconds: isTimed ? millisecondsLeft(run) : Infinity,
    resume() {
      startClock();
      return proceed(run, fuel, fn, () => WAITING, finish, true);
    },
  };
}
