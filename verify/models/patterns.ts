// Literal regular expressions. The states that the pattern's automaton passes through are unknowns, one for each place
// in the text, and a rule says how each follows from the one before. The solver sees only some instances of that rule
// and cannot do induction, so each instance also says that its state can still lead to the answer. That is enough to
// see that a text which matches `^[a-z]+$` has no slash at any place.
import { textIn } from '../operations/operation.js';
import { and, anyOf, atMost, attach, below, int, ite, minus, ONE, plus, same, type Term, ZERO } from '../smt/term.js';
import { boolean, type Sym } from '../values/symbolic.js';
import { constantText } from '../values/texts.js';
import type { Universe } from '../values/universe.js';
import { completion, type Dfa, dfaOf, statesThatMayGive } from './dfa.js';
import { agreeOnLiterals, type Compute } from './literals.js';
import { type LibrarySummary, opaque } from './summary.js';

function successorOf({ classes, states }: Dfa, state: Term, point: Term): Term {
  const from = (next: readonly number[]): Term =>
    next.reduceRight<Term>(
      (rest, target, at) =>
        target === next[at + 1] || at + 1 === next.length
          ? rest
          : ite(below(point, int(classes[at + 1])), int(target), rest),
      int(next[next.length - 1]),
    );
  return states
    .slice(0, -1)
    .reduceRight(
      (rest, { next }, at) => ite(same(state, int(at)), from(next), rest),
      from(states[states.length - 1].next),
    );
}

function matching(universe: Universe, dfa: Dfa, args: readonly Sym[]): Term {
  const text = textIn(args[0]);
  const ids = args.map((arg) => universe.identities.ofValue(arg));
  const last = BigInt(dfa.states.length - 1);
  // Each pattern has a place of its own, so that a rule is not instantiated for another pattern's states.
  const place = universe.common.placeOf('regex').into(ids[1].key);
  const matches = place.term([ids[0]], 'Bool');
  const stateAt = (index: Term): Term => place.term([ids[0], index], 'Int', 'other', 0n, last + 1n);
  const isAmong = (state: Term, states: Iterable<number>): Term =>
    anyOf([...states].map((each) => same(state, int(each))));
  const [toMatch, toFail] = [true, false].map((answer) => statesThatMayGive(dfa, answer));
  const isOnCourse = (state: Term): Term => ite(matches, isAmong(state, toMatch), isAmong(state, toFail));
  const accepting = [...dfa.states.keys()].filter((at) => dfa.states[at].accepts);
  const end = stateAt(text.length);
  attach(
    [matches],
    and(same(stateAt(ZERO), ZERO), isOnCourse(ZERO), atMost(end, int(last)), same(matches, isAmong(end, accepting))),
  );
  matches.rules.push({
    count: text.length,
    hints: [ZERO, ONE, minus(text.length, ONE)],
    holds: (index) => {
      const [before, after] = [stateAt(index), stateAt(plus(index, ONE))];
      return and(isOnCourse(before), same(after, successorOf(dfa, before, text.at(index))), isOnCourse(after));
    },
  });
  universe.common.spellings.push({
    text,
    spell: (reading) => {
      const [answer, given] = [reading.model.asked(matches), reading.characters(text)];
      const completions =
        answer === undefined ? [] : [given, ''].flatMap((start) => completion(dfa, start, answer === 1n) ?? []);
      // Characters that fit already are left for another function to spell.
      return completions[0] === given ? [] : completions;
    },
  });
  return matches;
}

/** Whether the pattern, which is the second argument, matches in the text. Undefined unless it is a valid, small literal. */
export function literalMatch(universe: Universe, args: readonly Sym[], compute: Compute): Sym | undefined {
  const pattern = constantText(textIn(args[1]));
  return universe.onceForAll('match', args, () => {
    const dfa = pattern === undefined ? undefined : dfaOf(pattern);
    const result = dfa && boolean(matching(universe, dfa, args));
    if (result) agreeOnLiterals(universe, args, { result }, compute);
    return result;
  });
}

/** The library has an engine of its own, whose tables of letters and their cases may differ from those of re2js. */
const NEEDS_UNICODE = /\\[pP]|\(\?[a-zA-Z-]*i/;

export const isMatch: LibrarySummary = (call, args) => {
  const pattern = constantText(textIn(args[1]));
  const isValid =
    pattern !== undefined &&
    typeof call.compute(['', pattern].map((value) => ({ kind: 'string', value }))) === 'object';
  const result = isValid && !NEEDS_UNICODE.test(pattern) ? literalMatch(call.universe, args, call.compute) : undefined;
  if (result) return { result };
  return isValid ? { result: opaque(call, args).result } : opaque(call, args);
};
