// Implements the embedding API's `Program` for a loaded BIR program.
import { usesAny, waitsItself } from '../../vm/bir/outline.js';
import type { BirFunction, Circuit, Input, Program as Loaded } from '../../vm/bir/program.js';
import { Fault } from '../../vm/fault.js';
import { checkTime, currentRun, meter } from '../../vm/meter.js';
import type { Operation } from '../../vm/operations/operation.js';
import {
  type Arguments,
  type Finish,
  type Outcome,
  runCircuit,
  runExport,
  startCircuit,
  startExport,
} from '../../vm/run.js';
import { type Identity, identityOf, type SourceText } from '../replay/identity.js';
import type { AsyncOptions, Data, Program, RunOptions, RunResult } from './api.js';
import { complete } from './complete.js';
import { enterArguments, enterInputs, type Export, parametersOf } from './enter.js';
import { Exchange } from './exchange.js';
import { SANDBOX_LIMITS } from './limits.js';
import { checkOptions, demand, isContent, isRecord } from './options.js';
import type { Platform } from './platform.js';
import { PreparedCall } from './prepared-call.js';
import { faultResult, resultOf } from './result.js';
import { Sandbox, spellOption } from './sandbox.js';
import type { Services } from './services.js';
import { restoreSteps, startSteps, type Steppable } from './steps.js';
import { checkSupplied } from './supplied.js';
import { toJs } from './to-js.js';

const NO_OPTIONS: AsyncOptions = {};

function described({ name, type }: Input): { name: string; type: string } {
  return { name, type: type.text };
}

function isService({ group, traits }: Operation): boolean {
  return group === 'monomer' && traits.waits === true;
}

function noCircuit(): RunResult {
  return faultResult(new Fault('F_TYPE', 'the program has no circuit'));
}

/** Nothing runs if a host function is missing, or the signal is aborted already. */
function admit(fn: BirFunction, { host, signal }: AsyncOptions): void {
  checkSupplied(fn, host, 'the option "host"');
  if (signal?.aborted) checkTime(currentRun());
}

function inputsFor(circuit: Circuit, inputs: Readonly<Record<string, unknown>>, options: RunOptions): Arguments {
  return (invoke) => {
    admit(circuit.fn, options);
    return enterInputs(circuit, inputs, invoke);
  };
}

function argumentsFor(callee: Export, args: readonly unknown[], options: RunOptions): Arguments {
  return (invoke) => {
    admit(callee.fn, options);
    return enterArguments(callee, args, invoke);
  };
}

function demandInputs(inputs: unknown): void {
  demand(isRecord(inputs), 'the inputs must be an object, such as { amount: 250 }');
}

