// Moves a run from the interpreter to the JIT, in place, once its program has turned out to be worth translating.
//
// Most runs are over sooner than the JIT could translate their program. So a program gets a budget of steps, for all
// its runs together, that grows with its size. When that is used up the program is translated, and is "hot". From then
// on the interpreter hands each call to generated code, and also the remaining rounds of a loop that it is in.
import type { BirFunction, Program } from './bir/program.js';
import type { LoopEntry, LoopSite, Tier } from './interpreter/bytecode.js';
import { COLD } from './interpreter/execute.js';
import { canGenerateCode, install, installLoop, isInstalled } from './jit/install.js';
import { meter } from './meter.js';
import { offTheClock } from './waiting/clock.js';

export const ENGINES = ['interp', 'jit'] as const;
export type Engine = (typeof ENGINES)[number];

/** Calls `translate`, which has no meter, and tells whether it let it finish. */
export type Supervisor = (translate: () => void) => boolean;

export interface TierOptions {
  /** By default a run starts on the interpreter, and moves to the JIT wherever code may be generated. */
  readonly engine?: Engine;
  readonly supervise?: Supervisor;
  /** The budget of a program that has not run yet, in place of the one that suits its size. */
  readonly coldSteps?: number;
  readonly coldRounds?: number;
}

/** Translating an instruction takes about as long as interpreting this many steps, while both are cold. */
const STEPS_PER_INSTRUCTION = 32;
const LEAST_STEPS = 1000;
const MOST_STEPS = 250_000;
/** Translating a loop by itself takes about as long as interpreting this many of its rounds. */
const COLD_ROUNDS = 40;

/** What is left of each program's budget. It is endless once translating has failed. */
const budgets = new WeakMap<Program, { steps: number }>();

const HOT: Tier = { isHot: true, coldRounds: COLD_ROUNDS, review() {}, translateLoop: installLoop };

/** For one run. If `open`, the program may be entered anywhere, with values that it did not make. */
export function tierOf(program: Program, open: boolean, options: TierOptions): Tier {
  if (options.engine === 'interp') return COLD;
  if (options.engine === 'jit') install(program, open);
  if (isInstalled(program, open)) return HOT;
  const tier = new Warming(program, open, options);
  tier.review(0);
  return tier;
}

function budgetOf(program: Program, given: number | undefined): { steps: number } {
  let budget = budgets.get(program);
  if (budget === undefined) {
    const size = program.functions.reduce((sum, fn) => sum + fn.size, 0);
    budgets.set(
      program,
      (budget = { steps: given ?? Math.min(LEAST_STEPS + size * STEPS_PER_INSTRUCTION, MOST_STEPS) }),
    );
  }
  return budget;
}

class Warming implements Tier {
  isHot = false;
  readonly coldRounds: number;
  private readonly budget: { steps: number };
  private counted = 0;

  constructor(
    private readonly program: Program,
    private readonly open: boolean,
    private readonly options: TierOptions,
  ) {
    this.budget = budgetOf(program, options.coldSteps);
    this.coldRounds = options.coldRounds ?? COLD_ROUNDS;
  }

  review(steps: number, isOver = false): void {
    this.budget.steps -= steps - this.counted;
    this.counted = steps;
    if (this.isHot || this.budget.steps >= 0 || isOver) return;
    this.isHot = canGenerateCode() && this.supervised(() => install(this.program, this.open));
    if (!this.isHot) this.budget.steps = Infinity;
  }

  translateLoop(fn: BirFunction, site: LoopSite): LoopEntry | null {
    return offTheClock(meter.run, () => installLoop(fn, site));
  }

  /** Translating is no work of the program's, so it does not count against its time. */
  private supervised(translate: () => void): boolean {
    const { supervise } = this.options;
    return offTheClock(meter.run, () => (supervise === undefined ? (translate(), true) : supervise(translate)));
  }
}
