// Finds the inputs worth testing: one for each path, each fault, and each side of each boundary.
import { I64_MAX, I64_MIN } from '../../vm/values/integer.js';
import type { Examination } from '../examination.js';
import type { Execution } from '../execute/execution.js';
import type { Summary } from '../execute/events.js';
import { withEffort } from '../smt/effort.js';
import { EXECUTION_EFFORT, type Strategy } from '../execute/machine.js';
import { inputsUnder, readConditions } from '../replay.js';
import type { Inputs } from '../runner.js';
import { faultsIn } from '../sites.js';
import type { Model } from '../smt/model.js';
import { allOf, and, anyOf, FALSE, int, ite, not, same, type Term, TRUE } from '../smt/term.js';
import { type Case, choose, satisfies, slotsOf, type Sym } from '../values/symbolic.js';

const EXPLORING: Strategy = { usesContracts: false, guesses: false, depth: 3, notesTests: true };

/** For one function. Paths multiply, so past this many only branches that no path took get a case. */
export const MAX_PATHS = 48;
const MAX_GOALS = 160;

/** For one question, and the number of unanswered ones after which a function gets no more. */
const MILLISECONDS = 4000;
const MAX_UNANSWERED = 3;

/** The longest string or array that is searched exactly. */
const BOUND = 32;

export interface Found {
  readonly purpose: string;
  readonly line?: number;
  readonly inputs: Inputs;
}

interface Goal {
  readonly purpose: string;
  readonly line?: number;
  readonly when: Term;
  /** Tried first: a run in which a slip at this boundary would show in the result. */
  readonly telling?: Term;
}

function typeBoundaries(value: Sym, depth = 0): Term[] {
  const has = (test: (is: Case) => Term): Term => satisfies(value, test);
  const { only } = value;
  return [
    ...[0n, 1n, -1n, I64_MAX, I64_MIN].map((n) => has((is) => (is.kind === 'i64' ? same(is.term, int(n)) : FALSE))),
    ...[0, 1, 3].map((n) => has((is) => (value.form !== 'any' && 'length' in is ? same(is.length, int(n)) : FALSE))),
    ...(only?.kind === 'bool' ? [only.term, not(only.term)] : []),
    ...(only?.kind === 'string' ? [and(same(only.length, int(2)), same(only.at(int(0)), int(0x1f600)))] : []),
    ...(only?.kind === 'record' && depth < 2 ? slotsOf(only).flatMap((part) => typeBoundaries(part, depth + 1)) : []),
  ];
}

function outcomeOf({ events, returns, result }: Summary): { ends: Term; value: Sym } {
  const ends = events.filter((event) => event.type === 'end');
  return {
    ends: anyOf([returns, ...ends.map(({ when }) => when)]),
    value: ends.reduce((rest, { when, value }) => choose(when, value, rest), result),
  };
}

/** The condition that the mutant's run differs from the real one. */
function differenceOf(execution: Execution): Term {
  if (execution.mutant === undefined) return FALSE;
  const [real, other] = [execution, execution.mutant.summary].map(outcomeOf);
  const isAlike = withEffort(EXECUTION_EFFORT, () => execution.universe.equal(real.value, other.value)) ?? TRUE;
  return ite(real.ends, not(and(other.ends, isAlike)), other.ends);
}

