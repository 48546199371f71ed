// The tables that all symbolic values of one execution share, and the operations that need those tables: telling
// whether two values are identical or equal.
import type { Program } from '../../vm/bir/program.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Bits } from '../smt/integers.js';
import {
  allOf,
  and,
  bool,
  FALSE,
  forAll,
  ite,
  ONE,
  or,
  same,
  scale,
  someBool,
  sum,
  type Term,
  TRUE,
  ZERO,
} from '../smt/term.js';
import { Common } from './common.js';
import type { Identities } from './identity.js';
import { BOOL, declaredParts, type Form, JSON_VALUE, maskOf, variantsOf } from './form.js';
import { compareNumbers, isNumeric, type Whole } from './numbers.js';
import { type Case, formOf, satisfies, type Sym } from './symbolic.js';
import type { Texts } from './texts.js';
import { unknownValue, valueAt } from './unknown.js';

/** Equality looks this deep, since recursive types have no bottom. */
const EQUALITY_DEPTH = 4;

/** The results of one call of a function that is not modelled exactly. `part` tells several apart. */
export interface Results {
  value(form: Form, part?: string): Sym;
  /** A counterexample would rather have it false. */
  holds(part: string): Term;
  integer(part: string, low: bigint, high: bigint): Term;
}

export class Universe {
  readonly texts: Texts;
  readonly bits: Bits;
  readonly identities: Identities;
  private readonly results = new Map<string, unknown>();

  constructor(
    readonly program: Program,
    readonly common = new Common(),
  ) {
    ({ bits: this.bits, identities: this.identities } = common);
    this.texts = common.identities.texts;
  }

  /** `source` is the operation that gave it, for telling why an obligation is unknown. */
  unknown(form: Form, source?: string): Sym {
    if (source) this.common.onInexact(source);
    return unknownValue(this, form, source);
  }

  unknownTruth(source: string): Term {
    return (this.unknown(BOOL, source).only as Whole).term;
  }

  /** Nothing is known of them, except that equal arguments give equal results. */
  resultsOf(name: string, args: readonly Sym[]): Results {
    const indexes = args.map((arg) => this.identities.ofValue(arg));
    const place = this.common.placeOf(name).into(String(args.length));
    return {
      value: (form, part = '') => valueAt(this, form, place.into(part), indexes),
      holds: (part) => place.term(indexes, 'Bool', 'oddity', 0n, 1n, part),
      integer: (part, low, high) => place.term(indexes, 'Int', 'number', low, high, part),
    };
  }

  /** Values with one key are the same value. */
  keyOf(value: Sym): string {
    const is = value.form === 'any' ? undefined : value.only;
    if (is?.kind === 'i64' || is?.kind === 'bool') return is.term.key;
    return is?.kind === 'string' ? this.texts.keyOf(is) : `v${value.id}`;
  }

  /** The result of something that depends on its arguments alone, worked out once for the same arguments. */
  once<T>(name: string, args: readonly Sym[], work: () => T, results = this.results): T {
    const key = JSON.stringify([name, ...args.map((arg) => this.keyOf(arg))]);
    if (!results.has(key)) results.set(key, work());
    return results.get(key) as T;
  }

  /** As `once`, for a result that holds no struct, enum or function, and so suits every program. */
  onceForAll<T>(name: string, args: readonly Sym[], work: () => T): T {
    return this.once(name, args, work, this.common.results);
  }

  /** Looks at the outermost kind only. */
  mayHaveForm(value: Sym, form: Form): Term {
    const mask = variantsOf(form, this.program).reduce((all, variant) => all | maskOf(variant), 0);
    return satisfies(value, (is) => bool((maskOf(is) & mask) !== 0));
  }

  /** An integer that stands for a map key: even for an i64, odd for a string. */
  idOfKey(key: Sym): Term {
    const idOf = (is: Case): Term => {
      if (is.kind === 'string') return sum([[2n, this.common.idOfKey(is)]], 1n);
      return is.kind === 'i64' ? scale(2n, is.term) : ZERO;
    };
    return key.options.reduce((rest, { when, is }) => ite(when, idOf(is), rest), ONE);
  }

  /** The VM's `==`. */
  equal(a: Sym, b: Sym, depth = 0): Term {
    if (a === b && this.isReflexive(formOf(a), new Set())) return TRUE;
    if (a.id > b.id) return this.equal(b, a, depth);
    const isTooDeep = depth > EQUALITY_DEPTH;
    return this.once(`equal ${isTooDeep}`, [a, b], () => {
      if (isTooDeep) return this.unknownTruth('==');
      // Two values of unknown kinds have too many ways to be collections to look inside them all.
      const isOpen = (value: Sym): boolean => formOf(value) === 'any' || formOf(value) === JSON_VALUE;
      const areAlike = isOpen(a) && isOpen(b) ? this.unknownTruth('==') : undefined;
      const equalCases = (left: Case, right: Case): Term =>
        areAlike && !isNumeric(left) && left.kind !== 'string'
          ? and(bool(maskOf(left) === maskOf(right)), areAlike)
          : this.equalCases(left, right, depth + 1);
      return satisfies(a, (left) => satisfies(b, (right) => equalCases(left, right)));
    });
  }

  /** Whether no NaN can be inside. */
  private isReflexive(form: Form, entered: Set<unknown>): boolean {
    const inside = (inner: Form): boolean => this.isReflexive(inner, entered);
    if (form === 'any' || form === JSON_VALUE) return form !== 'any';
    return form.every((variant) => {
      if (variant.kind === 'array') return inside(variant.element);
      if (variant.kind === 'map') return inside(variant.value);
      if (variant.kind === 'tuple') return variant.parts?.every(inside) ?? false;
      if (variant.kind !== 'record') return variant.kind !== 'f64' && variant.kind !== 'foreign';
      if (variant.parts) return variant.parts.every(inside);
      if (entered.has(variant.shape)) return true;
      entered.add(variant.shape);
      return declaredParts(variant.shape, this.program).every(inside);
    });
  }

  private equalCases(a: Case, b: Case, depth: number): Term {
    if (isNumeric(a)) return isNumeric(b) ? compareNumbers('=', a, b) : FALSE;
    if (maskOf(a) !== maskOf(b)) return FALSE;
    if (a.kind === 'string' && b.kind === 'string') return this.texts.equal(a, b);
    if ((a.kind === 'array' || a.kind === 'tuple') && (b.kind === 'array' || b.kind === 'tuple')) {
      const areAsLong = same(a.length, b.length);
      const { length } = a.length.id === 0 ? a : b;
      return areAsLong === FALSE
        ? FALSE
        : and(
            areAsLong,
            forAll(length, (at) => this.equal(a.at(at), b.at(at), depth)),
          );
    }
    if (a.kind === 'map' && b.kind === 'map')
      return and(same(a.size, b.size), or(same(a.size, ZERO), this.unknownTruth('==')));
    if (a.kind === 'record' && b.kind === 'record') {
      if (a.shape !== b.shape) return FALSE;
      return allOf(Array.from({ length: a.shape.size }, (_, at) => this.equal(a.part(at), b.part(at), depth)));
    }
    return a.kind === b.kind || maskOf(a) === Kind.function ? someBool() : FALSE;
  }
}
