// The tables of symbolic values that do not belong to one program. Two programs that are compared share them, so that
// both get the same term when they ask the same of the same input.
import { Bits } from '../smt/integers.js';
import type { Model } from '../smt/model.js';
import { attach, same, type Term } from '../smt/term.js';
import type { Datum } from '../data.js';
import { Identities } from './identity.js';
import { NOTHING, type Sym, type Text } from './symbolic.js';
import { Place } from './unknown.js';

/** A solver's model, and the data that it gives to values. */
export interface Reading {
  readonly model: Model;
  read(value: Sym): Datum;
  /** The string as the model has its characters, whatever else it says of it. */
  characters(text: Text): string;
}

/**
 * The solver chooses what `parse` or `is_within` makes of a string apart from the string's characters. This gives
 * strings that fit that choice, the likeliest first.
 */
export interface Spelling {
  readonly text: Text;
  spell(reading: Reading): string[];
}

/** A string that is used as a key is compared with this many earlier ones. */
const COMPARED_KEYS = 24;

export class Common {
  readonly identities = new Identities();
  readonly bits = new Bits();
  readonly spellings: Spelling[] = [];
  readonly results = new Map<string, unknown>();
  /** Whole inputs that might bring about what a model says of a function's result. */
  readonly examples: ((reading: Reading) => Datum[])[] = [];
  /** Hears of each use of something that is not modelled exactly. */
  onInexact: (source: string) => void = () => {};
  private readonly places = new Map<string, Place>();
  private readonly keys = new Map<string, Text>();

  /** Where the results of a function lie, each under the identities of its arguments. */
  placeOf(name: string): Place {
    this.onInexact(name);
    if (!this.places.has(name)) this.places.set(name, new Place(() => NOTHING, name));
    return this.places.get(name) as Place;
  }

  idOfKey(text: Text): Term {
    const { identities, keys } = this;
    const id = identities.ofText(text);
    if (keys.has(id.key)) return id;
    const comparable = [...keys.values()].filter(({ known }) => known === undefined || text.known === undefined);
    for (const earlier of comparable.slice(0, COMPARED_KEYS)) {
      const areEqual = identities.texts.equal(text, earlier);
      const other = identities.ofText(earlier);
      attach([id.id === 0 ? other : id], same(areEqual, same(id, other)));
    }
    keys.set(id.key, text);
    return id;
  }
}
