// The VM: it loads BIR (bir/load.ts) and runs it on one of two engines that agree in output, faults and steps. It does
// no I/O of its own; all of that goes through a `Host`.
import type { BirFunction, Circuit } from './bir/program.js';
import type { Host } from './host.js';
import { canGenerateCode, install } from './jit/install.js';
import { type Limits, NO_LIMITS } from './limits.js';
import { invoke, metered, type Outcome } from './session.js';
import { Kind } from './values/kinds.js';
import { conform } from './values/type.js';
import type { Value } from './values/value.js';

export { type Outcome, printOutput } from './session.js';

export const ENGINES = ['interp', 'jit'] as const;
export type Engine = (typeof ENGINES)[number];

export interface RunOptions {
  readonly host: Host;
  readonly limits?: Limits;
  /** By default the JIT, wherever code may be generated. */
  readonly engine?: Engine;
}

/** Calls a function of the program, on the run's engine. */
export type Invoke = (fn: BirFunction, args: readonly Value[]) => Value;

const SCALAR = Kind.i64 | Kind.f64 | Kind.bool | Kind.string;

function prepare(fn: BirFunction, open: boolean, engine: Engine | undefined): boolean {
  const generated = engine === undefined ? canGenerateCode() : engine === 'jit';
  if (generated) install(fn.program, open || fn.program.exchangesValues);
  return generated;
}

function isOpen(circuit: Circuit): boolean {
  return circuit.inputs.some(({ type }) => (type.kind & ~SCALAR) !== 0);
}

/** Does now the translation that the first run would do before its meter starts. */
export function prepareCircuit(circuit: Circuit, engine: Engine | undefined): void {
  prepare(circuit.fn, isOpen(circuit), engine);
}

/**
 * Runs a circuit. `inputs` gives one value for each input. It is called within the run, so it may call the validators
 * of the structs that it makes, and may throw a `Fault`. `finish` gets the `OUTPUT` value, also within the run.
 */
export function runCircuit<T>(
  circuit: Circuit,
  inputs: (invoke: Invoke) => readonly Value[],
  options: RunOptions,
  finish: (value: Value) => T,
): Outcome<T> {
  const open = isOpen(circuit);
  const generated = prepare(circuit.fn, open, options.engine);
  const start = (): Value => {
    const given = inputs((validator, args) => invoke(validator, args, generated && open));
    return invoke(
      circuit.fn,
      circuit.inputs.map(({ name, type }, index) => conform(given[index], type, `the input ${name}`)),
      generated,
    );
  };
  return metered(circuit.fn, options.host, options.limits ?? NO_LIMITS, start, finish);
}

/** Calls an export of its program, with exactly as many arguments as it has parameters. Otherwise as `runCircuit`. */
export function runExport<T>(
  fn: BirFunction,
  args: (invoke: Invoke) => readonly Value[],
  options: RunOptions,
  finish: (value: Value) => T,
): Outcome<T> {
  const call = prepare(fn, true, options.engine) ? invokeGenerated : invokeInterpreted;
  return metered(fn, options.host, options.limits ?? NO_LIMITS, () => call(fn, args(call)), finish);
}

const invokeGenerated: Invoke = (fn, args) => invoke(fn, args, true);
const invokeInterpreted: Invoke = (fn, args) => invoke(fn, args, false);
