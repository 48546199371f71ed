// Terms: the formulas over integers, booleans and reals that the verifier builds and the solver is asked about.
//
// Terms are simplified as they are built, so that many questions never reach the solver. Constants are folded, and sums
// have one normal form. Building the same operation on the same arguments twice gives the same object (hash-consing);
// constants are the exception, so compare terms by `key`. Every integer term carries an interval, `low` to `high`, that
// contains its value whatever the unknowns are, which often settles a comparison at once.
//
// There are no quantifiers. An unknown can carry `facts` that define it, and `rules` that say something of every index
// in a range. A query takes in both from each term that it mentions (see instances.ts).

import { spendEffort } from './effort.js';

export type Sort = 'Int' | 'Bool' | 'Real';

/** What an unknown stands for, which says what value would be easiest to read in a counterexample. */
export type Role = 'number' | 'length' | 'character' | 'kind' | 'oddity' | 'witness' | 'other';

/** A constant or an uninterpreted function of integers. */
export interface Unknown {
  readonly id: number;
  readonly sort: Sort;
  readonly role: Role;
  readonly low: bigint;
  readonly high: bigint;
  readonly uses: Map<string, Term>;
  /** The function whose result it describes, if that is not modelled exactly. */
  readonly source?: string;
}

/** For every index in `0..count`, `holds(index)`. The solver sees only instances of it (see query.ts). */
export interface Rule {
  readonly count: Term;
  holds(index: Term): Term;
  /** Indexes that are always worth an instance. */
  readonly hints: readonly Term[];
  /** It slows the solver so much that a proof is first tried without it. */
  readonly isCostly?: boolean;
  /** It speaks of the rounds of a loop. Most others speak of the characters of a string. */
  readonly isOfRounds?: boolean;
}

export interface Term {
  /** 0 for a constant. */
  readonly id: number;
  /** Equal for equal terms. */
  readonly key: string;
  readonly sort: Sort;
  /** An SMT-LIB operator or literal, `sum`, or `unknown`. */
  readonly op: string;
  readonly args: readonly Term[];
  readonly low: bigint;
  readonly high: bigint;
  /** A sum is its arguments times these, plus `offset`. An integer constant is a sum of nothing. */
  readonly weights: readonly bigint[];
  readonly offset: bigint;
  readonly unknown: Unknown | null;
  /** What defines an unknown. It is asserted wherever the term occurs, so it must be satisfiable on every path. */
  readonly facts: Term[];
  readonly rules: Rule[];
  /** The terms whose newest argument this is. Kept here, so that no table outlives a verification. */
  users: Map<string, Term> | null;
}

type Details = Partial<Pick<Term, 'low' | 'high' | 'weights' | 'offset' | 'unknown'>>;

let lastId = 0;

function create(id: number, key: string, sort: Sort, op: string, args: readonly Term[], details: Details): Term {
  const { low = 0n, high = 1n, weights = [], offset = 0n, unknown = null } = details;
  return { id, key, sort, op, args, low, high, weights, offset, unknown, facts: [], rules: [], users: null };
}

function shared(
  table: Map<string, Term>,
  key: string,
  sort: Sort,
  op: string,
  args: readonly Term[],
  details: Details,
): Term {
  spendEffort(1);
  let term = table.get(key);
  if (term === undefined) table.set(key, (term = create(++lastId, `t${lastId}`, sort, op, args, details)));
  return term;
}

const keysOf = (terms: readonly Term[]): string => terms.map(({ key }) => key).join(' ');

export function node(sort: Sort, op: string, args: readonly Term[], details: Details = {}): Term {
  if (sort === 'Int' && details.low !== undefined && details.low === details.high) return int(details.low);
  const newest = args.reduce((a, b) => (b.id > a.id ? b : a));
  const key = `${op} ${keysOf(args)} ${details.weights ?? ''} ${details.offset ?? ''}`;
  return shared((newest.users ??= new Map()), key, sort, op, args, details);
}

export function literal(sort: Sort, text: string): Term {
  return create(0, text, sort, text, [], {});
}

export const TRUE = literal('Bool', 'true');
export const FALSE = literal('Bool', 'false');

export function bool(value: boolean): Term {
  return value ? TRUE : FALSE;
}

export function int(value: bigint | number): Term {
  const n = BigInt(value);
  return create(0, String(n), 'Int', 'sum', [], { low: n, high: n, offset: n });
}

export const ZERO = int(0);
export const ONE = int(1);

export function constantOf(term: Term): bigint | undefined {
  return term.op === 'sum' && term.args.length === 0 ? term.offset : undefined;
}

export function declare(sort: Sort, role: Role = 'other', low = 0n, high = 1n, source?: string): Unknown {
  return { id: ++lastId, sort, role, low, high, uses: new Map(), source };
}

export function use(unknown: Unknown, args: readonly Term[] = []): Term {
  const { sort, low, high, uses } = unknown;
  return shared(uses, keysOf(args), sort, 'unknown', args, { low, high, unknown });
}

/** Has every query that mentions one of the terms take in the fact, which must be true of all runs. */
export function attach(terms: readonly Term[], fact: Term): void {
  for (const term of fact === TRUE ? [] : terms) if (term.id !== 0) term.facts.push(fact);
}

export function someBool(): Term {
  return use(declare('Bool'));
}

export function someInt(low: bigint, high: bigint): Term {
  return low >= high ? int(low) : use(declare('Int', 'other', low, high));
}

