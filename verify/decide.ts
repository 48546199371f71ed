// Decides the obligations of one function, one at a time. An obligation is proved when the solver finds that no input
// reaches its fault (`unsat`), in an execution that covers every run. It is refuted only when the VM really faults on
// some input. Everything else is unknown.
import { effectsOf, reachableUses } from '../vm/analysis/reach.js';
import type { BirFunction } from '../vm/bir/program.js';
import { BY_CONTRACT, DEEP_SEARCH, type Examination, SHALLOW_SEARCH, THOROUGH, UNROLLED } from './examination.js';
import type { FaultEvent, Step } from './execute/events.js';
import type { Execution } from './execute/execution.js';
import type { Strategy } from './execute/machine.js';
import { whyUnknown } from './reasons.js';
import { counterexampleOf, faultOf, inputsUnder, readConditions, watchingSaturation } from './replay.js';
import type { Verdict } from './report.js';
import { type Inputs, LONG_RUN, NO_SURROUNDINGS, SHORT_RUN } from './runner.js';
import { samplesFor } from './samples.js';
import { breaksObligation, eventsAt, type Site, siteOfFault } from './sites.js';
import { TOO_LARGE } from './smt/effort.js';
import type { Query, Result } from './smt/query.js';
import { TIMED_OUT } from './smt/solver.js';
import { anyOf } from './smt/term.js';

const SAMPLES = 300;

/** Lengths up to which strings and arrays are searched exactly. */
const BOUNDS = [8, 40];

/** Of matching, for a proof. */
const MAX_ROUNDS = 3;

/** The state of the work on one obligation. */
interface Attempt {
  readonly site: Site;
  /** Milliseconds. No question is charged more than it was given, since the first also starts the solver. */
  left: number;
  /** Why the solver gave no answer, if it once did not. */
  trouble: string | undefined;
  /** The function to replay on. */
  readonly fn: BirFunction;
}

export class Decider {
  /** Runs that broke obligations, whichever one they were meant for. */
  private readonly refuted = new Map<Site, Verdict>();
  private readonly sampled = new Set<BirFunction>();
  private onlyRunPasses: boolean | undefined;

  constructor(
    private readonly examination: Examination,
    private readonly sites: readonly Site[],
  ) {}

  async decide(site: Site): Promise<Verdict> {
    if (this.passesItsOnlyRun()) return { status: 'proved' };
    const attempt: Attempt = {
      site,
      left: this.examination.prover.timeout,
      trouble: undefined,
      fn: this.replayedFor(site),
    };
    const losses = this.examination.by(BY_CONTRACT)?.events.filter((event) => event.type === 'loss') ?? [];
    const isDetailed = losses.length === 0;
    const steps: (() => Promise<boolean | void> | void)[] = [
      () => this.prove(attempt, BY_CONTRACT),
      () => this.search(attempt, isDetailed ? BY_CONTRACT : SHALLOW_SEARCH),
      () => (isDetailed ? undefined : this.prove(attempt, THOROUGH)),
      () => this.sample(attempt),
      () => (losses.some(({ cause }) => cause === 'short loop') ? this.prove(attempt, UNROLLED) : undefined),
      () => (isDetailed ? undefined : this.search(attempt, DEEP_SEARCH)),
    ];
    for (const step of steps) {
      const isProved = !this.refuted.has(site) && (await step()) === true;
      const verdict = this.refuted.get(site);
      if (verdict || isProved) return verdict ?? { status: 'proved' };
    }
    if (attempt.left <= 0) attempt.trouble ??= TIMED_OUT;
    if (this.examination.by(BY_CONTRACT) === undefined) return { status: 'unknown', reason: TOO_LARGE };
    const eventsBy = (strategy: Strategy): FaultEvent[] => this.eventsOf(site, strategy);
    return { status: 'unknown', reason: await whyUnknown(this.examination, eventsBy, attempt.trouble) };
  }

  /** Without inputs and with nothing to read there is one run, and the VM can make it. */
  passesItsOnlyRun(): boolean {
    const { prover, unit } = this.examination;
    // A function may find descriptors that its caller has opened.
    const isClosed = (): boolean =>
      unit.fn.params === 0 &&
      effectsOf([unit.fn]).every((effect) => effect === 'stdout') &&
      (unit.decl.kind === 'circuit' || !reachableUses([unit.fn]).some(({ operation }) => operation.traits.touchesHost));
    const passes = (): boolean => {
      const inputs = { args: [], surroundings: NO_SURROUNDINGS };
      const outcome = prover.runner.call(unit.fn, inputs, LONG_RUN);
      if (outcome.kind === 'fault' && breaksObligation(outcome.fault)) this.replay(inputs, unit.fn, LONG_RUN);
      // An `OUTPUT` looks like a return here, and would pass over the checks of the result.
      if (unit.decl.kind === 'function' && prover.traits.of(unit.fn).mayEnd) return false;
      // A result that is no datum may hold a closure, which could be called later.
      return outcome.kind !== 'fault' && (outcome.kind !== 'output' || outcome.value !== undefined);
    };
    return (this.onlyRunPasses ??= !prover.traits.checksOverflow && isClosed() && passes());
  }

