// Compares two policies for every action: does the new one allow any that the old one does not, and the reverse?
//
// As for an obligation, the answer "none" needs a proof that covers every run, and the answer "this one" needs a real
// run of both policies. Everything else is unknown.
import { reachableFrom } from '../../vm/analysis/reach.js';
import type { Circuit } from '../../vm/bir/program.js';
import type { Outcome } from '../../vm/run.js';
import { diagnosticJson, isError } from '../../compiler/diagnostics/diagnostic.js';
import type { Analysis } from '../../compiler/options.js';
import { UsageError } from '../../host/errors.js';
import { causesOf } from '../causes.js';
import { type Datum, sourceOf } from '../data.js';
import { Examination, SHALLOW_SEARCH, THOROUGH, UNROLLED } from '../examination.js';
import type { Strategy } from '../execute/machine.js';
import { fingerprintOf, isPredicate } from '../execute/predicates.js';
import { jsonOf } from '../models/json.js';
import { type Inputs, NO_SURROUNDINGS } from '../runner.js';
import { shrunk } from '../shrink.js';
import { readJson } from '../slots.js';
import { MATCHINGS } from '../smt/instances.js';
import { ask, type Query, type Result } from '../smt/query.js';
import { TIMED_OUT } from '../smt/solver.js';
import { and, type Term } from '../smt/term.js';
import { suggestionsUnder, underModel } from '../values/concrete.js';
import type { Sym } from '../values/symbolic.js';
import { endingOf, searchNear, type Start, type Trial, TRIAL_STEPS } from '../variations.js';
import { DEFAULT_TIMEOUT, proverFor, type Tools } from '../verify.js';
import { DIFF_VERSION, type DiffReport, type Evidence, type Finding } from './report.js';
import { type Pair, pairOf } from './sides.js';

const PLAIN: Strategy = { usesContracts: false, guesses: false };
const BOUND = 12;
const MAX_STARTS = 3;
const TOO_LARGE =
  'a policy is too large to examine: annotate its parameters, or compare parts of it with `brikc verify`';

const DECIDES_ON_ENTRY =
  "a field's refinement may reach `OUTPUT` while the inputs are read, which is not followed: decide in the circuit";

const withinLimits = (policy: string): string =>
  `the ${policy} policy ends within the guard's limits on steps, memory and time`;

/** JSON to the guard, though not to `parse`. */
const REPEATED_KEY = '{"a":0,"a":0}';

type Run = Outcome<Datum | undefined>;

const allows = (run: Run): boolean =>
  run.kind === 'output' && run.value?.kind === 'string' && run.value.value === 'ALLOW';

/** The guard has other limits and permissions than these runs, so such a fault shows nothing. */
const isCutShort = (run: Run): boolean => run.kind === 'fault' && /^F_(LIMIT|DENIED)$/.test(run.fault.code);

function mayDecideOnEntry({ prover: { subject, traits }, unit }: Examination): boolean {
  const shapes = unit.fn.params > 0 ? [...subject.program.shapes.values()] : [];
  return shapes.some(({ validator }) => validator !== null && traits.of(validator).mayEnd);
}

function described(run: Run): string {
  if (run.kind === 'fault') return `${run.fault.code}: ${run.fault.message}`;
  if (run.kind !== 'output') return `it ends with status ${run.status}`;
  return run.value?.kind === 'string' ? run.value.value : run.value ? sourceOf(run.value) : 'it gives no decision';
}

/** The two policies, the old one first. `Inputs.args` are their inputs other than `action`, in the order of `names`. */
class Comparison {
  private readonly pairs = new Map<Strategy, Pair | undefined>();
  readonly names: string[];
  /** Does not look into the tests of strings that both policies have. Undefined if there are none. */
  readonly abstract: Strategy | undefined;

  constructor(readonly policies: readonly Examination[]) {
    const all = policies.flatMap(({ unit }) => unit.decl.params.map(({ name }) => name.text));
    this.names = [...new Set(all)].filter((name) => name !== 'action');
    const [old, edited] = policies.map(({ prover, unit }) =>
      [...reachableFrom([unit.fn])].filter((fn) => isPredicate(prover, fn)),
    );
    const shared = old.flatMap((fn) =>
      edited.flatMap((other) => (fingerprintOf(fn) === fingerprintOf(other) ? [fn, other] : [])),
    );
    this.abstract = shared.length > 0 ? { ...THOROUGH, predicates: new Set(shared) } : undefined;
  }

