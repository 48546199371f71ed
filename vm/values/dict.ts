// Maps in insertion order, as a list of keys and a list of values. The values are a `List`, which gives them value
// semantics (see list.ts). Keys are only ever appended, so the versions of a map share one list of them. A version that
// finds more keys there than it has values takes a copy of its own part.
import { Fault } from '../fault.js';
import { MAX_MAP_SIZE } from '../limits.js';
import { needRoom, reserve } from '../meter.js';
import { checkGrowth, GROWTH_CHECK_MASK, itemAt, itemsOf, List, pushOwned, setOwned, takeOver } from './list.js';
import { scan, toStr } from './text.js';
import type { Type } from './type.js';
import { Float, type Int, type Str, type Value } from './value.js';

export type Key = Str | Int;
type PlainKey = string | Int;

/** Stands in the place of a removed entry, so that the others keep theirs. */
const REMOVED: Value = new Float(NaN);

/** Up to this many keys, a search beats a hash table. */
const FEW = 8;

/** From this many keys, growth is announced. */
const MANY = 4096;

/** V8 hashes longer strings by their length alone, so looking one up may compare it with every key. */
const LONGEST_HASHED = 16_383;

/** V8's hash table doubles when it is full, which is at a power of two. */
const TABLE_BYTES_PER_KEY = 56;

class Keys {
  slots: Map<PlainKey, number> | null = null;

  /** A key that was removed and added again is here twice; its last place counts. */
  constructor(readonly order: PlainKey[]) {}
}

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

function plain(dict: Dict, key: Key): PlainKey {
  if (typeof key !== 'object') return key;
  if (key.length > LONGEST_HASHED) reserve(Math.min(dict.count * 1024, 2 ** 20));
  return scan(key);
}

function slotOf(dict: Dict, key: PlainKey): number {
  if (dict.keys.order.length !== dict.values.size) {
    reserve(dict.values.size * 48);
    dict.keys = new Keys(dict.keys.order.slice(0, dict.values.size));
  }
  const { order, slots } = dict.keys;
  if (slots !== null) return slots.get(key) ?? -1;
  if (order.length > FEW) return indexKeys(dict.keys).get(key) ?? -1;
  let slot = order.length - 1;
  while (slot >= 0 && order[slot] !== key) slot--;
  return slot;
}

function indexKeys(keys: Keys): Map<PlainKey, number> {
  reserve(keys.order.length * TABLE_BYTES_PER_KEY);
  const slots = new Map<PlainKey, number>();
  keys.order.forEach((key, slot) => slots.set(key, slot));
  return (keys.slots = slots);
}

function valueAt(dict: Dict, slot: number): Value | undefined {
  if (slot < 0) return undefined;
  const value = itemAt(dict.values, slot);
  return value === REMOVED ? undefined : value;
}

export function lookUp(dict: Dict, key: Key): Value | undefined {
  return valueAt(dict, slotOf(dict, plain(dict, key)));
}

/** An equal map that nothing else holds. */
export function takeOverDict(dict: Dict): Dict {
  const next = new Dict(dict.keys, takeOver(dict.values), dict.count);
  next.knownType = dict.knownType;
  return next;
}

export function putOwned(dict: Dict, key: Key, value: Value): Dict {
  const plainKey = plain(dict, key);
  const slot = slotOf(dict, plainKey);
  const types = dict.knownType?.parts;
  if (types !== undefined && !(types[0].admits(key) && types[1].admits(value))) dict.knownType = null;
  if (valueAt(dict, slot) !== undefined) {
    setOwned(dict.values, slot, value);
    return dict;
  }
  if (dict.count >= MAX_MAP_SIZE) throw new Fault('F_LIMIT', `a map would have more than ${MAX_MAP_SIZE} entries`);
  if (dict.values.size >= MANY) reserveGrowth(dict.keys);
  dict.keys.slots?.set(plainKey, dict.values.size);
  dict.keys.order.push(plainKey);
  pushOwned(dict.values, value);
  dict.count++;
  return dict;
}

function reserveGrowth({ order, slots }: Keys): void {
  const held = slots?.size ?? 0;
  if ((held & (held - 1)) === 0) {
    reserve((held * TABLE_BYTES_PER_KEY) / 2);
    needRoom(held * TABLE_BYTES_PER_KEY);
  }
  if ((order.length & GROWTH_CHECK_MASK) === 0) checkGrowth(order);
}

export function removeOwned(dict: Dict, key: Key): Dict {
  const slot = slotOf(dict, plain(dict, key));
  if (valueAt(dict, slot) === undefined) return dict;
  setOwned(dict.values, slot, REMOVED);
  dict.count--;
  if (dict.values.size > dict.count * 1.5 + FEW) {
    dict.keys = new Keys(plainKeysOf(dict));
    dict.values = new List(valuesOf(dict));
  }
  return dict;
}

function plainKeysOf(dict: Dict): PlainKey[] {
  const values = itemsOf(dict.values);
  reserve(values.length * 8);
  needRoom(values.length * 24);
  return dict.keys.order.slice(0, values.length).filter((_, slot) => values[slot] !== REMOVED);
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
