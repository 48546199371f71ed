// Executes calls symbolically. The callee's gate, which is the checks of its parameter types and `requires`, is always
// executed. Its body is then either executed too ("followed"), or replaced by what is known of it: the VM's result for
// constant arguments, a trusted summary (library.ts), or its proved `ensures`. If none of these is possible and the
// callee may fail, the call is noted as not followed, which keeps the caller from being proved.
import { reachableFrom } from '../../vm/analysis/reach.js';
import { type BirFunction, forEachInstruction, type Instruction, writtenBy } from '../../vm/bir/program.js';
import { Kind } from '../../vm/values/kinds.js';
import { NO_SURROUNDINGS, SHORT_RUN } from '../runner.js';
import { and, anyOf, FALSE, implies, not, someBool, type Term, TRUE } from '../smt/term.js';
import { isExtern, isInLibrary } from '../subject.js';
import { constantsOf, lift } from '../values/concrete.js';
import { BOOL, type Form, includes, SCALAR } from '../values/form.js';
import { choose, type Fields, formOf, just, NOTHING, slotsOf, type Sym, UNIT } from '../values/symbolic.js';
import { canBeCaught, type Event, type FaultEvent, type Summary } from './events.js';
import { fork, Frame, type State } from './frame.js';
import { narrow, runBody } from './instructions.js';
import type { Trusted } from '../models/summary.js';
import { trustedResult } from './library.js';
import type { Machine } from './machine.js';
import { fingerprintOf } from './predicates.js';
import { endsRun } from './traits.js';

/** Nested calls that are followed. */
const MAX_DEPTH = 40;
const MAX_LIBRARY_NESTING = 3;

const FOREIGN_CALL = 'it calls a function value that could be any function';

/** Takes the runs that have passed the gate through the rest of the function. */
type Continuation = (frame: Frame, rest: readonly Instruction[], state: State) => void;

function gateLength({ context }: Machine, fn: BirFunction): number {
  const unit = context.subject.unitOf.get(fn);
  if (unit) return unit.gate.body.length;
  if (!isInLibrary(fn)) return 0;
  return fn.body.findIndex((instruction) => instruction.op !== 'check' || !instruction.what.startsWith('parameter '));
}

export function summarize(
  machine: Machine,
  fn: BirFunction,
  args: readonly Sym[],
  proceed: Continuation = follow,
): Summary {
  const frame = new Frame(machine, fn);
  const length = Math.max(gateLength(machine, fn), 0);
  machine.stack.push(frame);
  try {
    const start = { reach: TRUE, registers: fn.registers.map((_, at) => args[at] ?? UNIT) };
    const state = runBody(frame, fn.body.slice(0, length), start);
    const enters = state.reach;
    frame.isAtGate = false;
    if (enters !== FALSE) proceed(frame, fn.body.slice(length), state);
    const returned = frame.returned.filter(({ when }) => when !== FALSE);
    const result = returned
      .slice(0, -1)
      .reduceRight((rest, { when, value }) => choose(when, value, rest), returned.at(-1)?.value ?? NOTHING);
    return { events: frame.events, enters, returns: anyOf(returned.map(({ when }) => when)), result };
  } finally {
    machine.stack.pop();
  }
}

const follow: Continuation = (frame, rest, state) => {
  frame.returned.push({ when: runBody(frame, rest, state).reach, value: UNIT });
};

/** Any `OUTPUT` or `HALT` that a skipped body can reach may end the run. */
function noteLeaves({ fn: skipped, events, machine }: Frame, when: Term): void {
  for (const fn of machine.context.traits.of(skipped).mayEnd ? reachableFrom([skipped]) : []) {
    forEachInstruction(fn.body, ({ op, line }) => {
      if (endsRun(op)) events.push({ type: 'leave', when, op, step: { fn, line, isAtGate: false } });
    });
  }
}

/** Stands any value of `form` in for the body. What follows the body, which checks the result, is executed. */
function skipBody(frame: Frame, rest: readonly Instruction[], state: State, form: Form): void {
  const { machine } = frame;
  const { universe, context } = machine;
  if (!context.traits.of(frame.fn).isPure) machine.stdin = undefined;
  const decl = context.subject.unitOf.get(frame.fn)?.decl;
  frame.events.push({ type: 'loss', when: state.reach, cause: 'contract', step: frame.step, blame: machine.blame() });
  noteLeaves(frame, state.reach);
  frame.fault(state, 'other', someBool());
  const isChecked = decl?.kind === 'function' && (decl.returns !== null || decl.ensures.length > 0);
  // An `ensures` that calls its own function would be entered for ever.
  if (!isChecked || machine.depthOf(frame.fn) > 2) {
    return void frame.returned.push({ when: state.reach, value: universe.unknown(form) });
  }
  const at = rest.findIndex(({ op }) => op === 'block');
  const before = runBody(frame, rest.slice(0, at), state);
  forEachInstruction([rest[at]], (instruction) => {
    const register = writtenBy(instruction);
    if (register !== undefined) before.registers[register] = universe.unknown('any');
  });
  before.registers[rest[rest.length - 1].args[0] as number] = universe.unknown(form);
  follow(frame, rest.slice(at + 1), before);
}