function goalsOf(execution: Execution): Goal[] {
  const { events, inputs, enters, mutant } = execution;
  const differs = differenceOf(execution);
  const telling = (id: number): Term => (mutant ? and(same(mutant.flipped, int(id)), differs) : FALSE);
  const ofGate = events
    .filter((event) => event.type === 'fault')
    .filter(({ kind, trail }) => kind !== 'other' && trail[0].isAtGate);
  const goals: Goal[] = [
    ...[...faultsIn(events), ...ofGate].map(({ when, trail }) => ({ purpose: 'fault', line: trail[0].line, when })),
    ...events.flatMap((event) =>
      event.type === 'edge'
        ? { purpose: 'boundary', line: event.step.line, when: event.when, telling: telling(event.id) }
        : [],
    ),
    ...inputs
      .flatMap((input) => typeBoundaries(input))
      .map((when) => ({ purpose: 'type boundary', when: and(enters, when) })),
  ];
  const distinct = [...new Map(goals.map((goal) => [`${goal.when.key} ${goal.telling?.key}`, goal])).values()].filter(
    ({ when }) => when !== FALSE,
  );
  // Unrolled loops repeat their lines, so each line gets its turn before any gets a further one.
  const turns = new Map<string, number>();
  const ranked = distinct.map((goal) => {
    const place = `${goal.purpose} ${goal.line}`;
    turns.set(place, (turns.get(place) ?? 0) + 1);
    return { goal, turn: turns.get(place) as number };
  });
  return ranked.sort((a, b) => a.turn - b.turn).map(({ goal }) => goal);
}

class Explorer {
  readonly found: Found[] = [];
  unanswered = 0;

  constructor(
    private readonly examination: Examination,
    private readonly execution: Execution,
  ) {}

  async reach({ purpose, line, when }: Goal, watched: readonly Term[] = []): Promise<Model | undefined> {
    if (this.unanswered >= MAX_UNANSWERED) return undefined;
    const { execution } = this;
    const query = {
      goal: when,
      milliseconds: MILLISECONDS,
      bound: BOUND,
      readable: true,
      watched: [...watched, ...readConditions(execution)],
    };
    const result = await this.examination.ask(execution, query);
    if (result.verdict === 'unknown') this.unanswered++;
    if (result.verdict !== 'sat') return undefined;
    const inputs = inputsUnder(execution, result.model);
    if (inputs) this.found.push({ purpose, line, inputs });
    return result.model;
  }

  /** Whether there are no more paths than were found. `typed` keeps out the paths that differ in a type fault only. */
  async walkPaths(typed: Term): Promise<boolean> {
    const branches = [
      ...new Set(this.execution.events.filter(({ type }) => type === 'branch').map(({ when }) => when)),
    ];
    const untaken = new Set(branches);
    let remaining = typed;
    for (let count = 0; count < 2 * MAX_PATHS; count++) {
      const when = count < MAX_PATHS ? remaining : and(typed, anyOf([...untaken]));
      const model = await this.reach({ purpose: 'path', when }, branches);
      if (model === undefined) return count < MAX_PATHS;
      for (const branch of branches) if (model.holds(branch)) untaken.delete(branch);
      remaining = and(remaining, not(allOf(branches.map((branch) => (model.holds(branch) ? branch : not(branch))))));
    }
    return false;
  }
}

export async function findInputs(examination: Examination): Promise<{ found: Found[]; isComplete: boolean }> {
  const execution = examination.by(EXPLORING);
  if (execution === undefined) return { found: [], isComplete: false };
  const { events, enters, returns, inputs } = execution;
  const explorer = new Explorer(examination, execution);
  const isPlausible = (is: Case): Term => (['foreign', 'f64', 'bool'].includes(is.kind) ? FALSE : TRUE);
  const plausible = allOf(inputs.filter(({ form }) => form === 'any').map((input) => satisfies(input, isPlausible)));
  const ends = events.filter(({ type }) => type === 'end').map(({ when }) => when);
  const hasAllPaths = await explorer.walkPaths(and(plausible, enters, anyOf([returns, ...ends])));
  const goals = goalsOf(execution);
  for (const { telling = FALSE, ...goal } of goals.slice(0, MAX_GOALS)) {
    const when = and(plausible, goal.when);
    if (!(await explorer.reach({ ...goal, when: and(when, telling) }))) await explorer.reach({ ...goal, when });
  }
  return { found: explorer.found, isComplete: hasAllPaths && goals.length <= MAX_GOALS && explorer.unanswered === 0 };
}
