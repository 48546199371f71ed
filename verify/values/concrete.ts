// Converts between symbolic values and plain data. A constant becomes a symbolic value, and a symbolic input becomes
// the data that the solver's model gives it.
import type { Program } from '../../vm/bir/program.js';
import type { Shape } from '../../vm/values/record.js';
import { attempt, type Datum, NoDatum, recordDatum, sourceOf } from '../data.js';
import type { Model } from '../smt/model.js';
import { bool, int, type Term, TRUE } from '../smt/term.js';
import type { Reading, Spelling } from './common.js';
import { tableFrom } from './maps.js';
import { knownFloat } from './numbers.js';
import {
  array,
  boolean,
  type Case,
  fields,
  integer,
  just,
  type Sequence,
  slotsOf,
  type Sym,
  type Table,
  type Text,
  tuple,
} from './symbolic.js';
import { knownText } from './texts.js';
import type { Universe } from './universe.js';

/** Values in one counterexample, and their depth. */
const MAX_SIZE = 300_000;
const MAX_DEPTH = 12;

/** In a rough model, a longer string or array is read without its filler. */
const ROUGH_LENGTH = 200;

const originals = new WeakMap<Sym, Datum>();

function liftCase(universe: Universe, datum: Datum, program: Program): Sym {
  const inner = (item: Datum): Sym => lift(universe, item);
  switch (datum.kind) {
    case 'i64':
      return integer(int(datum.value));
    case 'bool':
      return boolean(bool(datum.value));
    case 'f64':
      return just(knownFloat(datum.value));
    case 'string':
      return just(knownText(datum.value));
    case 'array':
      return array(datum.items.map(inner));
    case 'tuple':
      return tuple(datum.items.map(inner));
    case 'map':
      return tableFrom(universe, datum.entries.flat().map(inner));
    default:
      return fields(program.shapes.get(datum.symbol) as Shape, datum.items.map(inner));
  }
}

export function lift(universe: Universe, datum: Datum): Sym {
  return standingFor(liftCase(universe, datum, universe.program), datum);
}

export function standingFor(value: Sym, datum: Datum | undefined): Sym {
  if (datum) originals.set(value, datum);
  return value;
}

/** Reads a value, given the meaning of its terms. */
abstract class Reader {
  private size = 0;

  protected abstract integer(term: Term): bigint;
  protected abstract caseOf(value: Sym): Case | undefined;
  protected abstract float(is: Extract<Case, { kind: 'f64' }>): number;
  /** Undefined if all do. */
  protected abstract placesThatMatter(length: bigint): bigint[] | undefined;
  protected abstract table(is: Table, depth: number): Datum;

  read(value: Sym, depth = 0): Datum {
    const original = originals.get(value);
    if (original) return original;
    const is = this.caseOf(value);
    if (is === undefined || is.kind === 'foreign' || depth > MAX_DEPTH) throw new NoDatum();
    const inner = (item: Sym): Datum => this.read(item, depth + 1);
    switch (is.kind) {
      case 'i64':
        return { kind: 'i64', value: this.integer(is.term) };
      case 'bool':
        return { kind: 'bool', value: this.integer(is.term) !== 0n };
      case 'f64':
        return { kind: 'f64', value: this.float(is) };
      case 'string':
        return { kind: 'string', value: is.known ?? this.text(is) };
      case 'map':
        return this.table(is, depth + 1);
      case 'record':
        return recordDatum(is.shape, slotsOf(is).map(inner));
      default:
        return { kind: is.kind, items: this.elements(is, inner) };
    }
  }

  /** No string holds a surrogate, so one in a model becomes the next character. */
  protected text(is: Text): string {
    const points = this.elements(is, (point) => Number(this.integer(point)));
    return points.map((point) => String.fromCodePoint(point >= 0xd800 && point < 0xe000 ? 0xe000 : point)).join('');
  }

  private elements<T, R>({ length, at }: Sequence<T>, read: (element: T) => R): R[] {
    const count = this.integer(length);
    const places = this.placesThatMatter(count);
    if ((this.size += places?.length ?? Number(count)) > MAX_SIZE) throw new NoDatum();
    return (
      places?.map((index) => read(at(int(index)))) ??
      Array.from({ length: Number(count) }, (_, index) => read(at(int(index))))
    );
  }
}

class ConstantReader extends Reader {
  protected integer(term: Term): bigint {
    if (term.id !== 0) throw new NoDatum();
    return term === TRUE ? 1n : term.offset;
  }

