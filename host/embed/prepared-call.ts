// The usual call of a hot function: no options, no host to wait for, and an answer that needs no converting. Such a
// call can be shorter than the general way of setting up a run, so this one enters the generated code directly. It is
// metered like any other, by a run of its own. Whatever else happens in it (a fault, output, a result with parts) is
// handed to `proceed`, which ends the run in the general way.
import { anyMayWait } from '../../vm/analysis/waits.js';
import { dropFrames } from '../../vm/interpreter/frames.js';
import type { Tier } from '../../vm/interpreter/bytecode.js';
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
import type { Platform } from './platform.js';
import { resultOf } from './result.js';
import { Sandbox } from './sandbox.js';
import { toJs } from './to-js.js';

const invokeGenerated: Invoke = (fn, args) => invoke(fn, args, true);

export class PreparedCall {
  private readonly tier: Tier;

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
    private readonly callee: Export,
  ) {
    this.tier = tierOf(callee.fn.program, true, {});
  }

  call(args: readonly unknown[]): RunResult {
    const host = new Sandbox(this.platform);
    const run = new Run(host, SANDBOX_LIMITS, this.tier, invokeGenerated);
    const { fuel: outerFuel, run: outerRun } = meter;
    meter.run = run;
    meter.fuel = run.granted;
    let value: Value;
    try {
      value = this.start(args);
    } catch (thrown) {
      return this.finish(run, host, outerRun, outerFuel, undefined, thrown);
    }
    if (typeof value === 'object' || run.descriptors !== undefined || run.tasks !== undefined)
      return this.finish(run, host, outerRun, outerFuel, value, undefined);
    const steps = run.granted - meter.fuel;
    dropFrames();
    meter.run = outerRun;
    meter.fuel = outerFuel;
    return { kind: 'value', value, stdout: '', stderr: '', steps };
  }

  private start(args: readonly unknown[]): Value {
    const { callee } = this;
    const { fn } = callee;
    if (args.length !== 1 || fn.params !== 1) return invoke(fn, enterArguments(callee, args, invokeGenerated), true);
    return fn.shape.entry!(-1, UNIT, enterArgument(args[0], callee.parameters[0], fn.program, invokeGenerated));
  }

  private finish(run: Run, host: Sandbox, outerRun: Run|undefined, outerFuel: number, value: Value|undefined, thrown: unknown): RunResult {
    const { fuel } = meter;
    meter.run = outerRun;
    meter.fuel = outerFuel;
    const ending = (): Value => { if (value === undefined) throw thrown; return value; };
    return resultOf(proceed(run, fuel, this.callee.fn, ending, toJs, false) as Outcome<Data>, host);
  }
}
