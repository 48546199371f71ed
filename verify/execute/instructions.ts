// Executes BIR instructions symbolically, each on a `State` that stands for all the runs that reach it.
import type { Assignment, Construct, Instruction } from '../../vm/bir/program.js';
import { STANDARD_INPUT } from '../../vm/io/descriptors.js';
import type { Operation } from '../../vm/operations/operation.js';
import { operationNamed } from '../../vm/operations/table.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import { unitsOf } from '../../vm/values/text.js';
import type { Type } from '../../vm/values/type.js';
import type { Str } from '../../vm/values/value.js';
import { type Applied, applyOperation, isModelled } from '../operations/apply.js';
import { conform } from '../operations/conform.js';
import { caseOf } from '../operations/operation.js';
import { isInLibrary } from '../subject.js';
import {
  allOf,
  and,
  anyOf,
  below,
  bool,
  FALSE,
  implies,
  int,
  not,
  plus,
  same,
  someBool,
  type Term,
  TRUE,
} from '../smt/term.js';
import { includes, SCALAR, STRING } from '../values/form.js';
import { tableFrom } from '../values/maps.js';
import type { Whole } from '../values/numbers.js';
import {
  array,
  boolean,
  type Case,
  fields,
  formOf,
  gather,
  guarded,
  just,
  satisfies,
  Sym,
  tuple,
} from '../values/symbolic.js';
import { knownText } from '../values/texts.js';
import { applyValue, assumeValid, call } from './calls.js';
import { contractOf } from './events.js';
import { fork, type Frame, merge, type State } from './frame.js';
import type { Machine } from './machine.js';
import { runLoop } from './loops.js';
import { endsRun } from './traits.js';
import { isMeantForStruct } from './untyped.js';

export function runBody(frame: Frame, body: readonly Instruction[], start: State): State {
  let state = start;
  for (const instruction of body) {
    if (state.reach === FALSE) break;
    frame.machine.spend(1 + (state.registers.length >> 8));
    frame.line = instruction.line;
    state =
      'body' in instruction
        ? frame.collect(runConstruct(frame, instruction, state), instruction, 'exit')
        : runPlain(frame, instruction, state);
  }
  return state;
}

function runPlain(frame: Frame, instruction: Exclude<Instruction, Construct>, state: State): State {
  const args = instruction.args.map((operand) => frame.read(state, operand));
  if ('target' in instruction) {
    state.registers[instruction.target] = compute(frame, instruction, args, state);
    return state;
  }
  if (endsRun(instruction.op))
    frame.events.push({ type: 'leave', when: state.reach, step: frame.step, op: instruction.op, value: args[0] });
  const isEnd = endsRun(instruction.op) || instruction.op === 'throw';
  if (isEnd && frame.machine.strategy.notesTests) frame.events.push({ type: 'end', when: state.reach, value: args[0] });
  if ('construct' in instruction) frame.wait(state, instruction.construct, instruction.op);
  else if (instruction.op === 'return') frame.returned.push({ when: state.reach, value: args[0] });
  else if (instruction.op === 'fail') breakContract(frame, instruction, state, TRUE);
  else if (instruction.op === 'throw' || instruction.op === 'unmatched') frame.report(state, 'other', TRUE);
  else if (instruction.op === 'halt')
    frame.report(state, 'other', not(frame.machine.universe.mayHaveForm(args[0], [{ kind: 'i64' }, { kind: 'bool' }])));
  else instruction.op satisfies 'output' | 'status';
  return fork(state, FALSE);
}

export function messageOf({ args: [message] }: Instruction): string {
  return typeof message === 'object' ? unitsOf(message.value as Str) : '';
}

function breakContract(frame: Frame, failure: Instruction, state: State, condition: Term): void {
  const message = messageOf(failure);
  frame.line = failure.line;
  frame.fault(state, contractOf(message).kind, condition, message);
}

