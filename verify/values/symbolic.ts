// A value that depends on the inputs: one option for each kind that it may have, with the condition for that kind.
//
// A string or an array is a length and a function from an index to an element. So the solver needs no theory of
// strings, whose characters would stop short of Unicode's.
import { Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import { spendEffort } from '../smt/effort.js';
import { and, anyOf, constantOf, FALSE, int, ite, not, or, same, type Term, TRUE, ZERO } from '../smt/term.js';
import { type Form, FORM_DEPTH, join, truncated, type Variant } from './form.js';

export interface Sequence<T> {
  readonly length: Term;
  /** Meaningless outside the length. */
  at(index: Term): T;
}

/** Code points. `seams` are the places where pieces were joined. */
export interface Text extends Sequence<Term> {
  readonly kind: 'string';
  readonly known?: string;
  readonly seams?: readonly Term[];
}

/** Only the order of floats is modelled: `real` is the value, with an infinity beyond every finite one. */
export interface Real {
  readonly kind: 'f64';
  readonly isNaN: Term;
  readonly real: Term;
  readonly known?: number;
}

export interface Items extends Sequence<Sym> {
  readonly kind: 'array';
  readonly element: Form;
  /** True of every element. */
  holds?(element: Sym): Term;
}

export interface Tuple extends Sequence<Sym> {
  readonly kind: 'tuple';
}

export interface Table {
  readonly kind: 'map';
  readonly size: Term;
  readonly key: Form;
  readonly value: Form;
  has(key: Sym): Term;
  get(key: Sym): Sym;
  /** Of an unknown map: the keys that it has been asked for, from which a counterexample is built. */
  readonly asked?: readonly Sym[];
}

export interface Fields {
  readonly kind: 'record';
  readonly shape: Shape;
  part(index: number): Sym;
  /** Whether it may have been built out of sight, so that only its type says that its refinements hold. */
  readonly isGiven: boolean;
  readonly variant?: Variant;
  /** The id of the unknown value that it is a proper part of, or 0. Recursion on parts ends. */
  readonly whole: Term;
}

export type Case =
  | { readonly kind: 'i64' | 'bool'; readonly term: Term }
  | Real
  | Text
  | Items
  | Tuple
  | Table
  | Fields
  | { readonly kind: 'foreign'; readonly mask: number };

export interface Option {
  readonly when: Term;
  readonly is: Case;
}

/**
 * Where a string or a collection comes from, as far as that tells it from others (see identity.ts): it is one of two,
 * a function of other values, or an unknown that has an identity of its own.
 */
export type Origin =
  | { readonly condition: Term; readonly either: readonly [Case, Case] }
  | { readonly madeBy: string; readonly from: readonly (Text | Term)[] }
  | { identity(): Term };

/** Kept apart from the cases, so that a changed copy of one has no origin. */
export const origins = new WeakMap<Case, Origin>();

export function withOrigin<T extends Case>(is: T, origin: Origin): T {
  origins.set(is, origin);
  return is;
}

let lastId = 0;

/** On a path that is taken, exactly one option applies. Options are worked out when first needed. */
export class Sym {
  readonly id = ++lastId;

  /** What `formOf` found. */
  knownForm: Form | undefined;

  constructor(
    private source: readonly Option[] | (() => readonly Option[]),
    readonly form?: Form,
  ) {}

  get options(): readonly Option[] {
    if (typeof this.source === 'function') this.source = this.source();
    return this.source;
  }

  /** Its case, if it has just one. */
  get only(): Case | undefined {
    return this.options.length === 1 ? this.options[0].is : undefined;
  }
}

export const NOTHING = new Sym([]);

export const just = (is: Case): Sym => new Sym([{ when: TRUE, is }]);
export const integer = (term: Term): Sym => just({ kind: 'i64', term });
export const boolean = (term: Term): Sym => just({ kind: 'bool', term });

export function remembering<T>(at: (index: Term) => T): (index: Term) => T {
  const known = new Map<string, T>();
  return (index) => {
    if (!known.has(index.key)) known.set(index.key, at(index));
    return known.get(index.key) as T;
  };
}

export function listed<T>(items: readonly T[], pick: (condition: Term, a: T, b: T) => T, none: T): Sequence<T> {
  const at = (index: Term): T => {
    if (index.id === 0) return items[Number(index.offset)] ?? none;
    return items.length === 0
      ? none
      : items.reduceRight((rest, item, place) => pick(same(index, int(place)), item, rest));
  };
  return { length: int(items.length), at: remembering(at) };
}

export function tuple(parts: readonly Sym[]): Sym {
  return just({ kind: 'tuple', ...listed(parts, choose, NOTHING) });
}

export function array(items: readonly Sym[]): Sym {
  const element = items.map((item) => formOf(item)).reduce(join, []);
  return just({ kind: 'array', element, ...listed(items, choose, NOTHING) });
}

export function fields(shape: Shape, parts: readonly Sym[]): Sym {
  return just({ kind: 'record', shape, part: (index) => parts[index], isGiven: false, whole: ZERO });
}

export const UNIT = tuple([]);

/** The parts of a tuple or the elements of an array, if their number is known. */
export function partsOf({ length, at }: Sequence<Sym>, limit = 256n): Sym[] | undefined {
  const count = constantOf(length);
  return count === undefined || count > limit
    ? undefined
    : Array.from({ length: Number(count) }, (_, index) => at(int(index)));
}

function labelOf(is: Case): unknown {
  if (is.kind === 'record') return is.shape;
  if (is.kind === 'foreign') return is.mask;
  return is.kind === 'tuple' ? `tuple ${constantOf(is.length)}` : is.kind;
}

/** `a` and `b` have one label. */
function chooseCase(condition: Term, a: Case, other: Case): Case {
  if (a === other) return a;
  const pick = <T>(read: (is: never) => T, by: (condition: Term, a: T, b: T) => T): T =>
    by(condition, read(a as never), read(other as never));
  const sequence = <T>(by: (condition: Term, a: T, b: T) => T): Sequence<T> => ({
    length: pick((is: Sequence<T>) => is.length, ite),
    at: remembering((index) => pick((is: Sequence<T>) => is.at(index), by)),
  });
  const joined = (read: (is: never) => Form): Form => pick(read, (_, left, right) => join(left, right));
  switch (a.kind) {
    case 'i64':
    case 'bool':
      return { kind: a.kind, term: pick((is: typeof a) => is.term, ite) };
    case 'f64':
      return { kind: 'f64', isNaN: pick((is: Real) => is.isNaN, ite), real: pick((is: Real) => is.real, ite) };
    case 'string':
      return a.known !== undefined && a.known === (other as Text).known ? a : { kind: 'string', ...sequence(ite) };
    case 'array':
      return { kind: 'array', element: joined((is: Items) => is.element), ...sequence(choose) };
    case 'tuple':
      return { kind: 'tuple', ...sequence(choose) };
    case 'map':
      return {
        kind: 'map',
        size: pick((is: Table) => is.size, ite),
        key: joined((is: Table) => is.key),
        value: joined((is: Table) => is.value),
        has: (key) => pick((is: Table) => is.has(key), ite),
        get: (key) => pick((is: Table) => is.get(key), choose),
      };
    case 'record': {
      const parts: Sym[] = [];
      const part = (index: number): Sym => (parts[index] ??= pick((is: Fields) => is.part(index), choose));
      return {
        kind: 'record',
        shape: a.shape,
        part,
        isGiven: a.isGiven || (other as Fields).isGiven,
        whole: pick((is: Fields) => is.whole, ite),
      };
    }
    case 'foreign':
      return a;
  }
}

function either(condition: Term, a: Case, b: Case): Case {
  const chosen = chooseCase(condition, a, b);
  return chosen === a ? a : withOrigin(chosen, { condition, either: [a, b] });
}

/** Of options whose conditions exclude each other, and of which one holds. */
export function gather(options: readonly Option[]): Option[] {
  spendEffort(options.length);
  const byLabel = new Map<unknown, Option>();
  for (const option of options) {
    if (option.when === FALSE) continue;
    const earlier = byLabel.get(labelOf(option.is));
    const merged = earlier && {
      when: or(earlier.when, option.when),
      is: either(earlier.when, earlier.is, option.is),
    };
    byLabel.set(labelOf(option.is), merged ?? option);
  }
  const gathered = [...byLabel.values()];
  return gathered.length === 1 ? [{ when: TRUE, is: gathered[0].is }] : gathered;
}

export function guarded(condition: Term, value: Sym): Option[] {
  return value.options.map(({ when, is }) => ({ when: and(condition, when), is }));
}

export function choose(condition: Term, a: Sym, b: Sym): Sym {
  if (condition.id === 0 || a === b) return condition === FALSE ? b : a;
  const form = a.form === 'any' || b.form === 'any' ? 'any' : undefined;
  return new Sym(() => gather([...guarded(condition, a), ...guarded(not(condition), b)]), form);
}

/** Whether the option that applies passes a test. */
export function satisfies(value: Sym, test: (is: Case) => Term): Term {
  const results = value.options.map(({ is }) => test(is));
  if (results.length > 0 && results.every((result) => result === TRUE)) return TRUE;
  return anyOf(results.map((result, at) => and(value.options[at].when, result)));
}

function variantOf(is: Case, depth: number): Variant {
  const inner = (parts: Sym[] | undefined): Form[] | null =>
    (depth > 0 && parts?.map((part) => formOf(part, depth - 1))) || null;
  switch (is.kind) {
    case 'array':
      return { kind: 'array', element: is.element };
    case 'map':
      return { kind: 'map', key: is.key, value: is.value };
    case 'tuple':
      return { kind: 'tuple', parts: inner(partsOf(is)) };
    case 'record':
      return is.variant ?? { kind: 'record', shape: is.shape, parts: inner(slotsOf(is)) };
    case 'foreign':
      return is;
    case 'f64':
      return { kind: 'f64', isNeverNaN: is.isNaN === FALSE };
    default:
      return { kind: is.kind };
  }
}

export function slotsOf({ shape, part }: Fields): Sym[] {
  return Array.from({ length: shape.size }, (_, index) => part(index));
}

export function formOf(value: Sym, depth = FORM_DEPTH): Form {
  if (value.form) return value.form;
  if (value.options.some(({ is }) => is.kind === 'foreign' && is.mask !== Kind.function)) return 'any';
  const work = (): Form =>
    truncated(
      value.options.map(({ is }) => variantOf(is, depth)),
      depth,
    );
  return depth === FORM_DEPTH ? (value.knownForm ??= work()) : work();
}
