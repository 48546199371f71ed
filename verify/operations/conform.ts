// The `check` instruction: whether a value has a type, and what is known of it once it has.
import { ANY, Kind } from '../../vm/values/kinds.js';
import type { Type } from '../../vm/values/type.js';
import { allOf, and, bool, FALSE, forAll, int, or, same, someBool, type Term, TRUE, ZERO } from '../smt/term.js';
import { type Form, formOfType, includes, maskOf } from '../values/form.js';
import { toFloat } from '../values/numbers.js';
import {
  type Case,
  choose,
  gather,
  listed,
  NOTHING,
  type Option,
  remembering,
  satisfies,
  Sym,
} from '../values/symbolic.js';
import type { Universe } from '../values/universe.js';

export interface Conformed {
  readonly fits: Term;
  readonly value: Sym;
}

/** The case as it is known if it fits. */
function conformCase(universe: Universe, is: Case, type: Type): [Term, Case] {
  if (maskOf(is) !== type.kind) return [FALSE, is];
  const forms = type.parts.map((part) => formOfType(part, universe.program));
  const inner = (value: Sym, at: number): Conformed => admit(universe, value, type.parts[at]);
  const isKnown = (form: Form, at: number): boolean => at >= forms.length || includes(forms[at], form);
  switch (is.kind) {
    case 'array': {
      if (isKnown(is.element, 0)) return [TRUE, is];
      const element = remembering((index) => inner(is.at(index), 0));
      return [
        forAll(is.length, (index) => element(index).fits),
        { ...is, element: forms[0], at: (index) => element(index).value },
      ];
    }
    case 'map': {
      if (isKnown(is.key, 0) && isKnown(is.value, 1)) return [TRUE, is];
      const [key, value] = [is.key, is.value].map((form, at) => (isKnown(form, at) ? form : forms[at]));
      return [
        or(same(is.size, ZERO), someBool()),
        { ...is, key, value, get: (wanted) => inner(is.get(wanted), 1).value },
      ];
    }
    case 'tuple': {
      const hasSize = same(is.length, int(forms.length));
      if (hasSize === FALSE) return [FALSE, is];
      const parts = forms.map((_, at) => inner(is.at(int(at)), at));
      const fits = and(hasSize, allOf(parts.map((part) => part.fits)));
      return [
        fits,
        fits === TRUE
          ? is
          : {
              kind: 'tuple',
              ...listed(
                parts.map(({ value }) => value),
                choose,
                NOTHING,
              ),
            },
      ];
    }
    case 'record':
      return [bool(type.kind === Kind.function || is.shape.typeSymbol === type.symbol), is];
    case 'foreign':
      return [bool(type.kind === Kind.function), is];
    default:
      return [TRUE, is];
  }
}

function admit(universe: Universe, value: Sym, type: Type): Conformed {
  if (type.kind === ANY) return { fits: TRUE, value };
  const conformed = new Map(value.options.map(({ is }) => [is, conformCase(universe, is, type)]));
  const of = (is: Case): [Term, Case] => conformed.get(is) as [Term, Case];
  const fits = satisfies(value, (is) => of(is)[0]);
  if (value.options.every(({ is }) => of(is)[0] === TRUE && of(is)[1] === is)) return { fits, value };
  const kept = value.options.filter(({ is }) => of(is)[0] !== FALSE);
  return { fits, value: new Sym(gather(kept.map(({ when, is }) => ({ when, is: of(is)[1] })))) };
}

/** An i64 that is checked as an f64 is converted. */
export function conform(universe: Universe, value: Sym, type: Type): Conformed {
  if (type.kind !== Kind.f64 || !value.options.some(({ is }) => is.kind === 'i64')) return admit(universe, value, type);
  const converted = value.options.map(({ when, is }): Option => ({ when, is: is.kind === 'i64' ? toFloat(is) : is }));
  return admit(universe, new Sym(gather(converted)), type);
}