function runConstruct(frame: Frame, construct: Construct, state: State): State {
  if (construct.op === 'block') return runBody(frame, construct.body, state);
  if (construct.op === 'try') {
    frame.attempts.push(construct);
    const finished = runBody(frame, construct.body, state);
    frame.attempts.pop();
    const caught = frame.collect(fork(finished, FALSE), construct, 'catch');
    caught.registers[construct.message] = frame.machine.universe.unknown(STRING);
    return merge(runBody(frame, construct.handler, caught), finished);
  }
  if (construct.op !== 'if') return runLoop(frame, construct, state);
  const truth = operate(frame, operationNamed('truth'), [frame.read(state, construct.args[0])], state);
  if (state.reach === FALSE) return state;
  const { term: holds } = caseOf<Whole>(truth);
  // A contract is noted even where it cannot fail, so that it is reported as proved.
  if (construct.body.length === 0 && construct.otherwise[0]?.op === 'fail') {
    breakContract(frame, construct.otherwise[0], state, not(holds));
    return state;
  }
  const [yes, no] = [fork(state, holds), fork(state, not(holds))];
  if (frame.machine.strategy.notesTests && holds.id !== 0 && !isInLibrary(frame.fn))
    frame.events.push({ type: 'branch', when: yes.reach }, { type: 'branch', when: no.reach });
  return merge(runBody(frame, construct.body, yes), runBody(frame, construct.otherwise, no), holds);
}

/** Gives the result, or its opposite at the edge that is flipped. */
function noteEdges(frame: Frame, state: State, place: string, { edges, result }: Applied): Sym {
  const { machine, fn, line } = frame;
  const flips: Term[] = [];
  for (const { when, value, limit } of edges) {
    for (const distance of [0, -1, 1]) {
      const id = machine.idOfEdge(`${fn.index} ${line} ${place} ${distance}`);
      const isThere = and(when, same(value, plus(limit, int(distance))));
      frame.events.push({ type: 'edge', when: and(state.reach, isThere), step: frame.step, id });
      if (machine.flipped) flips.push(and(same(machine.flipped, int(id)), isThere));
    }
  }
  return flips.length > 0 && result.only?.kind === 'bool' ? boolean(same(result.only.term, not(anyOf(flips)))) : result;
}

/** The first read gives the input that two compared programs share, if it reads all of it. */
function takeStdin(machine: Machine, { name }: Operation, [path]: readonly Sym[]): Sym | undefined {
  const { stdin } = machine;
  machine.stdin = undefined;
  return name === 'MC_56.READ' && path.only?.kind === 'string' && path.only.known === STANDARD_INPUT
    ? stdin
    : undefined;
}

function operate(frame: Frame, operation: Operation, operands: readonly Sym[], state: State, target?: number): Sym {
  const { universe, context, strategy } = frame.machine;
  const given = operation.effects.includes('stdin') ? takeStdin(frame.machine, operation, operands) : undefined;
  if (given) return given;
  // A task is one such operation, and its function may end the run.
  if (!isModelled(operation) && operands.some((operand) => !includes(SCALAR, formOf(operand))))
    frame.report(
      state,
      'unfollowed',
      TRUE,
      `\`${operation.label}\` at line ${frame.line} is not modelled, and may call a function that it is given: call that directly`,
    );
  const applied = applyOperation(universe, context.runner, operation, operands);
  const { result, mishaps, facts } = applied;
  const shown =
    strategy.notesTests && !isInLibrary(frame.fn)
      ? noteEdges(frame, state, `${operation.name} ${target}`, applied)
      : result;
  for (const [kind, when] of mishaps) {
    if (kind !== 'overflow') frame.fault(state, kind, when);
    else if (context.traits.checksOverflow) frame.report(state, kind, when);
  }
  state.reach = and(state.reach, allOf(facts));
  if (operation.effects.length > 0)
    frame.events.push({ type: 'read', when: state.reach, operation: operation.name, operands, value: result });
  return shown;
}