  eventsOf(site: Site, strategy: Strategy): FaultEvent[] {
    const events = this.examination.by(strategy)?.events ?? [];
    return eventsAt(this.examination.prover, site, this.sites, events, strategy === BY_CONTRACT);
  }

  private replayedFor(site: Site): BirFunction {
    const { prover, unit } = this.examination;
    const saturations = this.eventsOf(site, BY_CONTRACT).filter(({ kind }) => kind === 'overflow');
    const places = saturations.map(({ trail }) => trail.at(-1) as Step);
    return places.length > 0 ? watchingSaturation(prover, unit, places) : unit.fn;
  }

  private replay(inputs: Inputs | undefined, fn: BirFunction, steps: number): void {
    const { prover, unit } = this.examination;
    const fault = inputs && faultOf(prover, unit, inputs, steps, fn);
    const site = fault && siteOfFault(this.sites, fault);
    if (site && !this.refuted.has(site))
      this.refuted.set(site, { status: 'refuted', counterexample: counterexampleOf(unit, inputs, fault) });
  }

  private async askAndReplay(
    attempt: Attempt,
    execution: Execution,
    strategy: Strategy,
    share: number,
    detail: Pick<Query, 'bound' | 'rounds'>,
  ): Promise<Result> {
    const start = this.examination.prover.now();
    const milliseconds = Math.min(attempt.left, this.examination.prover.timeout * share);
    const goal = anyOf(this.eventsOf(attempt.site, strategy).map(({ when }) => when));
    const result = await this.examination.ask(execution, {
      goal,
      milliseconds,
      ...detail,
      readable: true,
      watched: readConditions(execution),
    });
    attempt.left -=
      result.verdict === 'unknown' ? milliseconds : Math.min(milliseconds, this.examination.prover.now() - start);
    const inputs = result.verdict === 'sat' ? inputsUnder(execution, result.model) : undefined;
    if (inputs && this.isFairGuess(execution, inputs)) this.replay(inputs, attempt.fn, LONG_RUN / 10);
    else if (inputs) {
      // If even this guess faults, no proof will come, and a fairer counterexample is worth only a short search.
      const fault = faultOf(this.examination.prover, this.examination.unit, inputs, SHORT_RUN, attempt.fn);
      const isUnprovable = fault !== undefined && siteOfFault(this.sites, fault) === attempt.site;
      if (isUnprovable) attempt.left = Math.min(attempt.left, this.examination.prover.timeout / 10);
    }
    return result;
  }

  /** That a missing annotation admits NaN or `true` is better told as advice than as a counterexample. */
  private isFairGuess({ inputs }: Execution, { args }: Inputs): boolean {
    return inputs.every(({ form }, at) => form !== 'any' || (args[at].kind !== 'f64' && args[at].kind !== 'bool'));
  }

  private async prove(attempt: Attempt, strategy: Strategy): Promise<boolean> {
    const execution = attempt.left > 0 ? this.examination.by(strategy) : undefined;
    if (execution === undefined) return false;
    // Each round of matching makes the question larger, and most proofs need one.
    for (let rounds = 1; rounds <= MAX_ROUNDS && !this.refuted.has(attempt.site); rounds++) {
      const result = await this.askAndReplay(attempt, execution, strategy, rounds === 1 ? 1 / 2 : 1 / 4, { rounds });
      if (result.verdict === 'unsat') return true;
      if (result.verdict === 'unknown') {
        attempt.trouble ??= result.reason;
        this.sample(attempt);
      }
      if (result.verdict === 'unknown' || result.isExact) break;
    }
    return false;
  }

  private async search(attempt: Attempt, strategy: Strategy): Promise<void> {
    const execution = attempt.left > 0 ? this.examination.by(strategy) : undefined;
    for (const bound of execution ? BOUNDS : []) {
      const result = await this.askAndReplay(attempt, execution as Execution, strategy, 1 / 4, { bound });
      if (result.verdict === 'unknown' || this.refuted.has(attempt.site) || result.isExact) return;
    }
  }

  private sample({ fn }: Attempt): void {
    if (this.sampled.has(fn)) return;
    this.sampled.add(fn);
    for (const inputs of samplesFor(this.examination.unit, SAMPLES)) this.replay(inputs, fn, SHORT_RUN);
  }
}
