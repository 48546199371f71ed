// Numbers across their three kinds: a bool counts as 0 or 1, and an i64 compares with an f64 exactly.
import {
  and,
  atMost,
  below,
  bool,
  declare,
  FALSE,
  int,
  ite,
  literal,
  node,
  not,
  ONE,
  same,
  type Term,
  use,
  ZERO,
} from '../smt/term.js';
import { magnitude } from '../smt/integers.js';
import type { Case, Real } from './symbolic.js';

export type Whole = Extract<Case, { kind: 'i64' | 'bool' }>;
export type Numeric = Whole | Real;

export function isNumeric(is: Case): is is Numeric {
  return is.kind === 'i64' || is.kind === 'bool' || is.kind === 'f64';
}

export function wholeOf({ kind, term }: Whole): Term {
  return kind === 'bool' ? ite(term, ONE, ZERO) : term;
}

export function truthOf({ kind, term }: Whole): Term {
  return kind === 'bool' ? term : not(same(term, ZERO));
}

function fraction(numerator: bigint, denominator = 1n): Term {
  const size = `(/ ${numerator < 0n ? -numerator : numerator}.0 ${denominator}.0)`;
  return literal('Real', numerator < 0n ? `(- ${size})` : size);
}

export function knownFloat(known: number): Real {
  let [scaled, denominator] = [Number.isFinite(known) ? known : 0, 1n];
  for (; !Number.isInteger(scaled); scaled *= 2) denominator *= 2n;
  const numerator = Math.abs(known) === Infinity ? BigInt(Math.sign(known)) << 1024n : BigInt(scaled);
  return { kind: 'f64', known, isNaN: bool(Number.isNaN(known)), real: fraction(numerator, denominator) };
}

function realOf(is: Numeric): Real {
  if (is.kind === 'f64') return is;
  const term = wholeOf(is);
  return { kind: 'f64', isNaN: FALSE, real: term.id === 0 ? fraction(term.offset) : node('Real', 'to_real', [term]) };
}

/** The nearest f64, which is not modelled where it may be rounded. */
export function toFloat(is: Whole): Real {
  const term = wholeOf(is);
  if (term.id === 0) return knownFloat(Number(term.offset));
  const isExact = atMost(magnitude(term), int(2n ** 53n));
  return { kind: 'f64', isNaN: FALSE, real: ite(isExact, realOf(is).real, use(declare('Real'))) };
}

const RELATIONS = { '=': same, '<': below, '<=': atMost };

export function compareNumbers(relation: keyof typeof RELATIONS, a: Numeric, b: Numeric): Term {
  if (a.kind === 'bool' && b.kind === 'bool' && relation === '=') return same(a.term, b.term);
  if (a.kind !== 'f64' && b.kind !== 'f64') return RELATIONS[relation](wholeOf(a), wholeOf(b));
  const [left, right] = [realOf(a), realOf(b)];
  return and(not(left.isNaN), not(right.isNaN), node('Bool', relation, [left.real, right.real]));
}
