// Converts the inputs and arguments that JavaScript gives, by the types that the program declares for them.
import { adapt } from '../../vm/adapt.js';
import type { BirFunction, Circuit, Program as Loaded } from '../../vm/bir/program.js';
import { Fault } from '../../vm/fault.js';
import type { Invoke } from '../../vm/run.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Type } from '../../vm/values/type.js';
import { Float, type Value } from '../../vm/values/value.js';
import { fromJs } from './from-js.js';
import type { Place } from './object-readers.js';

export interface Parameter {
  readonly what: string;
  readonly type: Type | undefined;
  /** Once its function is hot. */
  readonly place?: Place;
}

export interface Export {
  readonly fn: BirFunction;
  readonly parameters: readonly Parameter[];
}

/** BIR keeps a parameter's type only in the `check` that the function starts with. */
export function parametersOf(fn: BirFunction): Parameter[] {
  const types = new Map<number, Type>();
  for (const instruction of fn.body) {
    if (instruction.op === 'check' && instruction.what.startsWith('parameter '))
      types.set(instruction.target, instruction.type);
  }
  return fn.registers
    .slice(0, fn.params)
    .map((register, index) => ({ what: `the argument ${register.replace('%', '')}`, type: types.get(index) }));
}

export function enterArgument(
  given: unknown,
  { what, type, place }: Parameter,
  program: Loaded,
  invoke: Invoke,
): Value {
  if (type === undefined) return fromJs(given, what, place);
  if (type.kind === Kind.f64 && typeof given === 'number') return new Float(given);
  const value = fromJs(given, what, place);
  return type.admits(value) ? value : adapt(value, type, what, program, invoke);
}

export function enterArguments({ fn, parameters }: Export, args: readonly unknown[], invoke: Invoke): Value[] {
  if (args.length !== fn.params)
    throw new Fault(
      'F_TYPE',
      `${fn.name} takes ${fn.params} argument${fn.params === 1 ? '' : 's'}, got ${args.length}`,
    );
  const values = new Array<Value>(fn.params);
  for (let index = 0; index < fn.params; index++)
    values[index] = enterArgument(args[index], parameters[index], fn.program, invoke);
  return values;
}

export function enterInputs(
  { fn, inputs }: Circuit,
  given: Readonly<Record<string, unknown>>,
  invoke: Invoke,
): Value[] {
  const extra = Object.keys(given).find((key) => given[key] !== undefined && !inputs.some(({ name }) => name === key));
  if (extra !== undefined) throw new Fault('F_TYPE', `the circuit has no input ${extra}`);
  return inputs.map(({ name, type }) => {
    if (!Object.hasOwn(given, name) || given[name] === undefined)
      throw new Fault('F_TYPE', `the circuit needs the input ${name}: ${type.text}`);
    return enterArgument(given[name], { what: `the input ${name}`, type }, fn.program, invoke);
  });
}
