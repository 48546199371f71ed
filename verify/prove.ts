// Verifies one function: decides each obligation, then withdraws every proof that depends on something unproved.
//
// A run stops at the first check that fails, so the code after a check is examined only for the runs that passed it.
// After a callee's wrong `ensures`, for example, an obligation may hold only because the runs that would break it have
// already faulted. Calling that proved would mislead, so it is reported as unknown.
import type { BirFunction } from '../vm/bir/program.js';
import { isRefined } from '../compiler/emit/types.js';
import { Decider } from './decide.js';
import { BY_CONTRACT, Examination, type Prover, THOROUGH, UNROLLED } from './examination.js';
import type { Execution } from './execute/execution.js';
import { Leaves } from './leaves.js';
import { recursionEnds } from './recursion.js';
import { type FunctionReport, type Obligation, type Verdict, worstOf } from './report.js';
import { SHORT_RUN } from './runner.js';
import { samplesFor } from './samples.js';
import { describe, type Site, sitesOf } from './sites.js';
import { anyOf, type Term } from './smt/term.js';
import type { Unit } from './subject.js';

type Verdicts = Map<Site, Verdict>;

/** Runs that are tried before the solver is asked whether any returns. */
const SAMPLES = 20;

const UNSATISFIABLE = 'no input satisfies its `requires` and the types of its parameters';

const noMapFor = (fields: readonly string[]): string =>
  `no argument brings a map to ${fields.map((name) => `\`.${name}\``).join(' or ')}, where a missing key raises F_INDEX: annotate the parameters`;

async function isImpossible(examination: Examination, execution: Execution, goal: Term): Promise<boolean> {
  return (await examination.ask(execution, { goal, milliseconds: examination.prover.timeout / 4 })).verdict === 'unsat';
}

/** A circuit gives its result by `OUTPUT`. */
function givesResult({ unit }: Examination, { events, returns }: Execution): Term {
  const outputs = events.filter((event) => event.type === 'leave' && event.op !== 'halt');
  return unit.decl.kind === 'circuit' ? anyOf([returns, ...outputs.map(({ when }) => when)]) : returns;
}

/** A proof may have come from any execution that was made, so each is asked. */
async function neverReturns(examination: Examination, original: Execution): Promise<boolean> {
  const { prover, unit } = examination;
  const showsResult = unit.decl.kind === 'circuit' || !prover.traits.of(unit.fn).mayEnd;
  if (
    showsResult &&
    samplesFor(unit, SAMPLES).some((inputs) => prover.runner.call(unit.fn, inputs, SHORT_RUN).kind === 'output')
  )
    return false;
  const isDetailed = !original.events.some(({ type }) => type === 'loss');
  const mayEnd = examination.prover.traits.of(examination.unit.fn).mayEnd;
  const others = [THOROUGH, UNROLLED].filter((each) => !isDetailed && (mayEnd || examination.has(each)));
  for (const strategy of [BY_CONTRACT, ...others]) {
    const execution = examination.by(strategy);
    if (execution && (await isImpossible(examination, execution, givesResult(examination, execution)))) return true;
  }
  return false;
}

function withdraw(verdicts: Verdicts, isAffected: (site: Site) => boolean, reason: string): void {
  for (const [site, { status }] of verdicts)
    if (status === 'proved' && isAffected(site)) verdicts.set(site, { status: 'unknown', reason });
}

async function withdrawUnfounded(
  examination: Examination,
  execution: Execution,
  decider: Decider,
  verdicts: Verdicts,
  broken: ReadonlySet<BirFunction>,
): Promise<void> {
  const open = [...verdicts.keys()].filter((site) => verdicts.get(site)?.status !== 'proved');
  const isEnsures = ({ kind }: Site): boolean => kind === 'ensures';
  const isAfter = (place: number) => (site: Site) =>
    decider.eventsOf(site, BY_CONTRACT).some((event) => execution.events.indexOf(event) > place);
  for (const site of open) {
    if (site.kind === 'invariant')
      withdraw(verdicts, isEnsures, `it rests on the invariant at line ${site.line}, which is not proved`);
    const promise = decider
      .eventsOf(site, BY_CONTRACT)
      .find(({ kind, trail }) => kind === 'ensures' && trail.slice(1).some(({ fn }) => broken.has(fn)));
    if (promise === undefined) continue;
    const isLater = isAfter(execution.events.indexOf(promise));
    withdraw(
      verdicts,
      (each) => isEnsures(each) || isLater(each),
      `it rests on the \`ensures\` of \`${promise.trail.at(-1)?.fn.name}\`, which is not proved`,
    );
  }
  const firstCall = execution.events.findIndex(({ type }) => type === 'induction');
  const { decl } = examination.unit;
  if (firstCall >= 0 && decl.kind === 'function' && (decl.ensures.length > 0 || isRefined(decl.returns))) {
    const leansOnIt = (site: Site): boolean =>
      isEnsures(site) || (site.kind === 'refinement' && isRefined(decl.returns)) || isAfter(firstCall)(site);
    if (open.length > 0)
      withdraw(
        verdicts,
        leansOnIt,
        'it rests on a recursive call, and the function has obligations that are not proved',
      );
    else if (!(await recursionEnds(examination, execution))) {
      withdraw(
        verdicts,
        leansOnIt,
        'it rests on a recursive call, and nothing was found that shrinks at every such call',
      );
    }
  }
  const promises = [...verdicts].some(([site, { status }]) => isEnsures(site) && status === 'proved');
  if (promises && (await neverReturns(examination, execution)))
    withdraw(
      verdicts,
      isEnsures,
      decl.kind === 'circuit' ? 'no run gets to an `OUTPUT`' : 'the function never returns',
    );
}

