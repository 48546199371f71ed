// Runs the VM on the inputs that the solver proposed. They count as a counterexample only if that run faults.
import { loadBir } from '../vm/bir/load.js';
import { type BirFunction, forEachInstruction } from '../vm/bir/program.js';
import { Fault, faultPlace } from '../vm/fault.js';
import type { Native, Operation } from '../vm/operations/operation.js';
import { I64_MAX, I64_MIN } from '../vm/values/integer.js';
import { sourceOf } from './data.js';
import type { Step } from './execute/events.js';
import type { Execution } from './execute/execution.js';
import type { Context } from './execute/machine.js';
import type { Counterexample } from './report.js';
import type { Inputs, Surroundings } from './runner.js';
import { SATURATES } from './sites.js';
import type { Model } from './smt/model.js';
import type { Term } from './smt/term.js';
import type { Unit } from './subject.js';
import { underModel } from './values/concrete.js';
import type { Sym } from './values/symbolic.js';

/** Arguments in one counterexample. */
const MAX_ARGUMENTS = 64;

const readsIn = ({ events }: Execution): Extract<Execution['events'][number], { type: 'read' }>[] =>
  events
    .filter((event) => event.type === 'read')
    .filter(({ operation }) => /^(_args|MC_56.READ|MC_59.READ_LINE|MC_63.ENV)$/.test(operation));

/** What a model must tell, beyond the inputs, for `inputsUnder`. */
export function readConditions(execution: Execution): Term[] {
  return readsIn(execution).map(({ when }) => when);
}

function surroundingsUnder(execution: Execution, model: Model): Surroundings {
  const textsOf = (value: Sym | undefined): string[] => {
    const [datum] = (value && underModel(execution.universe, model, [value])) ?? [];
    return (datum?.kind === 'array' ? datum.items : [datum]).map((item) => (item?.kind === 'string' ? item.value : ''));
  };
  let [args, stdin] = [[] as string[], ''];
  const env = new Map<string, string>();
  for (const { operation, operands, value } of readsIn(execution).filter(({ when }) => model.holds(when))) {
    const [[name], texts] = [textsOf(operands[0]), textsOf(value)];
    const place = name === 'ARGC' ? Number(texts[0]) : Number(/^ARGV_([1-9]\d*)$/.exec(name)?.[1]);
    if (operation === '_args') args = texts;
    else if (operation === 'MC_59.READ_LINE') stdin += `${texts[0]}\n`;
    else if (operation === 'MC_56.READ') stdin += name === '/dev/stdin' ? texts[0] : '';
    else if (!/^ARG(C|V_\d+)$/.test(name)) env.set(name, texts[0]);
    else if (place <= MAX_ARGUMENTS) {
      while (args.length < place) args.push('');
      if (name !== 'ARGC') args[place - 1] = texts[0];
    }
  }
  return { args, stdin, env: [...env].filter(([, value]) => value !== '') };
}

export function inputsUnder(execution: Execution, model: Model): Inputs | undefined {
  const args = underModel(execution.universe, model, execution.inputs);
  return args && { args, surroundings: surroundingsUnder(execution, model) };
}

const EXACT: Partial<Record<string, (a: bigint, b: bigint) => bigint>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
};

function faultingOnSaturation(operation: Operation): Operation {
  const exact = EXACT[operation.name];
  if (exact === undefined) return operation;
  const run: Native = (a, b) => {
    const result = (operation.run as Native)(a, b);
    if (typeof result !== 'bigint') return result;
    const wanted = exact(BigInt(a as bigint), BigInt((b ?? 0) as bigint));
    if (wanted >= I64_MIN && wanted <= I64_MAX) return result;
    throw new Fault(
      'F_CONTRACT',
      `${SATURATES}: ${b === undefined ? `-(${a})` : `${a} ${operation.label} ${b}`} gives ${result}`,
    );
  };
  return Object.create(operation, { name: { value: `watched ${operation.name}` }, run: { value: run } }) as Operation;
}

/** The function in a copy of the program that faults where arithmetic saturates in one of these lines. */
export function watchingSaturation({ subject }: Context, { fn }: Unit, places: readonly Step[]): BirFunction {
  const { functions } = loadBir(subject.bir);
  for (const { index, body } of functions) {
    forEachInstruction(body, (instruction) => {
      const isWatched = places.some((place) => place.fn.index === index && place.line === instruction.line);
      if (isWatched && instruction.op === 'operate')
        Object.assign(instruction, { operation: faultingOnSaturation(instruction.operation) });
    });
  }
  return functions[fn.index];
}

export function isValid({ runner }: Context, { gate }: Unit, inputs: Inputs, steps: number): boolean {
  return runner.call(gate, inputs, steps).kind === 'output';
}

/** The fault of a run whose arguments are valid. */
export function faultOf(context: Context, unit: Unit, inputs: Inputs, steps: number, fn = unit.fn): Fault | undefined {
  if (!isValid(context, unit, inputs, steps)) return undefined;
  const outcome = context.runner.call(fn, inputs, steps);
  return outcome.kind === 'fault' ? outcome.fault : undefined;
}

export function counterexampleOf({ decl }: Unit, { args, surroundings }: Inputs, fault: Fault): Counterexample {
  const { file = '', line = 0 } = faultPlace(fault) ?? {};
  const { message } = fault;
  const unannotated = decl.params
    .filter(({ type }, at) => type === null && args[at].kind !== 'i64')
    .map(({ name }) => name.text);
  return {
    inputs: Object.fromEntries(decl.params.map(({ name }, at) => [name.text, sourceOf(args[at])])),
    ...(unannotated.length > 0 && { unannotated }),
    ...(surroundings.args.length > 0 && { args: [...surroundings.args] }),
    ...(surroundings.env.length > 0 && { env: Object.fromEntries(surroundings.env) }),
    ...(surroundings.stdin !== '' && { stdin: surroundings.stdin }),
    fault: { code: message.startsWith(SATURATES) ? null : fault.code, message, file, line },
  };
}
