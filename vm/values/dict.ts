// Maps in insertion order, as a list of keys and a list of values. Both are shared between the versions of a map:
// see keys.ts and list.ts.
import { Fault } from '../fault.js';
import { MAX_MAP_SIZE } from '../limits.js';
import { needRoom, reserve } from '../meter.js';
import { FEW, Keys, type PlainKey, slotOf, withKey, withTable } from './keys.js';
import { itemAt, itemsOf, List, pushOwned, setOwned, takeOver } from './list.js';
import { scan, toStr } from './text.js';
import type { Type } from './type.js';
import { Float, type Int, type Str, type Value } from './value.js';

export type Key = Str | Int;

/** Stands in the place of a removed entry, so that the others keep theirs. */
const REMOVED: Value = new Float(NaN);

/** V8 hashes longer strings by their length alone, so looking one up may compare it with every key. */
const LONGEST_HASHED = 16_383;

export class Dict {
  keys: Keys;
  values: List;
  count: number;
  /** A map type that every entry is known to fit. */
  knownType: Type | null;

  constructor(keys: Keys, values: List, count: number) {
    this.keys = keys;
    this.values = values;
    this.count = count;
    this.knownType = null;
  }
}

/** Takes over both arrays. The keys are distinct. */
export function dictOf(keys: PlainKey[], values: Value[]): Dict {
  return new Dict(new Keys(keys), new List(values), keys.length);
}

/** Lets the limits watch the search for a key of that length among `count` others. */
export function reserveLookUp(length: number, count: number): void {
  if (length > LONGEST_HASHED) reserve(Math.min(count * 1024, 2 ** 20));
}

export function mapTooLarge(): Fault {
  return new Fault('F_LIMIT', `a map would have more than ${MAX_MAP_SIZE} entries`);
}

function plain(dict: Dict, key: Key): PlainKey {
  if (typeof key !== 'object') return key;
  reserveLookUp(key.length, dict.count);
  return scan(key);
}

function currentKeys(dict: Dict): Keys {
  const { keys, values } = dict;
  return keys.fork === null && keys.order.length === values.size ? keys : (dict.keys = withTable(keys, values.size));
}

function slotIn(dict: Dict, key: PlainKey): number {
  const { index, order } = dict.keys;
  // The latest version of a map uses all the keys, so it needs only the index.
  if (index !== null && order.length === dict.values.size) return index.slots.get(key);
  return slotOf(currentKeys(dict), dict.values.size, key);
}

function valueAt(dict: Dict, slot: number): Value | undefined {
  if (slot < 0) return undefined;
  const value = itemAt(dict.values, slot);
  return value === REMOVED ? undefined : value;
}

export function lookUp(dict: Dict, key: Key): Value | undefined {
  return valueAt(dict, slotIn(dict, plain(dict, key)));
}

/** An equal map that nothing else holds. */
export function takeOverDict(dict: Dict): Dict {
  // What a removal would do to each new version is done once, to the old one.
  compactIfSparse(dict, dict.count - 1);
  const next = new Dict(currentKeys(dict), takeOver(dict.values), dict.count);
  next.knownType = dict.knownType;
  return next;
}

export function putOwned(dict: Dict, key: Key, value: Value): Dict {
  const plainKey = plain(dict, key);
  const slot = slotIn(dict, plainKey);
  const types = dict.knownType?.parts;
  if (types !== undefined && !(types[0].admits(key) && types[1].admits(value))) dict.knownType = null;
  if (valueAt(dict, slot) !== undefined) {
    setOwned(dict.values, slot, value);
    return dict;
  }
  if (dict.count >= MAX_MAP_SIZE) throw mapTooLarge();
  dict.keys = withKey(dict.keys, dict.values.size, plainKey, slot);
  pushOwned(dict.values, value);
  dict.count++;
  return dict;
}

export function removeOwned(dict: Dict, key: Key): Dict {
  const slot = slotIn(dict, plain(dict, key));
  if (valueAt(dict, slot) === undefined) return dict;
  setOwned(dict.values, slot, REMOVED);
  compactIfSparse(dict, --dict.count);
  return dict;
}

/** Drops the slots of removed entries, if they are many beside `count` others. */
function compactIfSparse(dict: Dict, count: number): void {
  if (dict.values.size <= count * 1.5 + FEW) return;
  const [keys, values] = [plainKeysOf(dict), valuesOf(dict)];
  dict.keys = new Keys(keys);
  dict.values = new List(values);
}

function plainKeysOf(dict: Dict): PlainKey[] {
  const values = itemsOf(dict.values);
  reserve(values.length * 8);
  needRoom(values.length * 24);
  return currentKeys(dict)
    .order.slice(0, values.length)
    .filter((_, slot) => values[slot] !== REMOVED);
}

/** The keys as JavaScript has them, and the values, which are valid for as long as those of `itemsOf`. */
export function entriesOf(dict: Dict): [PlainKey[], Value[]] {
  if (dict.count < dict.values.size) return [plainKeysOf(dict), valuesOf(dict)];
  reserve(dict.count * 8);
  return [currentKeys(dict).order.slice(0, dict.count), itemsOf(dict.values)];
}

export function keysOf(dict: Dict): Key[] {
  return plainKeysOf(dict).map((key) => {
    if (typeof key !== 'string') return key;
    reserve(key.length + 16);
    return toStr(key);
  });
}

export function valuesOf(dict: Dict): Value[] {
  reserve(dict.count * 8);
  needRoom(dict.values.size * 16);
  return itemsOf(dict.values).filter((value) => value !== REMOVED);
}