export const least = (...values: bigint[]): bigint => values.reduce((a, b) => (b < a ? b : a));
export const most = (...values: bigint[]): bigint => values.reduce((a, b) => (b > a ? b : a));

export function sum(parts: readonly (readonly [bigint, Term])[], constant = 0n): Term {
  const collected = new Map<Term, bigint>();
  const collect = (weight: bigint, term: Term): unknown => collected.set(term, (collected.get(term) ?? 0n) + weight);
  let offset = constant;
  for (const [weight, term] of parts) {
    if (term.op !== 'sum') collect(weight, term);
    else term.args.forEach((arg, index) => collect(weight * term.weights[index], arg));
    offset += weight * term.offset;
  }
  const entries = [...collected].filter(([, weight]) => weight !== 0n).sort(([a], [b]) => a.id - b.id);
  if (entries.length === 1 && entries[0][1] === 1n && offset === 0n) return entries[0][0];
  let [low, high] = [offset, offset];
  for (const [term, weight] of entries) {
    low += weight * (weight > 0n ? term.low : term.high);
    high += weight * (weight > 0n ? term.high : term.low);
  }
  const args = entries.map(([term]) => term);
  return node('Int', 'sum', args, { low, high, offset, weights: entries.map(([, weight]) => weight) });
}

export function plus(...terms: Term[]): Term {
  return sum(terms.map((term) => [1n, term]));
}

export function scale(weight: bigint, term: Term): Term {
  return sum([[weight, term]]);
}

export function minus(a: Term, b: Term): Term {
  return plus(a, scale(-1n, b));
}

export function not(term: Term): Term {
  if (term.id === 0) return bool(term === FALSE);
  return term.op === 'not' ? term.args[0] : node('Bool', 'not', [term]);
}

function areOpposite(a: Term, b: Term): boolean {
  return (a.op === 'not' && a.args[0] === b) || (b.op === 'not' && b.args[0] === a);
}

function connect(op: string, neutral: Term, terms: readonly Term[]): Term {
  const kept = [...new Set(terms)].filter((term) => term !== neutral);
  if (kept.some(({ id }) => id === 0) || (kept.length === 2 && areOpposite(kept[0], kept[1]))) return not(neutral);
  return kept.length < 2 ? (kept[0] ?? neutral) : node('Bool', op, kept);
}

export function allOf(terms: readonly Term[]): Term {
  return connect('and', TRUE, terms);
}

export function anyOf(terms: readonly Term[]): Term {
  return connect('or', FALSE, terms);
}

export function and(...terms: Term[]): Term {
  return allOf(terms);
}

/** The two branches of an `if` join to the condition that they started from. */
export function or(a: Term, b: Term): Term {
  const isPair = (term: Term): boolean => term.op === 'and' && term.args.length === 2;
  if (isPair(a) && isPair(b) && a.args[0] === b.args[0] && areOpposite(a.args[1], b.args[1])) return a.args[0];
  return anyOf([a, b]);
}

export function implies(a: Term, b: Term): Term {
  return or(not(a), b);
}

export function ite(condition: Term, a: Term, b: Term): Term {
  if (condition.id === 0 || a.key === b.key) return condition === FALSE ? b : a;
  if (a.sort === 'Bool' && (a.id === 0 || b.id === 0)) return or(and(condition, a), and(not(condition), b));
  return node(a.sort, 'ite', [condition, a, b], { low: least(a.low, b.low), high: most(a.high, b.high) });
}

export function atMost(a: Term, b: Term): Term {
  const difference = minus(a, b);
  if (difference.high <= 0n || difference.low > 0n) return bool(difference.high <= 0n);
  // One spelling for a comparison and its opposite.
  if (difference.weights[0] < 0n) return not(node('Bool', '<=', [minus(ONE, difference), ZERO]));
  return node('Bool', '<=', [difference, ZERO]);
}

export function below(a: Term, b: Term): Term {
  return not(atMost(b, a));
}

export function same(a: Term, b: Term): Term {
  if (a.key === b.key) return TRUE;
  if (a.sort === 'Bool') return ite(a, b, not(b));
  if (a.sort === 'Real') return node('Bool', '=', [a, b]);
  const difference = minus(a, b);
  if (difference.low > 0n || difference.high < 0n) return FALSE;
  return node('Bool', '=', [difference.weights[0] < 0n ? scale(-1n, difference) : difference, ZERO]);
}

/** `0 <= index < count`. */
export function within(index: Term, count: Term): Term {
  return and(atMost(ZERO, index), below(index, count));
}

/** Up to this many, a quantifier over a known range is written out. */
const WRITTEN_OUT = 256n;

/** Whether `holds` is true of every index in `0..count`. */
export function forAll(count: Term, holds: (index: Term) => Term, hints: readonly Term[] = []): Term {
  if (count.high <= (count.id === 0 ? WRITTEN_OUT : 2n)) {
    const indexes = Array.from({ length: Number(most(count.high, 0n)) }, (_, index) => int(index));
    return allOf(indexes.map((index) => implies(below(index, count), holds(index))));
  }
  const [result, witness] = [someBool(), someInt(0n, count.high - 1n)];
  const atWitness = holds(witness);
  if (atWitness === TRUE) return TRUE;
  result.facts.push(or(result, and(below(witness, count), not(atWitness))));
  result.rules.push({ count, holds: (index) => implies(result, holds(index)), hints });
  return result;
}