  async by(strategy: Strategy): Promise<Pair | undefined> {
    if (!this.pairs.has(strategy)) this.pairs.set(strategy, await pairOf(this.policies, strategy));
    return this.pairs.get(strategy);
  }

  /** Undefined if the guard would stop the action before any policy saw it. */
  run({ args, surroundings }: Inputs): Run[] | undefined {
    const action = readJson(surroundings.stdin);
    const takesAction = this.policies.some(({ unit }) => unit.decl.params.some(({ name }) => name.text === 'action'));
    // `readJson` is lenient, so a typed action counts only as the text that its value gives.
    if (action === undefined || (takesAction && jsonOf(action) !== surroundings.stdin)) return undefined;
    return this.policies.map(({ prover }) => {
      const { inputs } = prover.subject.program.circuit as Circuit;
      const given = inputs.map(({ name }) => (name === 'action' ? action : args[this.names.indexOf(name)]));
      return prover.runner.runCircuit({ args: given, surroundings }, 10 * TRIAL_STEPS);
    });
  }
}

/** Whether the policy at `wide` allows an action that the other one does not. */
class Question {
  private evidence: Evidence | undefined;
  private readonly starts: Start[] = [];
  private left: number;
  private trouble: string | undefined;

  constructor(
    private readonly comparison: Comparison,
    private readonly wide: number,
    private readonly timeout: number,
  ) {
    this.left = 3 * timeout;
  }

  async answer(): Promise<Finding> {
    const { abstract, policies } = this.comparison;
    if (policies.some(mayDecideOnEntry)) {
      this.vary();
      return this.evidence ? { status: 'refuted', ...this.evidence } : { status: 'unknown', reason: DECIDES_ON_ENTRY };
    }
    const proved = { status: 'proved', assumes: withinLimits(this.wide === 1 ? 'old' : 'new') } as const;
    if (abstract && (await this.prove(abstract))) return proved;
    const early = this.evidence;
    if (early) return { status: 'refuted', ...early };
    const first = await this.comparison.by(PLAIN);
    const losses =
      first?.sides.flatMap(({ execution }) => execution.events).filter((event) => event.type === 'loss') ?? [];
    const steps: (() => Promise<boolean | void> | void)[] = [
      () => this.prove(losses.length > 0 ? THOROUGH : PLAIN),
      () => (losses.length > 0 ? this.prove(PLAIN) : undefined),
      () => (losses.some(({ cause }) => cause === 'short loop') ? this.prove(UNROLLED) : undefined),
      () => this.search(losses.length > 0 || first === undefined ? SHALLOW_SEARCH : PLAIN),
      () => this.vary(),
    ];
    for (const step of steps) {
      const isProved = (await step()) === true;
      if (this.evidence) return { status: 'refuted', ...this.evidence };
      if (isProved) return proved;
    }
    return { status: 'unknown', reason: first ? (this.trouble ?? this.causesIn(first)) : TOO_LARGE };
  }

  private goalIn({ sides, assumed }: Pair): Term {
    return and(assumed, sides[this.wide].allows, sides[1 - this.wide].refuses);
  }

  private causesIn(pair: Pair): string {
    const causes = pair.sides.flatMap(({ execution }, at) => {
      const { events } = execution;
      const unfollowed = events.flatMap((event) =>
        event.type === 'fault' && event.kind === 'unfollowed' ? event.text : [],
      );
      const found =
        unfollowed.length > 0
          ? unfollowed
          : causesOf(execution, this.comparison.policies[at].unit.fn, this.goalIn(pair), events);
      return found.slice(0, 2).map((cause) => `in the ${at === 0 ? 'old' : 'new'} policy, ${cause}`);
    });
    return causes.join('; ') || "the solver's action does not tell the policies apart on the VM";
  }

  private async prove(strategy: Strategy): Promise<boolean> {
    const pair = await this.comparison.by(strategy);
    for (const matching of pair ? MATCHINGS : []) {
      const result = await this.ask(pair as Pair, { matching });
      if (result.verdict === 'unsat') return true;
      // Running is cheaper than a larger question, and a model is mostly near a real action.
      if (result.verdict === 'sat' && !this.evidence && matching === MATCHINGS[0]) this.vary();
      if (this.evidence || result.verdict === 'unknown' || result.isExact) break;
    }
    return false;
  }

  private async search(strategy: Strategy): Promise<void> {
    const pair = await this.comparison.by(strategy);
    if (pair) await this.ask(pair, { bound: BOUND });
  }

