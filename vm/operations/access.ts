// Reading and updating collections. Operands fit the signatures of the operations that use these.
import { Fault } from '../fault.js';
import { spend } from '../meter.js';
import { Dict, type Key, lookUp, putOwned, removeOwned, takeOverDict } from '../values/dict.js';
import { equal } from '../values/equal.js';
import { kindName } from '../values/kind-of.js';
import { itemAt, List, popOwned, setItem, takeOver } from '../values/list.js';
import { removeItem, sliceList } from '../values/list-parts.js';
import { pair, type Rec, slot } from '../values/record.js';
import { showQuoted } from '../values/show.js';
import { characterAt, isStr, sliceStr, Text } from '../values/text.js';
import { findStr } from '../values/text-search.js';
import type { Int, Str, Value } from '../values/value.js';

export type Sequence = Str | List | Rec;
export type Collection = Sequence | Dict;

export function lengthOf(x: Collection): number {
  if (typeof x === 'string') return x.length;
  if (x instanceof List) return x.size;
  if (x instanceof Text) return x.length;
  return x instanceof Dict ? x.count : x.shape.size;
}

function outOfRange(x: Sequence, index: Int): Fault {
  return new Fault('F_INDEX', `index ${index} is outside the ${kindName(x)} of length ${lengthOf(x)}`);
}

export function checkedIndex(x: Sequence, index: Int): number {
  if (typeof index === 'number' && index >= 0 && index < lengthOf(x)) return index;
  throw outOfRange(x, index);
}

/** Undefined if there is none. */
export function element(x: Collection, key: Key): Value | undefined {
  if (x instanceof Dict) return lookUp(x, key);
  if (typeof key !== 'number' || key < 0) return undefined;
  if (typeof x === 'string') return key < x.length ? x[key] : undefined;
  if (x instanceof List) return key < x.size ? itemAt(x, key) : undefined;
  if (x instanceof Text) return key < x.length ? characterAt(x, key) : undefined;
  return key < x.shape.size ? slot(x, key) : undefined;
}

export function index(x: Collection, key: Key): Value {
  const found = element(x, key);
  if (found !== undefined) return found;
  throw x instanceof Dict ? new Fault('F_INDEX', `the map has no key ${showQuoted(key)}`) : outOfRange(x, key as Int);
}

export function get(x: Collection, key: Key, fallback?: Value): Value {
  if (fallback !== undefined) return element(x, key) ?? fallback;
  return x instanceof Dict ? (lookUp(x, key) ?? '') : index(x, key);
}

export function set(x: List | Dict, key: Key, value: Value): List | Dict {
  return x instanceof List ? setItem(x, checkedIndex(x, key as Int), value) : putOwned(takeOverDict(x), key, value);
}

export function remove(x: List | Dict, key: Key): List | Dict {
  if (x instanceof Dict) return removeOwned(takeOverDict(x), key);
  return removeItem(x, checkedIndex(x, key as Int));
}

export function pop(list: List): Rec {
  if (list.size === 0) throw new Fault('F_INDEX', 'pop of an empty array');
  const rest = takeOver(list);
  return pair(rest, popOwned(rest));
}

export function slice(x: Str | List, from: Int, to: Int): Str | List {
  const length = lengthOf(x);
  const start = from < 0 ? 0 : from > length ? length : (from as number);
  const end = to < start ? start : to > length ? length : (to as number);
  return x instanceof List ? sliceList(x, start, end) : sliceStr(x, start, end);
}

export function find(x: Str | List, wanted: Value): number {
  if (isStr(x)) return findStr(x, wanted as Str);
  let at = 0;
  // A short string equals only itself.
  if (typeof wanted === 'string') while (at < x.size && itemAt(x, at) !== wanted) at++;
  else while (at < x.size && !equal(itemAt(x, at), wanted)) at++;
  spend(at >>> 3);
  return at < x.size ? at : -1;
}

export function contains(x: Str | List | Dict, wanted: Value): boolean {
  if (typeof x === 'string') return findStr(x, wanted as Str) >= 0;
  if (x instanceof List && typeof wanted === 'string' && x.size < 8 && x.items.length === x.size) {
    // A policy's usual test, against a list that is too short to cost a step.
    const { items } = x;
    for (let at = 0; at < items.length; at++) if (items[at] === wanted) return true;
    return false;
  }
  return x instanceof Dict ? lookUp(x, wanted as Key) !== undefined : find(x, wanted) >= 0;
}
