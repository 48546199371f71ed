// Values of which only the form is known: inputs, what a loop changes, and what is not modelled.
import { I64_MAX, I64_MIN } from '../../vm/values/integer.js';
import {
  and,
  below,
  declare,
  FALSE,
  int,
  type Role,
  same,
  type Sort,
  type Term,
  TRUE,
  type Unknown,
  use,
  ZERO,
} from '../smt/term.js';
import { declaredParts, type Form, nameOfVariant, type Variant, variantsOf } from './form.js';
import {
  type Case,
  choose,
  listed,
  NOTHING,
  type Option,
  remembering,
  Sym,
  type Table,
  withOrigin,
} from './symbolic.js';
import { MAX_LENGTH } from './texts.js';
import type { Universe } from './universe.js';

/** One place inside an unknown value. All elements of an array share a place, and differ in `indexes`. */
export class Place {
  private readonly inner = new Map<string, Place>();
  private readonly unknowns = new Map<string, Unknown>();

  /** The first step chooses a kind, and only the second goes inside. */
  constructor(
    readonly root: () => Sym,
    private readonly source?: string,
    private readonly steps = 0,
  ) {}

  get whole(): Term {
    return int(this.steps > 1 ? this.root().id : 0);
  }

  into(step: string): Place {
    if (!this.inner.has(step)) this.inner.set(step, new Place(this.root, this.source, this.steps + 1));
    return this.inner.get(step) as Place;
  }

  term(indexes: readonly Term[], sort: Sort, role: Role = 'other', low = 0n, high = 1n, label = ''): Term {
    const name = `${sort} ${role} ${label}`;
    if (!this.unknowns.has(name)) this.unknowns.set(name, declare(sort, role, low, high, this.source));
    return use(this.unknowns.get(name) as Unknown, indexes);
  }
}

export function unknownValue(universe: Universe, form: Form, source?: string): Sym {
  const value: Sym = valueAt(universe, form, new Place(() => value, source), []);
  return value;
}

/** Places are told apart by names, so that two programs that are compared can share them. */
export function valueAt(universe: Universe, form: Form, place: Place, indexes: readonly Term[]): Sym {
  const options = (): Option[] => {
    const variants = variantsOf(form, universe.program);
    const names = variants.map(nameOfVariant);
    const role = form === 'any' ? 'kind' : 'other';
    const applies = (at: number): Term =>
      same(place.term(indexes, 'Int', role, 0n, BigInt(variants.length - 1), names.join()), int(at));
    return variants.map((variant, at) => ({
      when: variants.length === 1 ? TRUE : applies(at),
      is: identified(universe, variant, place.into(names[at]), indexes),
    }));
  };
  return new Sym(options, form);
}

const tablePlaces = new WeakMap<Table, Place>();

/** The unknown value that the map is, or is an unchanged part of. */
export function wholeOf(table: Table): Sym | undefined {
  return tablePlaces.get(table)?.root();
}

function identified(universe: Universe, variant: Variant, place: Place, indexes: readonly Term[]): Case {
  const is = caseAt(universe, variant, place, indexes);
  if (is.kind === 'map') tablePlaces.set(is, place);
  const identity = (): Term => place.term(indexes, 'Int', 'other', 0n, MAX_LENGTH, 'identity');
  return is.kind === 'foreign' ? is : withOrigin(is, { identity });
}

function caseAt(universe: Universe, variant: Variant, place: Place, indexes: readonly Term[]): Case {
  const length = (): Term => place.term(indexes, 'Int', 'length', 0n, MAX_LENGTH);
  const elements = (form: Form): ((index: Term) => Sym) =>
    remembering((index) => valueAt(universe, form, place.into('element'), [...indexes, index]));
  const partsOf = (forms: readonly Form[]): Sym[] =>
    forms.map((form, at) => valueAt(universe, form, place.into(String(at)), indexes));
  switch (variant.kind) {
    case 'i64':
      return { kind: 'i64', term: place.term(indexes, 'Int', 'number', I64_MIN, I64_MAX) };
    case 'bool':
      return { kind: 'bool', term: place.term(indexes, 'Bool') };
    case 'f64':
      return {
        kind: 'f64',
        isNaN: variant.isNeverNaN ? FALSE : place.term(indexes, 'Bool', 'oddity'),
        real: place.term(indexes, 'Real'),
      };
    case 'string':
      return {
        kind: 'string',
        length: length(),
        at: (index) => place.term([...indexes, index], 'Int', 'character', 0n, 0x10ffffn),
      };
    case 'array': {
      const { element } = variant;
      return { kind: 'array', element, length: element.length === 0 ? ZERO : length(), at: elements(element) };
    }
    case 'tuple':
      if (variant.parts === null) return { kind: 'tuple', length: length(), at: elements('any') };
      return { kind: 'tuple', ...listed(partsOf(variant.parts), choose, NOTHING) };
    case 'map':
      return tableOf(universe, variant, length(), elements(variant.value), (id) =>
        place.term([...indexes, id], 'Bool'),
      );
    case 'record': {
      const { shape } = variant;
      const parts = partsOf(variant.parts ?? declaredParts(shape, universe.program));
      return { kind: 'record', shape, variant, isGiven: true, whole: place.whole, part: (index) => parts[index] };
    }
    case 'foreign':
      return variant;
  }
}

function tableOf(
  universe: Universe,
  { key, value }: Extract<Variant, { kind: 'map' }>,
  size: Term,
  valueOf: (id: Term) => Sym,
  isPresent: (id: Term) => Term,
): Table {
  const asked: Sym[] = [];
  const has = (wanted: Sym): Term => {
    if (!asked.includes(wanted)) asked.push(wanted);
    return and(universe.mayHaveForm(wanted, key), below(ZERO, size), isPresent(universe.idOfKey(wanted)));
  };
  return {
    kind: 'map',
    key,
    value,
    size,
    asked,
    has,
    get: (wanted) => (value.length === 0 ? NOTHING : valueOf(universe.idOfKey(wanted))),
  };
}
