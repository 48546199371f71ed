// Says why an obligation is neither proved nor refuted, and what would help.
import { BY_CONTRACT, type Examination, THOROUGH } from './examination.js';
import type { FaultEvent } from './execute/events.js';
import type { Execution } from './execute/execution.js';
import type { Strategy } from './execute/machine.js';
import { allOf, and, anyOf, bool, type Term } from './smt/term.js';
import { satisfies, type Sym } from './values/symbolic.js';

type EventsBy = (strategy: Strategy) => FaultEvent[];

const quoted = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(', ');

function hasKind(value: Sym, kinds: readonly string[]): Term {
  return satisfies(value, ({ kind }) => bool(kinds.includes(kind)));
}

/** Advice to annotate, if the obligation holds once the parameters are what they were likely meant to be. */
async function aboutAnnotations(
  examination: Examination,
  execution: Execution,
  goal: Term,
): Promise<string | undefined> {
  const untyped = execution.inputs.filter(({ form }) => form === 'any');
  if (untyped.length === 0) return undefined;
  const names = examination.unit.decl.params
    .filter((_, at) => execution.inputs[at].form === 'any')
    .map(({ name }) => name.text);
  const areIntegers = allOf(untyped.map((value) => hasKind(value, ['i64'])));
  const milliseconds = examination.prover.timeout / 8;
  const isImpossible = async (condition: Term): Promise<boolean> =>
    (await examination.ask(execution, { goal: condition, milliseconds })).verdict === 'unsat';
  if (!(await isImpossible(and(areIntegers, goal))) || (await isImpossible(and(areIntegers, execution.returns))))
    return undefined;
  return `it holds for integers, but without an annotation ${quoted(names)} may be any value, such as NaN: write \`${names[0]}: i64\``;
}

/** `trouble` is why the solver gave no answer. A missing annotation is told first, since it also costs the time. */
export async function whyUnknown(examination: Examination, eventsBy: EventsBy, trouble?: string): Promise<string> {
  const original = examination.by(BY_CONTRACT) as Execution;
  const unfollowed = eventsBy(BY_CONTRACT).find(({ kind }) => kind === 'unfollowed');
  if (unfollowed) return trouble ?? unfollowed.text;
  const strategy =
    original.events.some(({ type }) => type === 'loss') && examination.by(THOROUGH) ? THOROUGH : BY_CONTRACT;
  const [execution, events] = [examination.by(strategy) as Execution, eventsBy(strategy)];
  const advice = await aboutAnnotations(examination, execution, anyOf(events.map(({ when }) => when)));
  if (advice) return advice;
  if (trouble) return trouble;

  const before = execution.events.slice(0, execution.events.indexOf(events.at(-1) as FaultEvent) + 1);
  const losses = before.filter((event) => event.type === 'loss');
  const loss = losses.findLast(({ step }) => step.fn === examination.unit.fn) ?? losses.at(-1);
  const lead = "the solver's counterexample does not fault on the VM";
  const untyped = examination.unit.decl.params.filter(({ type }) => type === null).map(({ name }) => name.text);
  const annotate = untyped.length > 0 ? `; annotating ${quoted(untyped)} may help` : '';
  if (loss === undefined)
    return `${lead}: it depends on something that is not modelled, such as f64 arithmetic, a hash or a file${annotate}`;
  const { fn, line } = loss.step;
  if (loss.cause === 'contract') return `${lead}: \`${fn.name}\` may need a stronger \`ensures\`${annotate}`;
  const place = fn === examination.unit.fn ? `at line ${line}` : `in \`${fn.name}\``;
  return `${lead}: the loop ${place} may need a stronger invariant${annotate}`;
}