/** A host answers for its result. Nobody has proved that the clauses which check it cannot fault themselves. */
function isHostsPromise({ machine }: Frame, { kind, trail: [, ...inner] }: FaultEvent): boolean {
  return (
    (kind === 'refinement' || kind === 'ensures') && !inner.some(({ fn }) => machine.context.subject.unitOf.has(fn))
  );
}

/** Drops the obligations that arise in `work`, because they are proved elsewhere. */
function excused(frame: Frame, work: () => void, covers: (event: FaultEvent) => boolean = () => true): void {
  const from = frame.events.length;
  work();
  const isExcused = (event: Event): boolean => event.type === 'fault' && event.kind !== 'other' && covers(event);
  frame.events.push(...frame.events.splice(from).filter((event) => !isExcused(event)));
}

function constantResult({ context, universe }: Machine, fn: BirFunction, args: readonly Sym[]): Sym | undefined {
  const { isPure, mayEnd } = context.traits.of(fn);
  const isNamed = isInLibrary(fn) || context.subject.unitOf.has(fn) || fn.params === 0;
  if (!isNamed || fn.captures > 0 || !isPure || mayEnd || context.traits.checksOverflow) return undefined;
  const constants = constantsOf(args);
  const outcome = constants && context.runner.call(fn, { args: constants, surroundings: NO_SURROUNDINGS }, SHORT_RUN);
  return outcome?.kind === 'output' && outcome.value ? lift(universe, outcome.value) : undefined;
}

/** Whether the result came from the VM or from what is trusted of the library. */
function takeShortcut(frame: Frame, state: State, args: readonly Sym[]): boolean {
  const { machine, fn } = frame;
  const constant = constantResult(machine, fn, args);
  const trusted: Trusted | undefined = constant
    ? { result: constant }
    : trustedResult(machine, fn, state.registers.slice(0, fn.params));
  if (trusted === undefined) return false;
  if (trusted.calls) {
    // Some one of its calls is examined, on a path that then leads nowhere.
    const { callee, argument, when } = trusted.calls;
    const isExamined = and(someBool(), when);
    applyValue(frame, fork(state, isExamined), callee, [argument]);
    state.reach = and(state.reach, not(isExamined));
  }
  frame.fault(state, 'other', trusted.raises ?? FALSE);
  frame.returned.push({ when: and(state.reach, trusted.fact ?? TRUE), value: trusted.result });
  return true;
}

function guessAnswer(frame: Frame, state: State): void {
  const { machine, fn } = frame;
  const results = machine.universe.resultsOf(fingerprintOf(fn), state.registers.slice(0, fn.params));
  // Only policies that are compared have predicates which are not proved. The kind says that no `try` catches it.
  if (!machine.context.proved.has(fn)) frame.fault(state, 'assert', results.holds('fails'));
  frame.fault(state, 'other', results.holds('raises'));
  frame.returned.push({ when: state.reach, value: results.value(BOOL) });
}

/** Whether the same arguments always give the same run. A function value could bring effects in. */
function isPureCall({ context }: Machine, fn: BirFunction, args: readonly Sym[]): boolean {
  const { isPure, hasPureCode } = context.traits.of(fn);
  return isPure || (hasPureCode && args.every((arg) => includes(SCALAR, formOf(arg))));
}

