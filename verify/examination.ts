// Holds the symbolic executions of one function, one for each `Strategy`, and asks the solver questions about them.
// Each execution is made when it is first needed.
import { reachableFrom } from '../vm/analysis/reach.js';
import type { BirFunction } from '../vm/bir/program.js';
import { isPredicate } from './execute/predicates.js';
import { type Execution, execute } from './execute/execution.js';
import type { Context, Strategy } from './execute/machine.js';
import type { Inputs } from './runner.js';
import { ask, type Query, type Result } from './smt/query.js';
import type { Solver } from './smt/solver.js';
import { allOf, and, anyOf, type Term, TRUE } from './smt/term.js';
import type { Unit } from './subject.js';

export interface Prover extends Context {
  readonly solver: Solver;
  /** The functions that have a refuted `ensures`, each with a counterexample. */
  readonly refuted: Map<BirFunction, Inputs>;
  /** Milliseconds for one obligation. */
  readonly timeout: number;
  now(): number;
}

/** Quick and modular; it also says which obligations there are. */
export const BY_CONTRACT: Strategy = { usesContracts: true, guesses: false };
export const THOROUGH: Strategy = { usesContracts: false, guesses: true };
export const UNROLLED: Strategy = { usesContracts: false, guesses: false, unrolls: true };
export const SHALLOW_SEARCH: Strategy = { usesContracts: false, guesses: false, depth: 3 };
export const DEEP_SEARCH: Strategy = { usesContracts: false, guesses: false, depth: 12 };

export class Examination {
  private readonly executions = new Map<Strategy, Execution | undefined>();
  private readonly confirmed = new Map<Execution, Term>();

  /** A coarse strategy that does not look into proved tests of strings. Undefined if it calls none. */
  readonly abstract: Strategy | undefined;

  constructor(
    readonly prover: Prover,
    readonly unit: Unit,
  ) {
    const predicates = [...reachableFrom([unit.fn])].filter((fn) => prover.proved.has(fn) && isPredicate(prover, fn));
    this.abstract = predicates.length > 0 ? { ...THOROUGH, predicates: new Set(predicates) } : undefined;
  }

  /** Undefined if the function is too large. */
  by(strategy: Strategy): Execution | undefined {
    if (!this.executions.has(strategy)) this.executions.set(strategy, execute(this.prover, this.unit, strategy));
    return this.executions.get(strategy);
  }

  /** Of all executions so far, since a proof may have come from any. */
  supposedFields(): string[] {
    return [...new Set([...this.executions.values()].flatMap((each) => [...(each?.supposedFields ?? [])]))];
  }

  has(strategy: Strategy): boolean {
    return this.executions.has(strategy);
  }

  /** Whether some run meets the goal. */
  async ask(execution: Execution, query: Query): Promise<Result> {
    return ask(this.prover.solver, { ...query, goal: and(await this.assumedOf(execution), query.goal) });
  }

  /** What every question about the execution may take for granted. */
  async assumedOf(execution: Execution): Promise<Term> {
    if (!this.confirmed.has(execution)) this.confirmed.set(execution, await this.confirmGuesses(execution));
    return and(execution.valid, this.confirmed.get(execution) as Term);
  }

  /** Drops guessed invariants until those that are left, taken together, cannot be broken. */
  private async confirmGuesses({ events, valid }: Execution): Promise<Term> {
    let checks = events.filter((event) => event.type === 'guess');
    const deadline = this.prover.now() + this.prover.timeout;
    while (checks.length > 0) {
      const trusted = allOf(checks.map(({ isTrusted }) => isTrusted));
      const watched = checks.map(({ when }) => when);
      const result = await ask(this.prover.solver, {
        goal: and(valid, trusted, anyOf(watched)),
        watched,
        matching: { rounds: 2, isLean: true },
        milliseconds: Math.min(this.prover.timeout / 2, deadline - this.prover.now()),
      });
      if (result.verdict === 'unsat') return trusted;
      const broken = new Set(
        checks
          .filter(({ when }) => result.verdict === 'sat' && result.model.holds(when))
          .map(({ isTrusted }) => isTrusted),
      );
      if (broken.size === 0) break;
      checks = checks.filter(({ isTrusted }) => !broken.has(isTrusted));
    }
    return TRUE;
  }
}
