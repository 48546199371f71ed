// `start` and `restore`: a run that hands each call of a host function to the embedder, and can be saved meanwhile.
import type { Circuit } from '../../vm/bir/program.js';
import { Fault } from '../../vm/fault.js';
import { encodeUtf8 } from '../../vm/io/encoding.js';
import type { Limits } from '../../vm/limits.js';
import { type Finish, type Progress, startCircuit } from '../../vm/run.js';
import { Float, type Value } from '../../vm/values/value.js';
import { stored, storedBytes } from '../replay/format.js';
import { type Identity, matchOf } from '../replay/identity.js';
import { dataOf, storedValue } from '../replay/stored-data.js';
import type { Data, RunOptions, Step } from './api.js';
import { enterInputs } from './enter.js';
import { Exchange, type OpenCall } from './exchange.js';
import { fromJs } from './from-js.js';
import { Journal } from './journal.js';
import { SANDBOX_LIMITS } from './limits.js';
import type { Platform } from './platform.js';
import { faultResult, resultOf } from './result.js';
import { Sandbox } from './sandbox.js';
import {
  readSavedRun,
  SAVED_RUN_VERSION,
  type SavedHeader,
  type SavedRun,
  Unrestorable,
  writeSavedRun,
} from './saved-run.js';

type Inputs = Readonly<Record<string, unknown>>;

export interface Steppable {
  readonly platform: Platform;
  readonly circuit: Circuit;
  readonly finish: Finish<Data>;
  identity(): Identity;
}

/** Outside a run, and for inputs that the run has accepted. */
function storedInputs({ inputs }: Circuit, given: Inputs): Inputs {
  const valueOf = (name: string): Value => (Object.is(given[name], -0) ? new Float(-0) : fromJs(given[name], name));
  return Object.fromEntries(inputs.map(({ name }) => [name, storedValue(valueOf(name))]));
}

export function startSteps(
  program: Steppable,
  inputs: Inputs,
  options: RunOptions,
  limits: Limits,
  saved?: SavedRun,
): Step {
  const { platform, circuit, finish } = program;
  const exchange = new Exchange({ functions: options.host, mode: 'stepped' });
  const sandbox = new Sandbox(platform, options, exchange);
  const journal = new Journal(sandbox as Sandbox & { responder: Exchange }, limits.memoryBytes, saved?.entries);
  const { args = [], stdin = '' } = options;
  const given = { args: [...args], stdin: stored(typeof stdin === 'string' ? encodeUtf8(stdin) : stdin) };
  let kept = saved?.header.inputs;

  function stepOf(progress: Progress<Data>): Step {
    if (progress.kind !== 'waiting') {
      const isStopped = progress.kind === 'fault' && progress.fault.code === 'F_LIMIT';
      if (journal.isCatchingUp && !isStopped) throw journal.astray();
      return resultOf(progress, sandbox);
    }
    const { id, name, args } = exchange.openCalls.take() as OpenCall;
    const inputsKept = (kept ??= storedInputs(circuit, inputs));
    let isAnswered = false;
    const demandOpen = (): void => {
      if (isAnswered) throw new Error(`this call of ${name} is answered already`);
    };
    const answer = (how: { result: unknown } | { error: unknown }): Step => {
      demandOpen();
      isAnswered = true;
      exchange.settle({ id, name, ...how });
      return stepOf(progress.resume());
    };
    const save = (): Uint8Array => {
      demandOpen();
      const header = {
        brikc_saved_run: SAVED_RUN_VERSION,
        ...program.identity(),
        inputs: inputsKept,
        ...given,
        limits,
      };
      return writeSavedRun(header, journal.contents(), platform.algorithms);
    };
    return {
      kind: 'call',
      name,
      args,
      resume: (result) => answer({ result }),
      fail: (error) => answer({ error }),
      save,
    };
  }

  const settings = { host: journal.host, limits, engine: options.engine };
  return stepOf(startCircuit(circuit, (invoke) => enterInputs(circuit, inputs, invoke), settings, finish));
}

/** A file can lower a limit, but only the caller can raise one. */
function limitsOf({ limits: saved }: SavedHeader, options: RunOptions, given: Limits): Limits {
  const names = Object.keys(SANDBOX_LIMITS) as (keyof Limits)[];
  const limitOf = (name: keyof Limits): number =>
    options.limits?.[name] === undefined ? Math.min(given[name], saved[name] ?? Infinity) : given[name];
  return { ...given, ...Object.fromEntries(names.map((name) => [name, limitOf(name)])) };
}

export function restoreSteps(
  program: Steppable,
  bytes: string | Uint8Array,
  options: RunOptions,
  limits: Limits,
): Step {
  try {
    const saved = readSavedRun(bytes, program.platform.algorithms);
    const { header } = saved;
    const match = matchOf(header, program.identity());
    if (match.kind !== 'same') throw new Unrestorable(`the run was saved by another program: ${match.difference}`);
    const inputs = Object.fromEntries(Object.entries(header.inputs).map(([name, value]) => [name, dataOf(value)]));
    const resumed = { ...options, args: header.args, stdin: storedBytes(header.stdin) };
    return startSteps(program, inputs, resumed, limitsOf(header, options, limits), saved);
  } catch (thrown) {
    if (thrown instanceof Unrestorable) return faultResult(new Fault('F_IO', thrown.message));
    throw thrown;
  }
}
