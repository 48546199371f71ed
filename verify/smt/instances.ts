// Keeps quantifiers away from the solver, which is slow and unpredictable with them. A `Rule` says that something holds
// for every index in a range, such as "each element of this array is positive". The solver is given only instances of
// it: the same statement about particular indexes.
//
// For a proof, the indexes are those at which the formula reads an element that the rule speaks of. Leaving the other
// instances out only weakens what the solver may assume, so `unsat` is still a proof. For a counterexample, every range
// is limited to a small length and each index in it gets an instance; `unsat` then proves nothing. In both cases a
// model is believed only after the VM has replayed it.
import { I64_MAX, I64_MIN } from '../../vm/values/integer.js';
import {
  sum,
  atMost,
  FALSE,
  implies,
  int,
  minus,
  type Rule,
  scale,
  someInt,
  type Term,
  type Unknown,
  within,
} from './term.js';

/** The size at which a formula takes no further instances. */
const MAX_TERMS = 12_000;
const MAX_INSTANCES_OF_RULE = 150;
const NESTED_QUANTIFIERS = 2;
const FEW_RULES = 4;

/** A formula with all that defines its unknowns. `terms` lists each term after its arguments. */
export class Closure {
  readonly terms: Term[] = [];
  readonly assertions = new Set<Term>();
  readonly rules: Rule[] = [];
  private readonly seen = new Set<Term>();

  assert(assertion: Term): void {
    this.assertions.add(assertion);
    this.include(assertion);
  }

  include(root: Term): void {
    const facts: Term[] = [root];
    for (const fact of facts) {
      const pending: [Term, number][] = [[fact, 0]];
      for (let top = pending.at(-1); top !== undefined; top = pending.at(-1)) {
        const [term, next] = top;
        if (term.id === 0 || this.seen.has(term)) pending.pop();
        else if (next < term.args.length) pending.push([term.args[top[1]++], 0]);
        else {
          this.seen.add(term);
          this.terms.push(term);
          this.rules.push(...term.rules);
          for (const each of term.facts) this.assertions.add(each);
          facts.push(...term.facts);
        }
      }
    }
  }

  instantiate(rule: Rule, index: Term): void {
    const applies = within(index, rule.count);
    if (applies !== FALSE) this.assert(implies(applies, rule.holds(index)));
  }
}

/** A place where a rule reads an unknown function, and the index that makes it read a given argument. */
interface Trigger {
  readonly unknown: Unknown;
  readonly position: number;
  indexFor(argument: Term): Term;
}

const triggers = new WeakMap<Rule, Trigger[]>();

/** A sum as it would be if nothing in it saturated, which is the usual case for an index. */
function unclamped(term: Term): Term {
  if (term.op === 'sum' && term.id !== 0)
    return sum(
      term.args.map((arg, at) => [term.weights[at], unclamped(arg)]),
      term.offset,
    );
  const isClamp = (term.op === 'min' || term.op === 'max') && term.args[1].id === 0;
  return isClamp && (term.args[1].low >= I64_MAX || term.args[1].low <= I64_MIN) ? unclamped(term.args[0]) : term;
}

function triggersOf(rule: Rule): Trigger[] {
  const known = triggers.get(rule);
  if (known) return known;
  const probe = someInt(0n, rule.count.high + 1n);
  const instance = new Closure();
  instance.include(rule.holds(probe));
  const found: Trigger[] = [];
  for (const { unknown, args } of instance.terms) {
    (unknown ? args.map(unclamped) : []).forEach((arg, position) => {
      const weight = arg === probe ? 1n : arg.op === 'sum' ? arg.weights[arg.args.indexOf(probe)] : undefined;
      if (unknown === null || (weight !== 1n && weight !== -1n)) return;
      const rest = minus(arg, scale(weight, probe));
      found.push({ unknown, position, indexFor: (argument) => scale(weight, minus(argument, rest)) });
    });
  }
  triggers.set(rule, found);
  return found;
}

/**
 * Whether a term mentions a number that an instance has brought in, or the place where an `all` stops that is not among
 * the last executed. Those are the claim; earlier ones are mostly assumed, and stop nowhere.
 */
function asidesOf({ terms }: Closure): (term: Term) => boolean {
  const numbers = terms.filter(({ unknown, args }) => unknown && args.length === 0);
  const witnesses = numbers.filter(({ unknown }) => unknown?.role === 'witness').sort((a, b) => a.id - b.id);
  const earlier = new Set(witnesses.slice(0, -NESTED_QUANTIFIERS));
  const answers = new Map(numbers.map((term) => [term, earlier.has(term)]));
  const isAside = (term: Term): boolean => {
    if (!answers.has(term)) answers.set(term, term.unknown && term.args.length === 0 ? true : term.args.some(isAside));
    return answers.get(term) as boolean;
  };
  return isAside;
}

export interface Matching {
  /** How often the instances of rules may lead to further ones. */
  readonly rounds: number;
  /** Keeps to the indexes that the claim itself speaks of, since nested rules multiply. */
  readonly isNarrow?: boolean;
  /** Keeps to the rules of loops, if the others are many. */
  readonly isLean?: boolean;
}

/** The ways to try a proof, in order. Each makes the question larger, and most proofs need only the first. */
export const MATCHINGS: readonly Matching[] = [
  { rounds: 1, isNarrow: true, isLean: true },
  { rounds: 1, isNarrow: true },
  { rounds: 2, isNarrow: true },
  { rounds: 1 },
  { rounds: 2 },
  { rounds: 3 },
];

/** For proofs: an instance wherever a rule speaks of an element that the formula reads. */
export function addMatchingInstances(closure: Closure, { rounds, isNarrow, isLean }: Matching): void {
  const isLeftOut = isNarrow ? asidesOf(closure) : () => false;
  const skipsTexts = isLean && closure.rules.filter(({ isOfRounds }) => !isOfRounds).length > FEW_RULES;
  const isWanted = ({ isCostly, isOfRounds }: Rule): boolean =>
    isOfRounds || (!skipsTexts && (rounds > 1 || !isCostly));
  const done = new Map<Rule, Set<string>>();
  for (let round = 0; round < rounds; round++) {
    const reads = closure.terms.filter(
      ({ unknown, args }) => unknown !== null && args.length > 0 && !args.some(isLeftOut),
    );
    for (const rule of closure.rules.filter(isWanted)) {
      const keys = done.get(rule) ?? new Set();
      done.set(rule, keys);
      const matches = reads.flatMap((read) =>
        triggersOf(rule)
          .filter(({ unknown }) => unknown === read.unknown)
          .map(({ position, indexFor }) => indexFor(unclamped(read.args[position]))),
      );
      for (const index of [...rule.hints, ...matches]) {
        if (closure.terms.length > MAX_TERMS) return;
        if (keys.has(index.key) || keys.size >= MAX_INSTANCES_OF_RULE) continue;
        keys.add(index.key);
        closure.instantiate(rule, index);
      }
    }
  }
}

/** For counterexamples: no rule may range over more than `bound` indexes, and each of those gets its instance. */
export function addBoundedInstances(closure: Closure, bound: number): void {
  for (const rule of closure.rules) {
    if (closure.terms.length > MAX_TERMS) return;
    closure.assert(atMost(rule.count, int(bound)));
    for (let index = 0; index < bound; index++) closure.instantiate(rule, int(index));
  }
}
