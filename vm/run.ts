// The VM: it loads BIR (bir/load.ts) and runs it on two engines that agree in output, faults and steps. It does no I/O
// of its own; all of that goes through a `Host`.
import { anyMayWait } from './analysis/waits.js';
import type { BirFunction, Circuit } from './bir/program.js';
import type { Host } from './host.js';
import { type Limits, NO_LIMITS } from './limits.js';
import { currentRun, Run } from './meter.js';
import { invoke, launch, type Outcome, proceed, type Progress } from './session.js';
import { type Engine, tierOf, type TierOptions } from './tier.js';
import { Kind } from './values/kinds.js';
import { conform } from './values/type.js';
import type { Value } from './values/value.js';

export { type Outcome, printOutput, type Progress, type Suspension } from './session.js';
export { type Engine, ENGINES } from './tier.js';

export interface RunOptions extends TierOptions {
  readonly host: Host;
  readonly limits?: Limits;
}

/** Calls a function of the program, on the run's engine. */
export type Invoke = (fn: BirFunction, args: readonly Value[]) => Value;

/** Gives the arguments of the outermost call. It is called within the run, so it may call validators, and throw a `Fault`. */
export type Arguments = (invoke: Invoke) => readonly Value[];

/** Gets the `OUTPUT` value, within the run. */
export type Finish<T> = (value: Value) => T;

const SCALAR = Kind.i64 | Kind.f64 | Kind.bool | Kind.string;

/** Whether a run may meet values that the program did not make, other than scalars. */
function isOpen({ fn: { program }, inputs }: Circuit): boolean {
  return program.exchangesValues || inputs.some(({ type }) => (type.kind & ~SCALAR) !== 0) || anyMayWait(program);
}

/** Does now the translation that a run with that engine would do before its meter starts. */
export function prepareCircuit(circuit: Circuit, engine: Engine | undefined): void {
  tierOf(circuit.fn.program, isOpen(circuit), { engine });
}

const invokeOpen: Invoke = (fn, args) => invoke(fn, args, currentRun().tier.isHot);
const invokeInterpreted: Invoke = (fn, args) => invoke(fn, args, false);

function begin<T>(
  fn: BirFunction,
  open: boolean,
  args: Arguments,
  options: RunOptions,
  finish: Finish<T>,
  canSuspend: boolean,
): Progress<T> {
  const tier = tierOf(fn.program, open, options);
  const run = new Run(options.host, options.limits ?? NO_LIMITS, tier, open ? invokeOpen : invokeInterpreted);
  return proceed(run, run.granted, fn, () => launch(fn, args(run.invoke), tier), finish, canSuspend);
}

function conformed({ inputs }: Circuit, given: Arguments): Arguments {
  return (invoke) => {
    const values = given(invoke);
    return inputs.map(({ name, type }, index) => conform(values[index], type, `the input ${name}`));
  };
}

/** Runs a circuit to its end, with a host that answers at once. `inputs` gives one value for each input. */
export function runCircuit<T>(circuit: Circuit, inputs: Arguments, options: RunOptions, finish: Finish<T>): Outcome<T> {
  return begin(circuit.fn, isOpen(circuit), conformed(circuit, inputs), options, finish, false) as Outcome<T>;
}

/** Calls an export of its program, with exactly as many arguments as it has parameters. Otherwise as `runCircuit`. */
export function runExport<T>(fn: BirFunction, args: Arguments, options: RunOptions, finish: Finish<T>): Outcome<T> {
  return begin(fn, true, args, options, finish, false) as Outcome<T>;
}

/** As `runCircuit`, but the run is suspended when the host has no answer yet. */
export function startCircuit<T>(
  circuit: Circuit,
  inputs: Arguments,
  options: RunOptions,
  finish: Finish<T>,
): Progress<T> {
  return begin(circuit.fn, isOpen(circuit), conformed(circuit, inputs), options, finish, true);
}

/** As `runExport`, but the run is suspended when the host has no answer yet. */
export function startExport<T>(fn: BirFunction, args: Arguments, options: RunOptions, finish: Finish<T>): Progress<T> {
  return begin(fn, true, args, options, finish, true);
}