  protected caseOf(value: Sym): Case | undefined {
    return value.form ? undefined : value.only;
  }

  protected float({ known }: Extract<Case, { kind: 'f64' }>): number {
    if (known === undefined) throw new NoDatum();
    return known;
  }

  protected placesThatMatter(): undefined {
    return undefined;
  }

  protected table(): Datum {
    throw new NoDatum();
  }
}

class ModelReader extends Reader implements Reading {
  /** The strings that are being spelled, one inside the other. */
  private readonly open = new Set<Spelling>();
  private indexes: bigint[] | undefined;

  constructor(
    private readonly universe: Universe,
    readonly model: Model,
  ) {
    super();
  }

  protected integer(term: Term): bigint {
    return this.model.integer(term);
  }

  protected caseOf({ options }: Sym): Case | undefined {
    return options.find(({ when }) => this.model.holds(when))?.is;
  }

  protected float({ isNaN, real }: Extract<Case, { kind: 'f64' }>): number {
    return this.model.holds(isNaN) ? NaN : this.model.real(real);
  }

  protected placesThatMatter(length: bigint): bigint[] | undefined {
    if (!this.model.isRough || length <= ROUGH_LENGTH) return undefined;
    return (this.indexes ??= this.model.indexes())
      .filter((index) => index >= 0n && index < length)
      .slice(0, ROUGH_LENGTH);
  }

  protected override text(is: Text): string {
    const id = this.identityOf(is);
    if (id === undefined) return super.text(is);
    const { identities, common } = this.universe;
    if (id < identities.literals.length && this.isSaidToBe(is, identities.literals[Number(id)])) return super.text(is);
    for (const spelling of common.spellings) {
      const [text] = this.identityOf(spelling.text) === id ? this.spell(spelling) : [];
      if (text !== undefined) return text;
    }
    return super.text(is);
  }

  characters(text: Text): string {
    return text.known ?? super.text(text);
  }

  spell(spelling: Spelling): string[] {
    if (this.open.has(spelling)) return [];
    this.open.add(spelling);
    const texts = attempt(() => spelling.spell(this));
    this.open.delete(spelling);
    return texts ?? [];
  }

  private identityOf(text: Text): bigint | undefined {
    const id = this.universe.identities.existing(text);
    return id && this.model.asked(id);
  }

  private isSaidToBe(text: Text, literal: string): boolean {
    return Number(this.integer(text.length)) === [...literal].length && super.text(text) === literal;
  }

  protected table({ asked = [], has, get, size, key }: Table, depth: number): Datum {
    const entries = new Map<string, [Datum, Datum]>();
    const add = (name: Datum, at: Sym): unknown => entries.set(sourceOf(name), [name, this.read(get(at), depth)]);
    for (const each of [...asked]) if (this.model.holds(has(each))) add(this.read(each, depth), each);
    const takesStrings = key === 'any' || key.some(({ kind }) => kind === 'string');
    for (let n = 1000n; entries.size < Math.min(Number(this.integer(size)), 1000); n++) {
      const name: Datum = takesStrings ? { kind: 'string', value: `k${n}` } : { kind: 'i64', value: n };
      add(name, integer(int(n)));
    }
    return { kind: 'map', entries: [...entries.values()] };
  }
}

/** The data of values that do not depend on the inputs. */
export function constantsOf(values: readonly Sym[]): Datum[] | undefined {
  const reader = new ConstantReader();
  return attempt(() => values.map((value) => reader.read(value)));
}

export function underModel(universe: Universe, model: Model, values: readonly Sym[]): Datum[] | undefined {
  const reader = new ModelReader(universe, model);
  return attempt(() => values.map((value) => reader.read(value)));
}

/** What might help to make a real run of a model. */
export interface Suggestions {
  /** Strings that fit what it says of some string in the execution, be that an input or made from one. */
  readonly texts: readonly string[];
  readonly examples: readonly Datum[];
}

export function suggestionsUnder(universe: Universe, model: Model): Suggestions {
  const reader = new ModelReader(universe, model);
  const spelled = universe.common.spellings.map((spelling) => reader.spell(spelling));
  return {
    texts: [...spelled.flatMap((texts) => texts.slice(0, 2)), ...spelled.flatMap((texts) => texts.slice(2))],
    examples: universe.common.examples.flatMap((examples) => attempt(() => examples(reader)) ?? []),
  };
}
