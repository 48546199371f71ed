// Decides the obligations of one function, one at a time. An obligation is proved when the solver finds that no input
// reaches its fault (`unsat`), in an execution that covers every run. It is refuted only when the VM really faults on
// some input. Everything else is unknown.
import { effectsOf, reachableUses } from '../vm/analysis/reach.js';
import type { BirFunction } from '../vm/bir/program.js';
import type { Fault } from '../vm/fault.js';
import { shrunk } from './shrink.js';
import { BY_CONTRACT, DEEP_SEARCH, type Examination, SHALLOW_SEARCH, THOROUGH, UNROLLED } from './examination.js';
import type { FaultEvent, Step } from './execute/events.js';
import type { Execution } from './execute/execution.js';
import type { Strategy } from './execute/machine.js';
import { startsFrom } from './inherited.js';
import { whyUnknown } from './reasons.js';
import { counterexampleOf, faultOf, inputsUnder, isValid, readConditions, watchingSaturation } from './replay.js';
import type { Verdict } from './report.js';
import { type Inputs, LONG_RUN, NO_SURROUNDINGS, SHORT_RUN } from './runner.js';
import { samplesFor } from './samples.js';
import { breaksObligation, eventsAt, type Site, siteOfFault } from './sites.js';
import { TOO_LARGE } from './smt/effort.js';
import { MATCHINGS } from './smt/instances.js';
import type { Query, Result } from './smt/query.js';
import { TIMED_OUT } from './smt/solver.js';
import { anyOf } from './smt/term.js';
import { everythingIn } from './data.js';
import { suggestionsUnder } from './values/concrete.js';
import { endingOf, searchNear, type Start, type Trial, TRIAL_STEPS } from './variations.js';

const SAMPLES = 300;
const MAX_STARTS = 3;

/** Lengths up to which strings and arrays are searched exactly. */
const BOUNDS = [8, 40];

/** The state of the work on one obligation. */
interface Attempt {
  readonly site: Site;
  /** Milliseconds. No question is charged more than it was given, since the first also starts the solver. */
  left: number;
  /** Why the solver gave no answer, if it once did not. */
  trouble: string | undefined;
  /** The function to replay on. */
  readonly fn: BirFunction;
  /** The solver's models, which did not replay. */
  readonly starts: Start[];
}

