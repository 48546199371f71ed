// Executes a function or the circuit symbolically: once, with unknowns in place of its inputs, so that the one
// execution stands for all runs on valid inputs.
//
// Every value is a formula over those unknowns. Both sides of a branch are executed, each under its condition, and are
// merged where they meet again (frame.ts). Nothing is decided here. The execution only collects events (events.ts),
// such as "this division faults", each with the condition under which a run gets there. The solver is asked later
// whether that condition can hold.
//
// A recursive call is not followed when proving. It is supposed to return a value of some form (values/form.ts), at
// first the empty one. If the function then turns out to return more than that, the form is widened and the function is
// executed again.
import { reachableFrom } from '../../vm/analysis/reach.js';
import type { BirFunction } from '../../vm/bir/program.js';
import { Kind } from '../../vm/values/kinds.js';
import { inputForms } from '../inputs.js';
import { withEffort } from '../smt/effort.js';
import { and, below, int, someInt, type Term, TRUE } from '../smt/term.js';
import type { Unit } from '../subject.js';
import type { Common } from '../values/common.js';
import { type Form, includes, join, JSON_VALUE } from '../values/form.js';
import { formOf, slotsOf, type Sym } from '../values/symbolic.js';
import type { Universe } from '../values/universe.js';
import { assumeValid, summarize } from './calls.js';
import type { Event, Summary } from './events.js';
import type { State } from './frame.js';
import { type Context, EXECUTION_EFFORT, Machine, type Strategy } from './machine.js';

const MAX_WIDENINGS = 3;

export interface Execution extends Summary {
  readonly universe: Universe;
  readonly inputs: readonly Sym[];
  readonly inexact: Machine['inexact'];
  readonly supposedFields: ReadonlySet<string>;
  readonly resultForm: Form;
  /** Whether it rests on the form that was supposed of the function's own result. */
  readonly isSupposing: boolean;
  /** Goes into every query: the structs among the inputs keep their refinements. */
  readonly valid: Term;
  /** For tests: the runs on the same inputs when the comparison at the edge `flipped` gives the opposite answer. */
  readonly mutant: { readonly flipped: Term; readonly summary: Summary } | undefined;
}

/** For a circuit that is compared with another: the input that they share, and what this one makes of it. */
export interface SharedInput {
  readonly common: Common;
  give(machine: Machine): Sym[];
}

/** Reading a field assumes the same. This is for the parts that are never read, so that a model can be replayed. */
function assumeValidInput(machine: Machine, state: State, value: Sym, when: Term, depth: number): void {
  if (depth === 0 || value.form === 'any') return;
  for (const option of value.options) {
    const { is } = option;
    const inner = (part: Sym, exists = TRUE): void =>
      assumeValidInput(machine, state, part, and(when, option.when, exists), depth - 1);
    if (is.kind === 'record') {
      assumeValid(machine, state, is, and(when, option.when));
      for (const part of slotsOf(is)) inner(part);
    } else if (is.kind === 'array' || is.kind === 'tuple') {
      for (let at = 0; at < 4; at++) inner(is.at(int(at)), below(int(at), is.length));
    }
  }
}

function closuresIn(form: Form, found: Set<BirFunction | null>): Set<BirFunction | null> {
  if (form === 'any') return found.add(null);
  for (const variant of form === JSON_VALUE ? [] : form) {
    if (variant.kind === 'array') closuresIn(variant.element, found);
    else if (variant.kind === 'map') closuresIn(variant.value, found);
    else if (variant.kind === 'foreign') found.add(null);
    else if ('parts' in variant) {
      if (variant.kind === 'record' && variant.shape.kind === Kind.function) found.add(variant.shape.fn);
      else if (variant.parts === null) found.add(null);
      for (const part of variant.parts ?? []) closuresIn(part, found);
    }
  }
  return found;
}

/** A closure is examined where it is called. One that is handed back could be called with anything, out of sight. */
function escapes({ context, root }: Machine, { returns }: Summary, resultForm: Form): Event[] {
  const returned = closuresIn(resultForm, new Set());
  const isOwnClosure = (fn: BirFunction): boolean => fn.name === `${root.name}.closure`;
  return [...reachableFrom([root])]
    .filter((fn) => isOwnClosure(fn) && (returned.has(fn) || returned.has(null)) && context.traits.of(fn).mayFail)
    .map((fn) => ({
      type: 'fault',
      kind: 'unfollowed',
      when: returns,
      text: 'the closure may be returned, and called with anything; a named function with a contract can be proved',
      trail: [{ fn: root, line: fn.line, isAtGate: false }],
    }));
}

function mutantOf(machine: Machine, inputs: readonly Sym[]): Execution['mutant'] {
  const flipped = (machine.flipped = someInt(0n, 2n ** 32n));
  const summary = withEffort(EXECUTION_EFFORT, () => summarize(machine, machine.root, inputs));
  return summary && { flipped, summary };
}

function executeOnce(
  context: Context,
  unit: Unit,
  strategy: Strategy,
  supposed: Form,
  shared?: SharedInput,
): Execution {
  const machine = new Machine(context, strategy, unit.fn, supposed, shared?.common);
  const { universe } = machine;
  const inputs = shared?.give(machine) ?? inputForms(unit).map((form) => universe.unknown(form));
  machine.inputs = inputs;
  const given: State = { reach: TRUE, registers: [] };
  const hasRefinements = [...unit.fn.program.shapes.values()].some(({ validator }) => validator !== null);
  for (const input of hasRefinements ? inputs : []) assumeValidInput(machine, given, input, TRUE, 3);
  const summary = summarize(machine, unit.fn, inputs);
  const resultForm = formOf(summary.result);
  const events = [...summary.events, ...escapes(machine, summary, resultForm)];
  return {
    ...summary,
    events,
    universe,
    inputs,
    inexact: machine.inexact,
    supposedFields: machine.supposedFields,
    resultForm,
    valid: given.reach,
    mutant: strategy.notesTests ? mutantOf(machine, inputs) : undefined,
    isSupposing: machine.finish(),
  };
}

/** Undefined if the function is too large. */
export function execute(context: Context, unit: Unit, strategy: Strategy, shared?: SharedInput): Execution | undefined {
  // What a recursive call returns is widened until the function returns nothing else.
  for (let supposed: Form = [], tries = 0; ; tries++) {
    const form: Form = supposed;
    const execution: Execution | undefined = withEffort(EXECUTION_EFFORT, () =>
      executeOnce(context, unit, strategy, form, shared),
    );
    if (!execution?.isSupposing || includes(supposed, execution.resultForm)) return execution;
    supposed = tries < MAX_WIDENINGS ? join(supposed, execution.resultForm) : 'any';
  }
}
