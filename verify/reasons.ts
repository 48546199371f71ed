// Says why an obligation is neither proved nor refuted, and what would help.
import { causesOf } from './causes.js';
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
  const goal = anyOf(events.map(({ when }) => when));
  const causes = causesOf(execution, examination.unit.fn, goal, before, events.at(0)?.trail[0].line);
  const untyped = examination.unit.decl.params.filter(({ type }) => type === null).map(({ name }) => name.text);
  if (untyped.length > 0) causes.push(`annotating ${quoted(untyped)} may help`);
  return causes.length > 0
    ? causes.join('; ')
    : "the solver's counterexample does not fault on the VM, or cannot be run there: bound the inputs with a `requires`";
}
