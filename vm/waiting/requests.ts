// How an operation asks the host for something that may take a while. It returns what these functions return, and has
// the trait `waits`.
import { adapt } from '../adapt.js';
import type { Program } from '../bir/program.js';
import { Fault } from '../fault.js';
import type { Request } from '../host.js';
import { checkTime, currentRun, spend } from '../meter.js';
import type { Value } from '../values/value.js';
import { offTheClock } from './clock.js';
import { currentTasks, type Pending, WAITING } from './tasks.js';

const REQUEST_STEPS = 20;

export function notSupplied(name: string): Fault {
  return new Fault('F_DENIED', `the host function ${name} is not supplied`);
}

export function cannotWait(name: string): Fault {
  return new Fault('F_DENIED', `${name} waits for the host, which needs brikc run, runAsync or callAsync`);
}

export function ask(kind: Request['kind'], name: string, args: readonly Value[], convert: Pending['convert']): Value {
  const run = currentRun();
  const { responder } = run.host;
  if (responder === undefined) throw kind === 'function' ? notSupplied(name) : cannotWait(name);
  // Many tasks can ask between two looks of the meter, and the host's work takes no steps.
  checkTime(run);
  spend(REQUEST_STEPS);
  // What was printed so far should show before what the host prints.
  run.descriptors?.output.flush();
  const tasks = currentTasks();
  const request = { id: ++tasks.requests, kind, name, args };
  if (kind === 'function') offTheClock(run, () => responder.ask(request));
  else responder.ask(request);
  if (kind !== 'function') tasks.timed++;
  tasks.pending.set(request.id, { kind, wait: tasks.block(`for ${name}`), convert });
  return WAITING;
}

/**
 * For a monomer: asks the host's service of that name, which is the monomer's label. The answer is plain data, and may
 * come from an edited record, so `convert` must check it. The interpreter checks only the kind of the result.
 */
export function askService(
  name: string,
  args: readonly Value[],
  convert: Pending['convert'] = (answer) => answer,
): Value {
  return ask('service', name, args, convert);
}

export function callHost(name: string, args: readonly Value[]): Value {
  const { limits } = currentRun();
  if (++currentTasks().hostCalls > limits.calls)
    throw new Fault('F_LIMIT', `the limit of ${limits.calls} host calls is used up`);
  return ask('function', name, args, (answer, program) => asDeclared(answer, name, program));
}

function asDeclared(answer: Value, name: string, program: Program): Value {
  const type = program.externs.find((extern) => extern.name === name)?.result;
  if (type === undefined) return answer;
  try {
    return adapt(answer, type, `the answer of ${name}`, program, currentRun().invoke);
  } catch (thrown) {
    // A refinement that fails is the host's mistake, not the program's.
    if (!(thrown instanceof Fault) || thrown.code !== 'F_CONTRACT') throw thrown;
    throw new Fault('F_CONTRACT', `the answer of ${name} does not fit: ${thrown.message}`);
  }
}
