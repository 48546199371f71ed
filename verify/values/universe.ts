// The tables that all symbolic values of one execution share, and the operations that need those tables: telling
// whether two values are identical or equal.
import type { Program } from '../../vm/bir/program.js';
import { Kind } from '../../vm/values/kinds.js';
import { Bits } from '../smt/integers.js';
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
  someInt,
  sum,
  type Term,
  TRUE,
  ZERO,
} from '../smt/term.js';
import { declaredParts, type Form, maskOf, variantsOf } from './form.js';
import { compareNumbers, isNumeric } from './numbers.js';
import { type Case, formOf, satisfies, type Sym, type Text } from './symbolic.js';
import { MAX_LENGTH, Texts } from './texts.js';
import { unknownValue } from './unknown.js';

/** Equality looks this deep, since recursive types have no bottom. */
const EQUALITY_DEPTH = 4;

/** A string that is used as a key is compared with this many earlier ones. */
const COMPARED_KEYS = 24;

export class Universe {
  readonly texts = new Texts();
  readonly bits = new Bits();
  /** Strings that are read as integers, so that a counterexample can spell the number. */
  readonly numerals = new Map<Text, Term>();
  private readonly results = new Map<string, unknown>();
  private readonly keyIds = new Map<string, { text: Text; id: Term }>();

  constructor(readonly program: Program) {}

  unknown(form: Form): Sym {
    return unknownValue(this, form);
  }

  /** Values with one key are the same value. */
  keyOf(value: Sym): string {
    const is = value.form === 'any' ? undefined : value.only;
    if (is?.kind === 'i64' || is?.kind === 'bool') return is.term.key;
    return is?.kind === 'string' ? this.texts.keyOf(is) : `v${value.id}`;
  }

  /** The result of something that depends on its arguments alone, worked out once for the same arguments. */
  once<T>(name: string, args: readonly Sym[], work: () => T): T {
    const key = JSON.stringify([name, ...args.map((arg) => this.keyOf(arg))]);
    if (!this.results.has(key)) this.results.set(key, work());
    return this.results.get(key) as T;
  }

  /** Looks at the outermost kind only. */
  mayHaveForm(value: Sym, form: Form): Term {
    const mask = variantsOf(form, this.program).reduce((all, variant) => all | maskOf(variant), 0);
    return satisfies(value, (is) => bool((maskOf(is) & mask) !== 0));
  }

  /** An integer that stands for a map key: even for an i64, odd for a string. */
  idOfKey(key: Sym): Term {
    const idOf = (is: Case): Term => {
      if (is.kind === 'string') return sum([[2n, this.idOfText(is)]], 1n);
      return is.kind === 'i64' ? scale(2n, is.term) : ZERO;
    };
    return key.options.reduce((rest, { when, is }) => ite(when, idOf(is), rest), ONE);
  }

  private idOfText(text: Text): Term {
    const key = this.texts.keyOf(text);
    const known = this.keyIds.get(key);
    if (known) return known.id;
    const id = someInt(0n, MAX_LENGTH);
    for (const earlier of [...this.keyIds.values()].slice(0, COMPARED_KEYS)) {
      id.facts.push(same(same(id, earlier.id), this.texts.equal(text, earlier.text)));
    }
    this.keyIds.set(key, { text, id });
    return id;
  }

  /** The VM's `==`. */
  equal(a: Sym, b: Sym, depth = 0): Term {
    if (a === b && this.isReflexive(formOf(a), new Set())) return TRUE;
    if (a.id > b.id) return this.equal(b, a, depth);
    const isTooDeep = depth > EQUALITY_DEPTH;
    return this.once(`equal ${isTooDeep}`, [a, b], () => {
      if (isTooDeep) return someBool();
      // Two values of unknown kinds have too many ways to be collections to look inside them all.
      const areAlike = formOf(a) === 'any' && formOf(b) === 'any' ? someBool() : undefined;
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
    if (form === 'any') return false;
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
    if (a.kind === 'map' && b.kind === 'map') return and(same(a.size, b.size), or(same(a.size, ZERO), someBool()));
    if (a.kind === 'record' && b.kind === 'record') {
      if (a.shape !== b.shape) return FALSE;
      return allOf(Array.from({ length: a.shape.size }, (_, at) => this.equal(a.part(at), b.part(at), depth)));
    }
    return a.kind === b.kind || maskOf(a) === Kind.function ? someBool() : FALSE;
  }
}