  private async ask(pair: Pair, detail: Partial<Query>): Promise<Result> {
    const [{ prover }] = this.comparison.policies;
    const [start, milliseconds] = [prover.now(), Math.min(this.left, this.timeout)];
    const result = await ask(prover.solver, { goal: this.goalIn(pair), milliseconds, readable: true, ...detail });
    this.left -= Math.min(milliseconds, prover.now() - start);
    if (result.verdict === 'unknown')
      this.trouble ??= result.reason === TIMED_OUT ? `${TIMED_OUT}: raise \`--timeout\`` : result.reason;
    if (result.verdict !== 'sat') return result;
    const { universe } = pair.sides[0].execution;
    const others = this.comparison.names.map((name) => pair.inputs.get(name) as Sym);
    const [action, ...args] = underModel(universe, result.model, [pair.action, ...others]) ?? [];
    if (action?.kind !== 'string') return result;
    const json = readJson(action.value);
    const texts = json ? [action.value, jsonOf(json)] : [JSON.stringify({ text: action.value }), REPEATED_KEY];
    const candidates = texts.map((stdin) => ({ args, surroundings: { ...NO_SURROUNDINGS, stdin } }));
    if (!candidates.some((inputs) => this.try(inputs).isFound))
      this.starts.unshift({ inputs: candidates[0], ...suggestionsUnder(universe, result.model) });
    return result;
  }

  private vary(): void {
    const { policies, names } = this.comparison;
    const args = names.map((name): Datum =>
      name === 'history' ? { kind: 'array', items: [] } : { kind: 'i64', value: 0n },
    );
    const blank = { inputs: { args, surroundings: { ...NO_SURROUNDINGS, stdin: '{}' } }, texts: [], examples: [] };
    const starts = this.starts.length > 0 ? this.starts.slice(0, MAX_STARTS) : [blank];
    searchNear(
      policies.map(({ unit }) => unit.fn),
      starts,
      (inputs) => this.try(inputs),
      true,
    );
  }

  private tellsApart(runs: Run[] | undefined): runs is Run[] {
    return (
      runs !== undefined && allows(runs[this.wide]) && !allows(runs[1 - this.wide]) && !isCutShort(runs[1 - this.wide])
    );
  }

  private try(found: Inputs): Trial {
    const { comparison } = this;
    const runs = comparison.run(found);
    const trial = {
      ending: runs?.map(endingOf).join() ?? '',
      steps: runs?.reduce((sum, { steps }) => sum + steps, 0) ?? 0,
    };
    if (!this.tellsApart(runs)) return { isFound: false, ...trial };
    const inputs = shrunk(found, (fewer) => this.tellsApart(comparison.run(fewer)));
    const [before, after] = (comparison.run(inputs) as Run[]).map(described);
    const { stdin } = inputs.surroundings;
    this.evidence = {
      action: JSON.parse(stdin),
      action_text: stdin,
      ...(inputs.args.length > 0 && {
        inputs: Object.fromEntries(comparison.names.map((name, at) => [name, jsonOf(inputs.args[at])])),
      }),
      old: before,
      new: after,
    };
    return { isFound: true, ...trial };
  }
}

function examinationOf({ program }: Analysis, tools: Tools, timeout: number): Examination {
  const prover = proverFor(program, tools, { timeout });
  const unit = prover.subject.units.find(({ decl }) => decl.kind === 'circuit');
  if (unit === undefined) throw new UsageError(`${program.entry.source.path} has no circuit, so it is no policy`);
  return new Examination(prover, unit);
}

/** `timeout` is in milliseconds, for one question to the solver. */
export async function diffPolicies(
  old: Analysis,
  edited: Analysis,
  tools: Tools,
  timeout = DEFAULT_TIMEOUT,
): Promise<DiffReport> {
  const [old_file, new_file] = [old, edited].map(({ program }) => program.entry.source.path);
  const head = { version: DIFF_VERSION, old_file, new_file } as const;
  const errors = [old, edited].flatMap(({ diagnostics }) => diagnostics.filter(isError));
  if (errors.length > 0) return { ...head, status: 'error', diagnostics: errors.map(diagnosticJson) };
  const comparison = new Comparison([old, edited].map((analysis) => examinationOf(analysis, tools, timeout)));
  const allowed = await new Question(comparison, 1, timeout).answer();
  return { ...head, ...allowed, newly_blocked: await new Question(comparison, 0, timeout).answer() };
}