/** What `take` makes of each option. The runs in which it gives nothing raise F_TYPE. */
export function narrow(frame: Frame, state: State, value: Sym, take: (is: Case, when: Term) => Sym | undefined): Sym {
  const taken = new Map(value.options.map(({ when, is }) => [is, take(is, when)]));
  frame.fault(state, 'other', not(satisfies(value, (is) => bool(taken.get(is) !== undefined))));
  const fitting = value.options.filter(({ is }) => taken.get(is));
  const results = fitting.map(({ is }) => taken.get(is) as Sym);
  return results.length === 1
    ? results[0]
    : new Sym(() => gather(results.flatMap((result, at) => guarded(fitting[at].when, result))));
}

function check(frame: Frame, state: State, value: Sym, type: Type): Sym {
  const conformed = conform(frame.machine.universe, value, type);
  frame.fault(state, 'other', not(conformed.fits));
  return conformed.value;
}

const INDEX = operationNamed('index');

/** A field by its name, or a part by its place. */
function takePart(frame: Frame, state: State, value: Sym, which: string | number): Sym {
  const { universe } = frame.machine;
  return narrow(frame, state, value, (is, when) => {
    if (is.kind === 'record' && is.shape.fn === null) {
      const place = typeof which === 'number' ? which : is.shape.fieldNames.indexOf(which);
      if (place < 0 || place >= is.shape.size) return undefined;
      assumeValid(frame.machine, state, is, when);
      return is.part(place);
    }
    if (is.kind === 'map' && typeof which === 'string') {
      const operands = [just(is), just(knownText(which))];
      if (isMeantForStruct(frame.machine, value, is, which)) {
        frame.machine.supposedFields.add(which);
        const { result, mishaps, facts } = applyOperation(universe, frame.machine.context.runner, INDEX, operands);
        for (const [, happens] of mishaps) frame.fault(state, 'other', and(when, happens));
        state.reach = and(state.reach, implies(when, allOf(facts)));
        return result;
      }
      const branch = fork(state, when);
      const entry = operate(frame, INDEX, operands, branch);
      state.reach = and(state.reach, implies(when, branch.reach));
      return entry;
    }
    if (is.kind === 'tuple' && typeof which === 'number') {
      frame.fault(state, 'other', and(when, not(below(int(which), is.length))));
      return is.at(int(which));
    }
    if (is.kind !== 'foreign' || is.mask === Kind.function) return undefined;
    const [isMissing, part] = universe.once(
      `part ${which}`,
      [value],
      () => [someBool(), universe.unknown('any')] as const,
    );
    frame.fault(state, 'other', and(when, isMissing));
    return part;
  });
}

function hasShape(is: Case, shape: Shape): Term {
  if (shape.kind === Kind.tuple) return is.kind === 'tuple' ? same(is.length, int(shape.size)) : FALSE;
  return bool(is.kind === 'record' && is.shape === shape);
}

function build(frame: Frame, state: State, shape: Shape, args: readonly Sym[]): Sym {
  if (shape.kind === Kind.tuple) return tuple(args);
  const parts = args.map((arg, at) => (shape.fieldTypes[at] ? check(frame, state, arg, shape.fieldTypes[at]) : arg));
  return fields(shape, parts);
}

function compute(frame: Frame, instruction: Assignment, args: Sym[], state: State): Sym {
  const asKey = (key: Sym): Sym =>
    narrow(frame, state, key, (is) => (is.kind === 'i64' || is.kind === 'string' ? just(is) : undefined));
  switch (instruction.op) {
    case 'move':
      return args[0];
    case 'array':
      return array(args);
    case 'map':
      return tableFrom(
        frame.machine.universe,
        args.map((arg, at) => (at % 2 === 0 ? asKey(arg) : arg)),
      );
    case 'operate':
      return operate(frame, instruction.operation, args, state, instruction.target);
    case 'record':
      return build(frame, state, instruction.shape, args);
    case 'is':
      return boolean(satisfies(args[0], (is) => hasShape(is, instruction.shape)));
    case 'field':
      return takePart(frame, state, args[0], instruction.name);
    case 'part':
      return takePart(frame, state, args[0], instruction.index);
    case 'check':
      return check(frame, state, args[0], instruction.type);
    case 'apply':
      return applyValue(frame, state, args[0], args.slice(1));
    case 'call':
    case 'once':
      return call(frame, state, instruction.callee, args);
  }
}
