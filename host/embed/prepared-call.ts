// The usual call of a hot function: no options, no host to wait for, and an answer that needs no converting. Such a
// call can take less time than setting up a run in the general way, so this enters the generated code directly, and
// renews one run for call after call. Whatever else happens (a fault, output, a result with parts) is handed to
// `proceed`, which ends the run in the general way.
import { anyMayWait } from '../../vm/analysis/waits.js';
import { dropFrames } from '../../vm/interpreter/frames.js';
import { isInstalled } from '../../vm/jit/install.js';
import { meter, Run } from '../../vm/meter.js';
import type { Invoke } from '../../vm/run.js';
import { invoke, type Outcome, proceed } from '../../vm/session.js';
import { tierOf } from '../../vm/tier.js';
import { UNIT } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';
import type { Data, RunResult } from './api.js';
import { enterArgument, enterArguments, type Export } from './enter.js';
import { SANDBOX_LIMITS } from './limits.js';
import { Place } from './object-readers.js';
import type { Platform } from './platform.js';
import { resultOf } from './result.js';
import { Sandbox } from './sandbox.js';
import { toJs } from './to-js.js';

const invokeGenerated: Invoke = (fn, args) => invoke(fn, args, true);

function giving(value: Value): () => Value {
  return () => value;
}

function throwing(thrown: unknown): () => Value {
  return () => {
    throw thrown;
  };
}

export class PreparedCall {
  private readonly callee: Export;
  private run: Run;

  /** Undefined until the program is hot, and always for one that needs its host. */
  static of(platform: Platform, callee: Export): PreparedCall | undefined {
    const { program, shape } = callee.fn;
    const isReady = isInstalled(program, true) && shape.entry !== null;
    return isReady && program.externs.length === 0 && !anyMayWait(program)
      ? new PreparedCall(platform, callee)
      : undefined;
  }

  private constructor(
    private readonly platform: Platform,
    { fn, parameters }: Export,
  ) {
    this.callee = { fn, parameters: parameters.map(({ what, type }) => ({ what, type, place: new Place() })) };
    this.run = this.newRun();
  }

  /** Only while no other run computes, as one does when a getter of its argument calls the program again. */
  call(args: readonly unknown[]): RunResult {
    const { run } = this;
    const idleFuel = meter.fuel;
    meter.run = run;
    meter.fuel = run.granted;
    let value: Value;
    try {
      value = this.start(args);
    } catch (thrown) {
      // Before any call, since the caller's stack may be full.
      const { fuel } = meter;
      meter.run = undefined;
      meter.fuel = idleFuel;
      return this.endInFull(throwing(thrown), fuel);
    }
    const { fuel } = meter;
    meter.run = undefined;
    meter.fuel = idleFuel;
    if (typeof value === 'object' || run.descriptors !== undefined || run.tasks !== undefined)
      return this.endInFull(giving(value), fuel);
    const steps = run.granted - fuel;
    dropFrames();
    run.renew();
    return { kind: 'value', value, stdout: '', stderr: '', steps };
  }

  private newRun(): Run {
    const tier = tierOf(this.callee.fn.program, true, {});
    return new Run(new Sandbox(this.platform), SANDBOX_LIMITS, tier, invokeGenerated);
  }

  private start(args: readonly unknown[]): Value {
    const { callee } = this;
    const { fn } = callee;
    const { entry } = fn.shape;
    if (args.length !== 1 || fn.params !== 1 || entry === null)
      return invokeGenerated(fn, enterArguments(callee, args, invokeGenerated));
    return entry(-1, UNIT, enterArgument(args[0], callee.parameters[0], fn.program, invokeGenerated));
  }

  /** The run and its sandbox may hold anything afterwards, so the next call gets new ones. */
  private endInFull(ending: () => Value, fuel: number): RunResult {
    const { run } = this;
    this.run = this.newRun();
    return resultOf(proceed(run, fuel, this.callee.fn, ending, toJs, false) as Outcome<Data>, run.host as Sandbox);
  }
}