/** Gives true if it proves the obligation. */
type Method = () => Promise<boolean | void> | void;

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
    const isUnreached = this.examination.by(BY_CONTRACT) !== undefined && this.eventsOf(site, BY_CONTRACT).length === 0;
    if (this.passesItsOnlyRun() || isUnreached) return { status: 'proved' };
    const attempt: Attempt = {
      site,
      left: this.examination.prover.timeout,
      trouble: undefined,
      fn: this.replayedFor(site),
      starts: [],
    };
    const losses = this.examination.by(BY_CONTRACT)?.events.filter((event) => event.type === 'loss') ?? [];
    const { abstract } = this.examination;
    const isDetailed = losses.length === 0;
    const culprit = abstract && this.refutedCalleeAt(site);
    const isBesideThePoint = culprit !== undefined && this.onlyPassesOn(culprit);
    const steps: Method[] = [
      () => (abstract ? this.prove(attempt, abstract, MATCHINGS.slice(0, 1)) : undefined),
      () => (abstract ? this.vary(attempt) : undefined),
      () => (abstract ? this.prove(attempt, abstract, MATCHINGS.slice(1, 3)) : undefined),
      () => this.prove(attempt, BY_CONTRACT),
      () => this.search(attempt, isDetailed ? BY_CONTRACT : SHALLOW_SEARCH),
      () => (isDetailed ? undefined : this.prove(attempt, THOROUGH)),
      () => this.sample(attempt),
      () => (losses.some(({ cause }) => cause === 'short loop') ? this.prove(attempt, UNROLLED) : undefined),
      () => this.vary(attempt),
      () => (isDetailed ? undefined : this.search(attempt, DEEP_SEARCH)),
    ];
    if (culprit) this.inherit(attempt, culprit);
    for (const step of isBesideThePoint ? [() => this.sample(attempt)] : steps) {
      const isProved = !this.refuted.has(site) && (await step()) === true;
      const verdict = this.refuted.get(site);
      if (verdict || isProved) return verdict ?? { status: 'proved' };
    }
    if (isBesideThePoint) return { status: 'unknown', reason: `\`${culprit.name}\` is refuted: correct that first` };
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
      if (outcome.kind === 'halt' && unit.decl.ensures.length > 0) return false;
      // A result that is no datum may hold a closure, which could be called later.
      return outcome.kind !== 'fault' && (outcome.kind !== 'output' || outcome.value !== undefined);
    };
    return (this.onlyRunPasses ??= !prover.traits.checksOverflow && isClosed() && passes());
  }

  eventsOf(site: Site, strategy: Strategy): FaultEvent[] {
    const events = this.examination.by(strategy)?.events ?? [];
    return eventsAt(this.examination.prover, site, this.sites, events, strategy === BY_CONTRACT);
  }

  /** A function whose `ensures` is refuted, and may fail here. */
  private refutedCalleeAt(site: Site): BirFunction | undefined {
    const promises =
      site.kind === 'call' ? this.eventsOf(site, BY_CONTRACT).filter(({ kind }) => kind === 'ensures') : [];
    return promises
      .flatMap(({ trail }) => trail.at(-1)?.fn ?? [])
      .find((fn) => this.examination.prover.refuted.has(fn));
  }

  /**
   * A broken promise in this file fails it anyway, so a function that passes it on is not worth the solver's time. A
   * circuit is: its counterexample is the input that a user can try.
   */
  private onlyPassesOn(callee: BirFunction): boolean {
    const { prover, unit } = this.examination;
    return unit.decl.kind !== 'circuit' && prover.subject.unitOf.get(callee)?.isInEntryFile === true;
  }

  private inherit(attempt: Attempt, callee: BirFunction): void {
    const { prover, unit } = this.examination;
    this.vary({ ...attempt, starts: startsFrom(prover.refuted.get(callee) as Inputs, unit) });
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
    if (site === undefined || this.refuted.has(site)) return;
    let shown = fault as Fault;
    const smallest = shrunk(inputs as Inputs, (fewer) => {
      const again = faultOf(prover, unit, fewer, Math.min(steps, TRIAL_STEPS), fn);
      if (again?.code !== shown.code || siteOfFault(this.sites, again) !== site) return false;
      shown = again;
      return true;
    });
    if (site.kind === 'ensures') prover.refuted.set(unit.fn, smallest);
    this.refuted.set(site, { status: 'refuted', counterexample: counterexampleOf(unit, smallest, shown) });
  }

  private async askAndReplay(
    attempt: Attempt,
    execution: Execution,
    strategy: Strategy,
    share: number,
    detail: Pick<Query, 'bound' | 'matching'>,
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
    if (result.verdict === 'sat' && inputs && this.isFairGuess(execution, inputs)) {
      this.replay(inputs, attempt.fn, LONG_RUN / 10);
      attempt.starts.unshift({ inputs, ...suggestionsUnder(execution.universe, result.model) });
    } else if (inputs) {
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

  private async prove(attempt: Attempt, strategy: Strategy, matchings = MATCHINGS): Promise<boolean> {
    const execution = attempt.left > 0 ? this.examination.by(strategy) : undefined;
    if (execution === undefined) return false;
    for (const matching of matchings) {
      if (this.refuted.has(attempt.site)) break;
      const result = await this.askAndReplay(attempt, execution, strategy, matching.rounds === 3 ? 1 / 4 : 1 / 2, {
        matching,
      });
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

  /** Of use only where strings matter, since the solver and the samples are better at numbers. */
  private vary({ site, fn, starts }: Attempt): void {
    const { prover, unit } = this.examination;
    const samples = samplesFor(unit, 4).map((inputs) => ({ inputs, texts: [], examples: [] }));
    const all = starts.length > 0 ? starts.slice(0, MAX_STARTS) : samples;
    const hasText = ({ inputs }: Start): boolean =>
      inputs.args.flatMap(everythingIn).some(({ kind }) => kind === 'string' || kind === 'map');
    const readsStdin = effectsOf([fn]).includes('stdin');
    const run = (inputs: Inputs): Trial => {
      if (!isValid(prover, unit, inputs, TRIAL_STEPS)) return { isFound: false, ending: 'invalid', steps: 0 };
      const outcome = prover.runner.call(fn, inputs, TRIAL_STEPS);
      if (outcome.kind === 'fault' && breaksObligation(outcome.fault)) this.replay(inputs, fn, TRIAL_STEPS);
      return { isFound: this.refuted.has(site), ending: endingOf(outcome), steps: outcome.steps };
    };
    if (readsStdin || all.some(hasText)) searchNear([fn], all, run, readsStdin);
  }

  private sample({ fn }: Attempt): void {
    if (this.sampled.has(fn)) return;
    this.sampled.add(fn);
    for (const inputs of samplesFor(this.examination.unit, SAMPLES)) this.replay(inputs, fn, SHORT_RUN);
  }
}
