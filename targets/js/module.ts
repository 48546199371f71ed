// Runs inside a compiled module: loads its program, and makes plain functions of the circuit and the exports.
import { reachableExterns } from '../../vm/analysis/reach.js';
import { loadBir } from '../../vm/bir/load.js';
import type { BirFunction, Program as Loaded } from '../../vm/bir/program.js';
import { Fault, faultPlace } from '../../vm/fault.js';
import type { Host, World } from '../../vm/host.js';
import { RUNTIME } from '../../vm/jit/runtime.js';
import { type Invoke, type Outcome, runCircuit, runExport } from '../../vm/run.js';
import { showQuoted } from '../../vm/values/show.js';
import type { Value } from '../../vm/values/value.js';
import type { Data, HostFunctions } from '../../host/embed/api.js';
import { deniedWorld } from '../../host/embed/denied.js';
import { Exchange } from '../../host/embed/exchange.js';
import { checkOptions, demand, isRecord } from '../../host/embed/options.js';
import { PLATFORM } from '../../host/embed/portable.js';
import { enterArguments, enterInputs, parametersOf } from '../../host/embed/enter.js';
import { Sandbox } from '../../host/embed/sandbox.js';
import { checkSupplied } from '../../host/embed/supplied.js';
import { toJs } from '../../host/embed/to-js.js';
import { type Datum, valueOf } from '../../verify/data.js';
import type { Surroundings } from '../../verify/runner.js';

/** What the translator wrote into the module. */
export interface Compiled {
  readonly bir: string;
  install(runtime: typeof RUNTIME, program: Loaded): void;
  /** The symbol of `Unit.inputReader`. */
  readonly inputReader: string | null;
  readonly allowProcess: boolean;
  readonly libraryFolder: string;
}

interface CircuitOptions {
  readonly host?: HostFunctions;
  readonly args?: readonly string[];
  readonly stdin?: string | Uint8Array;
}

export interface Callable {
  circuit(inputs?: Readonly<Record<string, unknown>>, options?: CircuitOptions): Data;
  exported(key: string): (...args: unknown[]) => Data;
  /** For generated tests: how a run ends and what it writes, as cases.ts has them. The key of the circuit is null. */
  observe(key: string | null, args: readonly Datum[], surroundings?: Surroundings): [ending: string, stdout: string];
}

const HOST_OPTION = 'the option "host"';

export function load({ bir, install }: Compiled): Loaded {
  const program = loadBir(bir);
  install(RUNTIME, program);
  return program;
}

/** Where there are no streams, each write of the run is logged. */
function consoleHost(): Host {
  const { console: log } = globalThis;
  const { algorithms, gauges, world } = new Sandbox(PLATFORM);
  const writeOutput: World['writeOutput'] = (stream, bytes) =>
    log[stream === 1 ? 'log' : 'error'](new TextDecoder().decode(bytes).replace(/\n$/, ''));
  const closed = { ...deniedWorld(() => 'Node 20.16 or later'), env: () => '' };
  return { algorithms, gauges, interactive: false, world: { ...world, ...closed, writeOutput } };
}

function withOptions(host: Host, options: CircuitOptions): Host {
  checkOptions(options);
  for (const name in options) demand(['args', 'stdin', 'host'].includes(name), `there is no option "${name}" here`);
  const { args, readInput } = new Sandbox(PLATFORM, options).world;
  const responder = new Exchange({ functions: options.host, mode: 'direct' });
  return { ...host, responder, world: { ...host.world, args, ...(options.stdin === undefined ? {} : { readInput }) } };
}

function errorOf(fault: Fault): Error {
  const { file = '', line = 0 } = faultPlace(fault) ?? {};
  return Object.assign(new Error(fault.message), { name: 'Fault', code: fault.code, file, line, calls: fault.stack });
}

/** An exit status is the result, since a module must not end the process that imports it. */
function settle(outcome: Outcome<Data>): Data {
  if (outcome.kind === 'fault') throw errorOf(outcome.fault);
  return outcome.kind === 'output' ? outcome.value : outcome.status;
}

function endingOf(outcome: Outcome<string>): string {
  if (outcome.kind === 'fault') return `fault ${outcome.fault.code}`;
  return outcome.kind === 'output' ? `value ${outcome.value}` : `status ${outcome.status}`;
}

export function callable(program: Loaded, host: Host = consoleHost()): Callable {
  return {
    observe(key, args, surroundings = { args: [], env: [], stdin: '' }) {
      const sandbox = new Sandbox(PLATFORM, surroundings);
      const { readInput, writeOutput } = sandbox.world;
      const env = (name: string): string => new Map(surroundings.env).get(name) ?? '';
      const world = { ...host.world, args: () => surroundings.args, env, readInput, writeOutput };
      const fn = (key === null ? program.circuit?.fn : program.exports.get(key)) as BirFunction;
      const values = (invoke: Invoke): Value[] => args.map((datum) => valueOf(datum, program, invoke));
      return [endingOf(runExport(fn, values, { host: { ...host, world } }, showQuoted)), sandbox.written(1)];
    },
    circuit(inputs = {}, options = {}) {
      const { circuit } = program;
      if (circuit === undefined) throw errorOf(new Fault('F_TYPE', 'the program has no circuit'));
      demand(isRecord(inputs), 'the inputs must be an object, such as { amount: 250 }');
      const values = (invoke: Invoke): Value[] => {
        checkSupplied(circuit.fn, options.host, HOST_OPTION);
        return enterInputs(circuit, inputs, invoke);
      };
      return settle(runCircuit(circuit, values, { host: withOptions(host, options) }, toJs));
    },
    exported(key) {
      const fn = program.exports.get(key) as BirFunction;
      const callee = { fn, parameters: parametersOf(fn) };
      if (program.externs.length === 0 || reachableExterns(program, [fn]).length === 0)
        return (...args) => settle(runExport(fn, (invoke) => enterArguments(callee, args, invoke), { host }, toJs));
      // The options follow the function's own arguments.
      return (...given) => {
        const options = (given.length === fn.params + 1 ? given.pop() : {}) as CircuitOptions;
        const values = (invoke: Invoke): Value[] => {
          checkSupplied(fn, options.host, HOST_OPTION);
          return enterArguments(callee, given, invoke);
        };
        return settle(runExport(fn, values, { host: withOptions(host, options) }, toJs));
      };
    },
  };
}
