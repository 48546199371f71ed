// Finds the inputs worth testing: one for each path, each fault, and each side of each boundary.
//
// The effort for one function is bounded, so the most telling questions come first: branches, then faults and
// boundaries, then the other paths. Each is first asked of short strings and arrays, which is far cheaper.
import { I64_MAX, I64_MIN } from '../../vm/values/integer.js';
import { Examination, type Prover } from '../examination.js';
import type { Execution } from '../execute/execution.js';
import type { Summary } from '../execute/events.js';
import { TOO_LARGE, withEffort } from '../smt/effort.js';
import { EXECUTION_EFFORT, type Strategy } from '../execute/machine.js';
import { inputsUnder, readConditions } from '../replay.js';
import type { Inputs } from '../runner.js';
import { faultsIn } from '../sites.js';
import { MATCHINGS } from '../smt/instances.js';
import type { Model } from '../smt/model.js';
import type { Solver } from '../smt/solver.js';
import { allOf, and, anyOf, FALSE, int, ite, not, same, type Term, TRUE } from '../smt/term.js';
import type { Unit } from '../subject.js';
import { type Case, choose, satisfies, slotsOf, type Sym } from '../values/symbolic.js';

const EXPLORING: Strategy = { usesContracts: false, guesses: false, depth: 3, notesTests: true };

/** For one function. */
const MAX_PATHS = 48;
const MAX_GOALS = 160;

/** Characters of one question and of all for one function, and the least that one counts for. Unlike time, these are the same on every machine. */
const MAX_QUESTION = 400_000;
const BUDGET = 2_500_000;
const LEAST_COST = 5000;

/** For one question, and the number of unanswered ones after which a function gets no more. */
const MILLISECONDS = 4000;
const MAX_UNANSWERED = 3;

/** The longest string or array that is searched exactly, at first and at last. */
const NARROW = 3;
const WIDE = 32;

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
  readonly examination: Examination;
  /** Whether every question was answered. */
  isComplete = true;
  private unanswered = 0;
  private left = BUDGET;
  /** Set once even a narrow bound made too large a question, as comparing untyped values does. A model is then a guess. */
  private isUnbounded = false;

  constructor(prover: Prover, unit: Unit) {
    const solver: Solver = async (question) => {
      const size = question.script.length;
      this.left -= size > MAX_QUESTION ? MAX_QUESTION / 2 : Math.max(LEAST_COST, size);
      if (size > MAX_QUESTION) return { verdict: 'unknown', reason: TOO_LARGE };
      const answer = await prover.solver(question);
      if (answer.verdict === 'unknown') this.unanswered++;
      return answer;
    };
    this.examination = new Examination({ ...prover, solver }, unit);
  }

  /** `wider`: longer strings or arrays might reach it. */
  async reach(
    { purpose, line, when }: Goal,
    bound: number,
    watched: readonly Term[] = [],
  ): Promise<Model | 'wider' | undefined> {
    if (when === FALSE) return undefined;
    const execution = this.examination.by(EXPLORING) as Execution;
    const query = {
      goal: when,
      milliseconds: MILLISECONDS,
      ...(this.isUnbounded ? { matching: MATCHINGS[0] } : { bound }),
      readable: true,
      watched: [...watched, ...readConditions(execution)],
    };
    const isSpent = this.left <= 0 || this.unanswered >= MAX_UNANSWERED;
    const result = isSpent ? undefined : await this.examination.ask(execution, query);
    if (result?.verdict === 'unknown' && result.reason === TOO_LARGE && bound === NARROW && !this.isUnbounded) {
      [this.isUnbounded, this.isComplete] = [true, false];
      return this.reach({ purpose, line, when }, bound, watched);
    }
    if (result?.verdict === 'unsat') return result.isExact || this.isUnbounded || bound === WIDE ? undefined : 'wider';
    if (result?.verdict !== 'sat') return void (this.isComplete = false);
    const inputs = inputsUnder(execution, result.model);
    if (inputs) this.found.push({ purpose, line, inputs });
    return result.model;
  }

  /** Gives the goals that longer inputs might reach, or reach in a more telling way. */
  async reachAll(goals: readonly Goal[], bound: number): Promise<Goal[]> {
    const open: Goal[] = [];
    for (const goal of goals) {
      const telling = await this.reach({ ...goal, when: and(goal.when, goal.telling ?? FALSE) }, bound);
      const plain = typeof telling === 'object' ? undefined : await this.reach(goal, bound);
      if (plain === 'wider') open.push(goal);
      else if (telling === 'wider' && plain)
        open.push({ ...goal, when: and(goal.when, goal.telling ?? FALSE), telling: FALSE });
    }
    return open;
  }
}

/** Asks for one path after another. */
class Paths {
  private readonly branches: Term[];
  private readonly untaken: Set<Term>;
  private count = 0;

  /** `remaining` holds of the runs whose path has no input yet. */
  constructor(
    private readonly explorer: Explorer,
    { events }: Execution,
    private remaining: Term,
  ) {
    this.branches = [...new Set(events.filter(({ type }) => type === 'branch').map(({ when }) => when))];
    this.untaken = new Set(this.branches);
  }

  /** Until `wanted` holds of no further path. Gives whether longer inputs might have more. */
  private async walk(wanted: () => Term, bound: number, limit: number): Promise<boolean> {
    const { explorer, branches } = this;
    for (; this.count < limit; this.count++) {
      const model = await explorer.reach({ purpose: 'path', when: and(this.remaining, wanted()) }, bound, branches);
      if (typeof model !== 'object') return model === 'wider';
      for (const branch of branches) if (model.holds(branch)) this.untaken.delete(branch);
      const path = allOf(branches.map((branch) => (model.holds(branch) ? branch : not(branch))));
      this.remaining = and(this.remaining, not(path));
    }
    explorer.isComplete = false;
    return false;
  }

  async takeEachBranch(): Promise<void> {
    const isNew = (): Term => (this.count === 0 ? TRUE : anyOf([...this.untaken]));
    if (await this.walk(isNew, NARROW, 2 * MAX_PATHS)) await this.walk(isNew, WIDE, 2 * MAX_PATHS);
  }

  takeTheRest(bound: number): Promise<boolean> {
    return this.walk(() => TRUE, bound, MAX_PATHS);
  }
}

export async function findInputs(prover: Prover, unit: Unit): Promise<{ found: Found[]; isComplete: boolean }> {
  const explorer = new Explorer(prover, unit);
  const execution = explorer.examination.by(EXPLORING);
  if (execution === undefined) return { found: [], isComplete: false };
  const { events, enters, returns, inputs } = execution;
  const isPlausible = (is: Case): Term => (['foreign', 'f64', 'bool'].includes(is.kind) ? FALSE : TRUE);
  const plausible = allOf(inputs.filter(({ form }) => form === 'any').map((input) => satisfies(input, isPlausible)));
  // This keeps out the paths that differ in a type fault only.
  const ends = anyOf([returns, ...events.filter(({ type }) => type === 'end').map(({ when }) => when)]);
  const paths = new Paths(explorer, execution, and(plausible, enters, ends));
  const goals = goalsOf(execution).map((goal) => ({ ...goal, when: and(plausible, goal.when) }));
  await paths.takeEachBranch();
  const open = await explorer.reachAll(goals.slice(0, MAX_GOALS), NARROW);
  if (await paths.takeTheRest(NARROW)) await paths.takeTheRest(WIDE);
  await explorer.reachAll(open, WIDE);
  return { found: explorer.found, isComplete: explorer.isComplete && goals.length <= MAX_GOALS };
}
