// Finds what a question depends on that the verifier does not model exactly, and says where it is and what would help.
import type { BirFunction } from '../vm/bir/program.js';
import type { Blame, Event, Step } from './execute/events.js';
import type { Execution } from './execute/execution.js';
import { withEffort } from './smt/effort.js';
import { addMatchingInstances, Closure, MATCHINGS } from './smt/instances.js';
import type { Term } from './smt/term.js';
import { isInLibrary } from './subject.js';

type Loss = Extract<Event, { type: 'loss' }>;

/** By `Unknown.source`: what is missing, and the way out. The first that fits counts. */
const GAPS: readonly (readonly [RegExp, string])[] = [
  [
    /^([-+*/%]|to_float|MC_(6[4-9]|7\d)\..*)$/,
    'gives an f64 that is not modelled: compare the result where it is used, or count in integers',
  ],
  [
    /^MC_(3[2-9]|5[36-9]|6[0-3])\.|^call_host$/,
    'may give anything, and the confirming runs have no files or processes: check its result',
  ],
  [/^MC_4[46]\./, 'is modelled for ASCII text only: apply it once, and state the contract in terms of its result'],
  [/^==$/, 'is not modelled inside maps and deeply nested values: compare the parts that matter'],
  [/^keys$/, "meets a map's keys in an order that is not modelled: look up the keys that matter"],
  [
    /^path\.normalize$/,
    'is modelled by segments, apart from the characters: test the path with `is_within` and `glob_match` throughout',
  ],
  [/^json\.parse$/, 'is modelled as giving any JSON value, apart from the text: test the value and not the text'],
  [
    /./,
    'is not modelled, except that equal arguments give equal results: check its result where it is used, or state the contract in terms of it',
  ],
];

/** These are exact for most questions, so they are blamed last. */
const UNLIKELY = /^(path\.normalize|json\.parse|MC_56\.READ)$/;

const MAX_CAUSES = 2;
const MATCHING_EFFORT = 200_000;

function placeOf({ fn, line }: Step, root: BirFunction): string {
  return fn.file === root.file ? `line ${line}` : `line ${line} of ${fn.file}`;
}

function aboutLoss({ cause, step, blame }: Loss, root: BirFunction): string {
  if (isInLibrary(step.fn) && blame) {
    const what = `\`${blame.callee ?? step.fn.name}\` at ${placeOf(blame.step, root)} is not modelled`;
    return `${what}: check its result where it is used, or write it as a loop with an invariant`;
  }
  if (cause === 'contract') return `\`${step.fn.name}\` at ${placeOf(step, root)} may need a stronger \`ensures\``;
  return `the loop at ${placeOf(step, root)} may need a stronger invariant`;
}

function aboutSource(source: string, { step, callee }: Blame, root: BirFunction): string {
  const [, gap] = GAPS.find(([pattern]) => pattern.test(source)) as (typeof GAPS)[number];
  return `\`${callee ?? source}\` at ${placeOf(step, root)} ${gap}`;
}

/** `events` are those that come before the goal. `line` is the goal's, if it has one. */
export function causesOf(
  { inexact }: Pick<Execution, 'inexact'>,
  root: BirFunction,
  goal: Term,
  events: readonly Event[],
  line = Infinity,
): string[] {
  const closure = new Closure();
  closure.include(goal);
  withEffort(MATCHING_EFFORT, () => addMatchingInstances(closure, MATCHINGS[0]));
  const sources = [...new Set(closure.terms.toReversed().flatMap(({ unknown }) => unknown?.source ?? []))];
  const describe = (source: string): string[] => {
    const blames = inexact.get(source) ?? [];
    const blame = blames.findLast(({ step }) => step.fn !== root || step.line <= line) ?? blames.at(0);
    return blame ? [aboutSource(source, blame, root)] : [];
  };
  // A search through a collection, as in `all`, loses nothing that an invariant could give back.
  const losses = events
    .filter((event) => event.type === 'loss')
    .filter(({ step }) => !(isInLibrary(step.fn) && step.fn.name === 'any'));
  const loss = losses.findLast(({ step }) => step.fn === root) ?? losses.at(-1);
  const likely = [
    ...sources
      .filter((source) => !UNLIKELY.test(source))
      .flatMap(describe)
      .slice(0, MAX_CAUSES),
    ...(loss ? [aboutLoss(loss, root)] : []),
  ];
  if (likely.length > 0) return [...new Set(likely)];
  const unlikely = sources.flatMap(describe).slice(0, 1);
  if (unlikely.length > 0 || closure.rules.length === 0) return unlikely;
  return [
    'it needs a fact about all elements of a string or array that the solver did not find: assert that fact first',
  ];
}
