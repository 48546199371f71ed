// One symbolic execution of one function, and the choices that it makes about loops and calls.
import type { BirFunction } from '../../../vm/bir/program.js';
import type { Runner } from '../runner.js';
import type { Subject } from '../subject.js';
import type { Form } from '../values/form.js';
import { Universe } from '../values/universe.js';
import type { TraitTable } from './traits.js';

export interface Strategy {
  /** Whether a proved callee with an `ensures` stands for its body. */
  readonly usesContracts: boolean;
  /** Whether loops get guessed invariants, which count only once the solver has confirmed them. */
  readonly guesses: boolean;
  /** Whether to unroll more than a few rounds. */
  readonly unrolls?: boolean;
  /** If set, only the runs with at most this many rounds and nested calls are covered, but exactly. Proves nothing. */
  readonly depth?: number;
  /** Whether to note branches and edges. */
  readonly notesTests?: boolean;
}

/** What is shared by all executions of one program. */
export interface Context {
  readonly subject: Subject;
  readonly runner: Runner;
  readonly traits: TraitTable;
  /** The functions whose every obligation is proved, with the form of what they return. */
  readonly proved: Map<BirFunction, Form>;
}

/** Instructions after which an execution stops unrolling and following calls, and at which it gives up. */
const THRIFTY_FROM = 15_000;
const MAX_WORK = 150_000;

export class TooLarge extends Error {}

export class Machine {
  readonly universe: Universe;
  /** The calls in progress. */
  readonly stack: BirFunction[] = [];
  private work = 0;
  private asides = 0;

  /** `rootResult` is the form that the root's calls of itself are supposed to return. */
  constructor(
    readonly context: Context,
    readonly strategy: Strategy,
    readonly root: BirFunction,
    readonly rootResult: Form,
  ) {
    this.universe = new Universe(context.subject.program);
  }

  spend(work: number): void {
    if ((this.work += work) > MAX_WORK) throw new TooLarge();
  }

  canAfford(work: number): boolean {
    return this.work + work <= THRIFTY_FROM;
  }

  get mayGuess(): boolean {
    return this.strategy.guesses && this.asides === 0;
  }

  /** For work whose events are thrown away. Nobody would check a guess that was made there. */
  aside<T>(work: () => T): T {
    const before = this.work;
    this.asides++;
    try {
      return work();
    } finally {
      this.asides--;
      if (this.stack.length === 0) this.work = before;
    }
  }
}