function enter(frame: Frame, rest: readonly Instruction[], state: State, args: readonly Sym[]): void {
  if (takeShortcut(frame, state, args)) return;
  const { machine, fn } = frame;
  const { context, strategy, stack } = machine;
  if (strategy.predicates?.has(fn)) return guessAnswer(frame, state);
  const unit = context.subject.unitOf.get(fn);
  if (unit && isExtern(unit))
    return excused(
      frame,
      () => skipBody(frame, rest, state, 'any'),
      (event) => isHostsPromise(frame, event),
    );
  const nesting = machine.depthOf(fn) - 1;
  const isAffordable = stack.length < MAX_DEPTH && machine.canAfford(fn.size);
  if (strategy.depth !== undefined) {
    if (isAffordable && nesting <= strategy.depth) follow(frame, rest, state);
    return;
  }
  if (fn === machine.root) {
    frame.events.push({ type: 'induction', when: state.reach, args: state.registers.slice(0, fn.params) });
    return excused(frame, () => skipBody(frame, rest, state, machine.supposeResult()));
  }
  // A library function that is entered again, as `any` in a closure of `any`, is not recursive itself.
  const canFollow = isAffordable && nesting <= (isInLibrary(fn) ? MAX_LIBRARY_NESTING : 0);
  const provedResult = context.proved.get(fn);
  if (provedResult) {
    const { decl } = context.subject.unitOf.get(fn) ?? {};
    const byContract = strategy.usesContracts && decl?.kind === 'function' && decl.ensures.length > 0;
    return excused(frame, () =>
      canFollow && !byContract ? follow(frame, rest, state) : skipBody(frame, rest, state, provedResult),
    );
  }
  if (canFollow) return follow(frame, rest, state);
  const why = nesting > 0 ? 'is recursive and not proved' : 'is too large to follow';
  if (context.traits.of(fn).mayFail) frame.report(state, 'unfollowed', TRUE, `\`${fn.name}\` ${why}`);
  skipBody(frame, rest, state, 'any');
}

export function summaryOfCall(machine: Machine, fn: BirFunction, args: readonly Sym[]): Summary {
  const work = (): Summary => {
    // Only a `requires` or a refinement that leads back to itself gets here.
    if (machine.stack.length > 2 * MAX_DEPTH) machine.spend(Infinity);
    return summarize(machine, fn, args, (frame, rest, state) => enter(frame, rest, state, args));
  };
  if (!isPureCall(machine, fn, args)) return work();
  let isNew = false;
  const summary = machine.universe.once(`@${fn.symbol} ${machine.mayGuess} ${machine.flipped?.key}`, args, () => {
    isNew = true;
    return work();
  });
  // A function value from outside may have effects that this program lacks.
  return isNew || !summary.events.some((event) => event.type === 'fault' && event.text === FOREIGN_CALL)
    ? summary
    : work();
}

/** `args` ends with the captures. */
export function call(frame: Frame, state: State, fn: BirFunction, args: readonly Sym[]): Sym {
  const { events, returns, result } = summaryOfCall(frame.machine, fn, args);
  frame.machine.spend(events.length >> 2);
  const harmless: Term[] = [];
  for (const event of events) {
    if (event.type !== 'fault') frame.events.push({ ...event, when: and(state.reach, event.when) });
    else if (event.kind === 'other' || (canBeCaught(event.kind) && frame.attempts.length > 0))
      harmless.push(event.when);
    else if (event.when !== FALSE || event.trail.length < 4)
      frame.report(state, event.kind, event.when, event.text, event.trail);
  }
  frame.report(state, 'other', anyOf(harmless));
  state.reach = and(state.reach, returns);
  return result;
}

export function applyValue(frame: Frame, state: State, callee: Sym, args: readonly Sym[]): Sym {
  return narrow(frame, state, callee, (is, when) => {
    const branch = fork(state, when);
    let result: Sym;
    if (is.kind === 'record' && is.shape.fn?.params === args.length) {
      result = call(frame, branch, is.shape.fn, [...args, ...slotsOf(is)]);
    } else if (is.kind === 'foreign' && is.mask === Kind.function) {
      frame.report(branch, 'unfollowed', TRUE, FOREIGN_CALL);
      frame.fault(branch, 'other', someBool());
      result = frame.machine.universe.unknown('any');
    } else return undefined;
    state.reach = when === TRUE ? branch.reach : and(state.reach, implies(when, branch.reach));
    return result;
  });
}

const asBuilt = new WeakMap<Fields, Sym>();

/** A struct or variant exists only if it has passed the refinements of its fields. */
export function assumeValid(machine: Machine, state: State, is: Fields, when: Term): void {
  const { validator } = is.shape;
  if (
    !is.isGiven ||
    validator === null ||
    machine.depthOf(validator) > 0 ||
    !machine.context.traits.of(validator).isPure
  )
    return;
  if (!asBuilt.has(is)) asBuilt.set(is, just({ ...is, isGiven: false }));
  const { returns } = machine.aside(() => summaryOfCall(machine, validator, [asBuilt.get(is) as Sym]));
  state.reach = and(state.reach, implies(when, returns));
}
