// One symbolic execution of one function, and the choices that it makes about loops and calls.
import type { BirFunction } from '../../vm/bir/program.js';
import type { Runner } from '../runner.js';
import { effortLeft, spendEffort } from '../smt/effort.js';
import type { Term } from '../smt/term.js';
import { isInLibrary, type Subject } from '../subject.js';
import type { Common } from '../values/common.js';
import type { Sym } from '../values/symbolic.js';
import type { Blame } from './events.js';
import type { Frame } from './frame.js';
import type { Form } from '../values/form.js';
import { Universe } from '../values/universe.js';
import type { TraitTable } from './traits.js';

export interface Strategy {
  /** Whether a proved callee with an `ensures` stands for its body. */
  readonly usesContracts: boolean;
  /** Whether loops get guessed invariants, which count only once the solver has confirmed them. */
  readonly guesses: boolean;
  /** Functions that are taken for unknown functions of their arguments (see predicates.ts). Loops are cut coarsely too. */
  readonly predicates?: ReadonlySet<BirFunction>;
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

/** The effort of one execution, and what must be left of it for loops to be unrolled and calls to be followed. */
export const EXECUTION_EFFORT = 400_000;
const RESERVE = 280_000;

/** What an instruction costs beside its terms. */
const INSTRUCTION_EFFORT = 4;

export class Machine {
  readonly universe: Universe;
  /** The calls in progress. */
  readonly stack: Frame[] = [];
  /** Where the program uses what is not modelled exactly, by `Unknown.source`. */
  readonly inexact = new Map<string, Blame[]>();
  /** The root's arguments. */
  inputs: readonly Sym[] = [];
  /** The fields that were read of an argument which is taken for a struct (see untyped.ts). */
  readonly supposedFields = new Set<string>();
  /** All of standard input, if it is given and no run can have read from it yet. */
  stdin: Sym | undefined;

  /** If set, the id of the edge at which a comparison gives the opposite answer, as it would after a slip of the pen. */
  flipped: Term | undefined;
  private readonly edgeIds = new Map<string, number>();
  private asides = 0;
  /** Whether anything rests on `rootResult`, and whether it is too late to find that out. */
  private hasSupposed = false;
  private isFinished = false;

  /** `rootResult` is the form that the root's calls of itself are supposed to return. */
  constructor(
    readonly context: Context,
    readonly strategy: Strategy,
    readonly root: BirFunction,
    private readonly rootResult: Form,
    common?: Common,
  ) {
    this.universe = new Universe(context.subject.program, common);
    this.universe.common.onInexact = (source) => {
      const [blame, earlier] = [this.blame(), this.inexact.get(source) ?? []];
      const isNew = blame && !earlier.some(({ step }) => step.fn === blame.step.fn && step.line === blame.step.line);
      if (isNew) this.inexact.set(source, [...earlier, blame]);
    };
  }

  /** How many calls of the function are in progress. */
  depthOf(fn: BirFunction): number {
    return this.stack.filter((frame) => frame.fn === fn).length;
  }

  /** The user's line that is being executed. */
  blame(): Blame | undefined {
    const at = this.stack.findLastIndex(({ fn }) => !isInLibrary(fn));
    return at < 0 ? undefined : { step: this.stack[at].step, callee: this.stack.at(at + 1)?.fn.name };
  }

  /** The form of what a call of the root returns. The call may be out of sight, as in a refinement that is assumed. */
  supposeResult(): Form {
    if (this.isFinished && !this.hasSupposed) return 'any';
    this.hasSupposed = true;
    return this.rootResult;
  }

  /** Whether the supposed form must be confirmed. Rules execute code later still, when they are instantiated. */
  finish(): boolean {
    this.isFinished = true;
    return this.hasSupposed;
  }

  spend(work: number): void {
    spendEffort(work * INSTRUCTION_EFFORT);
  }

  canAfford(work: number): boolean {
    return effortLeft() - 2 * work * INSTRUCTION_EFFORT >= RESERVE;
  }

  idOfEdge(place: string): number {
    if (!this.edgeIds.has(place)) this.edgeIds.set(place, this.edgeIds.size);
    return this.edgeIds.get(place) as number;
  }

  get mayGuess(): boolean {
    return this.strategy.guesses && this.asides === 0;
  }

  /** For work whose events are thrown away. Nobody would check a guess that was made there. */
  aside<T>(work: () => T): T {
    this.asides++;
    try {
      return work();
    } finally {
      this.asides--;
    }
  }
}
