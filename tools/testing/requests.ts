// Does the work for the functions of stdlib/test.pcd that PCD cannot do by itself, such as `fault_of` and
// `run_circuit`. The test that calls one waits until the answer is ready.
import { adapt } from '../../vm/adapt.js';
import type { Circuit } from '../../vm/bir/program.js';
import { faultReport } from '../../vm/fault-report.js';
import { Fault } from '../../vm/fault.js';
import { calleeOf } from '../../vm/instructions.js';
import { interpret } from '../../vm/interpreter/execute.js';
import type { Limits } from '../../vm/limits.js';
import { currentRun, meter, millisecondsLeft, spend } from '../../vm/meter.js';
import { type Engine, type Invoke, printOutput, runCircuit } from '../../vm/run.js';
import { List } from '../../vm/values/list.js';
import { type Rec, record, slotsOf, tupleShape, UNIT } from '../../vm/values/record.js';
import { toStr } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import { listed } from '../../compiler/diagnostics/wording.js';
import { Misuse } from './misuse.js';
import type { IsolatedHost } from './setting.js';

const FAULT_STATUS = 3;

/** What setting up a run costs, so that the step limit also ends a loop of tiny runs in good time. */
const RUN_STEPS = 100;

function tuple(...parts: Value[]): Rec {
  return record(tupleShape(parts.length), parts);
}

/** Limits are the whole test's, so running into one says nothing about the code under test. */
function failsTest(fault: Fault): boolean {
  return fault.code === 'F_LIMIT' || fault instanceof Misuse;
}

/** `(code,)`, for `fault_of`. */
export function observeCall(action: Rec, engine: Engine): Value {
  const fn = calleeOf(action, 0);
  try {
    if (engine === 'jit' && fn.shape.entry !== null) fn.shape.entry(0, action);
    else interpret(fn, slotsOf(action), 1);
    return tuple('');
  } catch (thrown) {
    if (!(thrown instanceof Fault) || failsTest(thrown)) throw thrown;
    return tuple(thrown.code);
  }
}

function inputValues({ fn, inputs }: Circuit, given: ReadonlyMap<string, Value>, invoke: Invoke): Value[] {
  const names = inputs.map(({ name }) => name);
  const stray = [...given.keys()].find((name) => !names.includes(name));
  if (stray !== undefined) {
    throw new Misuse(`the circuit has no input "${stray}"; it takes ${names.length > 0 ? listed(names) : 'none'}`);
  }
  return inputs.map(({ name, type }) => {
    const value = given.get(name);
    if (value === undefined) throw new Misuse(`the circuit needs the input "${name}" (${type.text})`);
    try {
      return adapt(value, type, `the input ${name}`, fn.program, invoke);
    } catch (thrown) {
      throw thrown instanceof Fault && thrown.code === 'F_TYPE' ? new Misuse(thrown.message) : thrown;
    }
  });
}

function limitsLeft(): Limits {
  const run = currentRun();
  const steps = run.limits.steps - (run.granted - meter.fuel);
  return { ...run.limits, steps, milliseconds: Math.ceil(millisecondsLeft(run)) };
}

/** The fields of `CircuitRun`, in order. */
export function observeCircuit(
  circuit: Circuit | undefined,
  inputs: ReadonlyMap<string, Value>,
  host: IsolatedHost,
  engine: Engine,
): Value {
  if (circuit === undefined) throw new Misuse('neither this file nor one that it imports has a circuit to run');
  spend(RUN_STEPS);
  const options = { host, engine, limits: limitsLeft() };
  const outcome = runCircuit(circuit, (invoke) => inputValues(circuit, inputs, invoke), options, printOutput);
  if (outcome.kind === 'fault' && failsTest(outcome.fault)) throw asFaultOfTest(outcome.fault, outcome.steps);
  charge(outcome.steps);
  const [stdout, stderr] = [toStr(host.written(1)), host.written(2)];
  const calls = new List(host.responder.calls);
  if (outcome.kind === 'fault') {
    const { fault } = outcome;
    return tuple(
      UNIT,
      FAULT_STATUS,
      stdout,
      toStr(stderr + faultReport(fault)),
      fault.code,
      toStr(fault.message),
      calls,
    );
  }
  if (outcome.kind === 'output') return tuple(outcome.value, 0, stdout, toStr(stderr), '', '', calls);
  return tuple(outcome.kind === 'status' ? outcome.status : UNIT, outcome.status, stdout, toStr(stderr), '', '', calls);
}

/** Adds the steps of the circuit to those of the test, whose next step then looks at all its limits. */
function charge(steps: number): void {
  currentRun().granted += steps - meter.fuel;
  meter.fuel = 0;
}

/** The circuit was given what was left of the test's limits, but a message should name the limit that the user set. */
function asFaultOfTest(fault: Fault, steps: number): Fault {
  if (fault instanceof Misuse) return new Misuse(fault.message);
  charge(steps);
  try {
    spend(1);
    return fault;
  } catch (own) {
    if (own instanceof Fault) for (const frame of fault.stack) own.stack.push(frame);
    throw own;
  }
}