async function noteLeaves(examination: Examination, verdicts: Verdicts): Promise<void> {
  const all = new Leaves(examination);
  for (const [site, { status }] of verdicts) {
    const leaves = status === 'proved' ? await all.before(site) : [];
    if (leaves.length > 0) verdicts.set(site, { status: 'proved', leaves });
  }
}

/** `broken` are the functions whose `ensures` is not proved. This one is added there, or to `prover.proved`. */
export async function proveUnit(prover: Prover, unit: Unit, broken: Set<BirFunction>): Promise<FunctionReport> {
  const { fn, decl } = unit;
  const examination = new Examination(prover, unit);
  const execution = examination.by(BY_CONTRACT);
  const sites = sitesOf(prover, unit, execution?.events ?? []);
  if (execution === undefined && prover.traits.of(fn).mayFail) sites.push({ kind: 'body', line: fn.line, message: '' });
  const isGuarded = unit.gate.body.some(({ op }) => op !== 'check');
  const isVacuous =
    execution !== undefined && isGuarded && (await isImpossible(examination, execution, execution.enters));

  const decider = new Decider(examination, sites);
  const verdicts: Verdicts = new Map();
  for (const site of sites)
    verdicts.set(site, isVacuous ? { status: 'unknown', reason: UNSATISFIABLE } : await decider.decide(site));
  if (execution && sites.length > 0 && !decider.passesItsOnlyRun())
    await withdrawUnfounded(examination, execution, decider, verdicts, broken);
  await noteLeaves(examination, verdicts);

  const obligations = [...verdicts].map(([site, verdict]): Obligation => {
    const text = describe(site, decider.eventsOf(site, BY_CONTRACT));
    return { kind: site.kind, line: site.line, text, ...verdict };
  });
  const status = isVacuous ? 'error' : worstOf(obligations);
  // A caller may well pass a map, so it has to follow the body.
  const fields = examination.supposedFields();
  if (status === 'proved' && fields.length === 0) prover.proved.set(fn, execution?.resultForm ?? 'any');
  if (obligations.some((each) => each.kind === 'ensures' && each.status !== 'proved')) broken.add(fn);
  obligations.sort((a, b) => a.line - b.line);
  return {
    name: decl.name.text,
    kind: decl.kind,
    line: fn.line,
    status,
    error: isVacuous ? UNSATISFIABLE : null,
    obligations,
    ...(fields.length > 0 && { assumes: noMapFor(fields) }),
  };
}