/** `finish` makes the `value` of a result, under the limits of its run. A saved run knows its program by `sources`. */
export function programOf(
  platform: Platform,
  loaded: Loaded,
  bir: string,
  finish: Finish<Data> = toJs,
  sources: readonly SourceText[] = [],
): Program {
  const { circuit, externs } = loaded;
  const exports = new Map([...loaded.exports].map(([name, fn]) => [name, { fn, parameters: parametersOf(fn) }]));
  const functions = [...exports.keys()];
  const hasServices = loaded.functions.some((fn) => waitsItself(fn) && usesAny(fn, isService));
  const prepared = new Map<string, PreparedCall>();
  // A lookup would be a tenth of a short call.
  let lastName: string | undefined;
  let lastPrepared: PreparedCall | undefined;
  let known: Identity | undefined;
  const identity = (): Identity => (known ??= identityOf({ bir, sources }, platform.algorithms));
  const steppable: Steppable | undefined = circuit && { platform, circuit, finish, identity };

  function noFunction(name: string): RunResult {
    const others = functions.length > 0 ? `: it has ${functions.join(', ')}` : '';
    return faultResult(new Fault('F_TYPE', `the program has no function ${name}${others}`));
  }

  function servedHost(options: AsyncOptions, mode: 'direct' | 'async'): [Sandbox, Exchange] {
    const ownFolders: string[] = [];
    const services = (): Services =>
      platform.services(options.allow ?? {}, {
        isSandboxed: true,
        spell: spellOption,
        ownFolders,
        readFile: host.world.readFile,
        showFrame: options.onFrame && ((image) => void options.onFrame?.(image)),
      });
    const exchange = new Exchange({ functions: options.host, services, mode });
    const host: Sandbox = new Sandbox(platform, options, exchange, hasServices ? ownFolders : undefined);
    return [host, exchange];
  }

  function directHost(options: RunOptions): Sandbox {
    return hasServices || options.host ? servedHost(options, 'direct')[0] : new Sandbox(platform, options);
  }

  /** What a run that cannot wait has opened is closed at once. */
  function directResult(outcome: Outcome<Data>, host: Sandbox): RunResult {
    void (host.responder as Exchange | undefined)?.close();
    return resultOf(outcome, host);
  }

  function callInFull(name: string, args: readonly unknown[], options: RunOptions): RunResult {
    const limits = options === NO_OPTIONS ? SANDBOX_LIMITS : checkOptions(options);
    const callee = exports.get(name);
    if (callee === undefined) return noFunction(name);
    const host = directHost(options);
    const settings = { host, limits, engine: options.engine };
    const result = directResult(runExport(callee.fn, argumentsFor(callee, args, options), settings, finish), host);
    const ready = options === NO_OPTIONS && finish === toJs && !prepared.has(name) && PreparedCall.of(platform, callee);
    if (ready) prepared.set((lastName = name), (lastPrepared = ready));
    return result;
  }

  return {
    bir,
    inputs: circuit?.inputs.map(described) ?? null,
    functions,
    externs: externs.map(({ name, params, result }) => ({ name, params: params.map(described), result: result.text })),
    run(inputs = {}, options = NO_OPTIONS) {
      demandInputs(inputs);
      const limits = checkOptions(options);
      if (circuit === undefined) return noCircuit();
      const host = directHost(options);
      const settings = { host, limits, engine: options.engine };
      return directResult(runCircuit(circuit, inputsFor(circuit, inputs, options), settings, finish), host);
    },
    call(name, args = [], options = NO_OPTIONS) {
      demand(Array.isArray(args), 'the arguments must be an array');
      if (options !== NO_OPTIONS || meter.run !== undefined) return callInFull(name, args, options);
      if (name !== lastName) [lastName, lastPrepared] = [name, prepared.get(name)];
      return lastPrepared === undefined ? callInFull(name, args, options) : lastPrepared.call(args);
    },
    async runAsync(inputs = {}, options = NO_OPTIONS) {
      demandInputs(inputs);
      const limits = checkOptions(options, true);
      if (circuit === undefined) return noCircuit();
      const [host, exchange] = servedHost(options, 'async');
      const settings = { host, limits, engine: options.engine };
      const values = inputsFor(circuit, inputs, options);
      return resultOf(
        await complete(() => startCircuit(circuit, values, settings, finish), exchange, options.signal),
        host,
      );
    },
    async callAsync(name, args = [], options = NO_OPTIONS) {
      demand(Array.isArray(args), 'the arguments must be an array');
      const limits = checkOptions(options, true);
      const callee = exports.get(name);
      if (callee === undefined) return noFunction(name);
      const [host, exchange] = servedHost(options, 'async');
      const settings = { host, limits, engine: options.engine };
      const values = argumentsFor(callee, args, options);
      return resultOf(
        await complete(() => startExport(callee.fn, values, settings, finish), exchange, options.signal),
        host,
      );
    },
    start(inputs = {}, options = NO_OPTIONS) {
      demandInputs(inputs);
      const limits = checkOptions(options);
      return steppable === undefined ? noCircuit() : startSteps(steppable, inputs, options, limits);
    },
    restore(saved, options = NO_OPTIONS) {
      demand(isContent(saved), 'a saved run must be the Uint8Array that save gave, or its text');
      const limits = checkOptions(options);
      demand(!('args' in options || 'stdin' in options), 'a saved run has its own args and stdin');
      return steppable === undefined ? noCircuit() : restoreSteps(steppable, saved, options, limits);
    },
  };
}
