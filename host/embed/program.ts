// Implements the embedding API's `Program` for a loaded BIR program.
import { adapt } from '../../vm/adapt.js';
import type { BirFunction, Circuit, Program as Loaded } from '../../vm/bir/program.js';
import { Fault, faultPlace } from '../../vm/fault.js';
import { type Invoke, type Outcome, runCircuit, runExport } from '../../vm/run.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Type } from '../../vm/values/type.js';
import { Float, type Value } from '../../vm/values/value.js';
import type { Data, Program, RunOptions, RunResult } from './api.js';
import { fromJs } from './from-js.js';
import { SANDBOX_LIMITS } from './limits.js';
import { checkOptions, demand, isRecord } from './options.js';
import type { Platform } from './platform.js';
import { Sandbox } from './sandbox.js';
import { toJs } from './to-js.js';

const NO_OPTIONS: RunOptions = {};

export interface Parameter {
  readonly what: string;
  readonly type: Type | undefined;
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

function enter(given: unknown, { what, type }: Parameter, program: Loaded, invoke: Invoke): Value {
  if (type === undefined) return fromJs(given, what);
  if (type.kind === Kind.f64 && typeof given === 'number') return new Float(given);
  const value = fromJs(given, what);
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
    values[index] = enter(args[index], parameters[index], fn.program, invoke);
  return values;
}

export function enterInputs(
  { fn, inputs }: Circuit,
  given: Readonly<Record<string, unknown>>,
  invoke: Invoke,
): Value[] {
  const extra = Object.keys(given).find((key) => !inputs.some(({ name }) => name === key));
  if (extra !== undefined) throw new Fault('F_TYPE', `the circuit has no input ${extra}`);
  return inputs.map(({ name, type }) => {
    if (!Object.hasOwn(given, name)) throw new Fault('F_TYPE', `the circuit needs the input ${name}: ${type.text}`);
    return enter(given[name], { what: `the input ${name}`, type }, fn.program, invoke);
  });
}

function faultResult(fault: Fault, stdout = '', stderr = '', steps = 0): RunResult {
  const { code, message, stack } = fault;
  const { file = '', line = 0 } = faultPlace(fault) ?? {};
  return { kind: 'fault', fault: { code, message, file, line, stack }, stdout, stderr, steps };
}

function resultOf(outcome: Outcome<Data>, host: Sandbox): RunResult {
  const { steps } = outcome;
  const stdout = host.written(1);
  const stderr = host.written(2);
  if (outcome.kind === 'output') return { kind: 'value', value: outcome.value, stdout, stderr, steps };
  if (outcome.kind === 'fault') return faultResult(outcome.fault, stdout, stderr, steps);
  return { kind: 'exit', status: outcome.status, stdout, stderr, steps };
}

/** `finish` makes the `value` of a result, under the limits of its run. */
export function programOf(platform: Platform, loaded: Loaded, bir: string, finish = toJs): Program {
  const { circuit } = loaded;
  const exports = new Map([...loaded.exports].map(([name, fn]) => [name, { fn, parameters: parametersOf(fn) }]));
  const functions = [...exports.keys()];
  return {
    bir,
    inputs: circuit?.inputs.map(({ name, type }) => ({ name, type: type.text })) ?? null,
    functions,
    run(inputs = {}, options = NO_OPTIONS) {
      demand(isRecord(inputs), 'the inputs must be an object, such as { amount: 250 }');
      const limits = checkOptions(options);
      if (circuit === undefined) return faultResult(new Fault('F_TYPE', 'the program has no circuit'));
      const host = new Sandbox(platform, options);
      const values = (invoke: Invoke): Value[] => enterInputs(circuit, inputs, invoke);
      return resultOf(runCircuit(circuit, values, { host, limits, engine: options.engine }, finish), host);
    },
    call(name, args = [], options = NO_OPTIONS) {
      demand(Array.isArray(args), 'the arguments must be an array');
      const limits = options === NO_OPTIONS ? SANDBOX_LIMITS : checkOptions(options);
      const callee = exports.get(name);
      if (callee === undefined) {
        const known = functions.length > 0 ? `: it has ${functions.join(', ')}` : '';
        return faultResult(new Fault('F_TYPE', `the program has no function ${name}${known}`));
      }
      const host = new Sandbox(platform, options);
      const values = (invoke: Invoke): Value[] => enterArguments(callee, args, invoke);
      return resultOf(runExport(callee.fn, values, { host, limits, engine: options.engine }, finish), host);
    },
  };
}
