// Converts JavaScript values to PCD values. One that cannot be converted exactly is refused.
import { Fault } from '../../vm/fault.js';
import { MAX_MAP_SIZE } from '../../vm/limits.js';
import { spend, spendOnCharacters, spendOnElements } from '../../vm/meter.js';
import { type Dict, dictOf, type Key, putOwned } from '../../vm/values/dict.js';
import { I64_MAX, I64_MIN, saturate } from '../../vm/values/integer.js';
import { List } from '../../vm/values/list.js';
import { checkArrayLength } from '../../vm/values/long-arrays.js';
import { UNIT } from '../../vm/values/record.js';
import { LONG, toStr } from '../../vm/values/text.js';
import { Float, type Str, type Value } from '../../vm/values/value.js';

export const SURROGATE = /[\uD800-\uDFFF]/;
export const LONE_SURROGATE = /[\ud800-\udfff]/u;

/** Levels of a value that cross in either direction. Twice what JSON may have, and safe on any engine's stack. */
export const MAX_CROSSING_DEPTH = 1024;

const MAX_SHOWN_STEPS = 8;

/** Gathers the way to a value that cannot cross while the stack unwinds, so that success pays nothing for it. */
class Refusal {
  /** Outermost first. */
  readonly way: { readonly holder: object; readonly key: unknown }[] = [];

  constructor(readonly problem: string) {}

  fault(what: string): Fault {
    const seen = new Set<object>();
    const repeat = this.way.findIndex(({ holder }) => seen.size === seen.add(holder).size);
    const way = repeat < 0 ? this.way : this.way.slice(0, repeat);
    const place = way.slice(0, MAX_SHOWN_STEPS).map(({ key }) => stepText(key));
    const problem = repeat < 0 ? this.problem : 'contains itself';
    return new Fault('F_TYPE', `${what}${place.join('')}${way.length > MAX_SHOWN_STEPS ? '…' : ''} ${problem}`);
  }
}

function stepText(key: unknown): string {
  if (typeof key !== 'string') return typeof key === 'number' || typeof key === 'bigint' ? `[${key}]` : '[…]';
  return /^[A-Za-z_]\w{0,40}$/.test(key) ? `.${key}` : `[${JSON.stringify(key.slice(0, 40))}]`;
}

export function within(thrown: unknown, holder: object, key: unknown): unknown {
  if (thrown instanceof Refusal) thrown.way.unshift({ holder, key });
  return thrown;
}

/** Raises `F_TYPE`, naming `what` and the place in it. Charged to the run in progress. */
export function fromJs(value: unknown, what: string, place?: { convert: typeof convert }): Value {
  try {
    return place === undefined ? convert(value, 0) : place.convert(value, 0);
  } catch (thrown) {
    throw thrown instanceof Refusal ? thrown.fault(what) : thrown;
  }
}

/** Throws a `Refusal`, and so is only for use inside `fromJs`. */
export function convert(value: unknown, depth: number): Value {
  if (typeof value === 'string') return fromString(value);
  if (typeof value === 'number') return Number.isSafeInteger(value) ? value + 0 : new Float(value);
  if (typeof value === 'object') return value === null ? UNIT : fromObject(value, depth + 1);
  if (typeof value === 'boolean') return value;
  if (value === undefined) throw new Refusal('is undefined: leave it out, or pass null');
  if (typeof value !== 'bigint') throw new Refusal(`is a ${typeof value}, which has no PCD value`);
  if (value < I64_MIN || value > I64_MAX) throw new Refusal('is a bigint that does not fit in an i64');
  return saturate(value);
}

/** Up to this length, a loop is done sooner than a regular expression has started. */
export const SCANNED_BY_HAND = 8;

function hasSurrogate(units: string): boolean {
  const { length } = units;
  if (length > SCANNED_BY_HAND) return SURROGATE.test(units);
  let bits = 0;
  for (let at = 0; at < length; at++) bits |= units.charCodeAt(at);
  return bits >= 0xd800 && SURROGATE.test(units);
}

/** Whether it is a PCD string as it stands. */
export function isPlainText(units: string): boolean {
  return units.length < LONG && !hasSurrogate(units);
}

export function fromString(units: string): Str {
  return isPlainText(units) ? units : toText(units);
}

function toText(units: string): Str {
  spendOnCharacters(units.length);
  if (LONE_SURROGATE.test(units)) throw new Refusal('holds half of a surrogate pair, which is not text');
  return toStr(units);
}

function fromObject(value: object, depth: number): Value {
  if (depth > MAX_CROSSING_DEPTH) throw new Refusal(`nests more than ${MAX_CROSSING_DEPTH} levels deep`);
  spend(1);
  if (Array.isArray(value)) return fromArray(value, depth);
  const prototype = Object.getPrototypeOf(value) as object | null;
  // A plain object of another realm has that realm's `Object.prototype`.
  if (prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null)
    return fromRecord(value as Record<string, unknown>, depth);
  if (isMap(value)) return fromMap(value, depth);
  // `instanceof` would miss a Date of another realm.
  if (Object.prototype.toString.call(value) === '[object Date]' && 'getTime' in value) return fromDate(value as Date);
  throw new Refusal(`${originOf(prototype)}: pass a plain object, an array or a Map`);
}

function originOf(prototype: { constructor?: { name?: unknown } | null }): string {
  if (!Object.hasOwn(prototype, 'constructor')) return 'inherits from another object';
  const name = prototype.constructor?.name;
  return `is an instance of ${typeof name === 'string' && name !== '' ? name : 'a class'}`;
}

function fromDate(date: Date): number {
  const time = date.getTime();
  if (!Number.isSafeInteger(time)) throw new Refusal('is an invalid Date');
  return time + 0;
}

/** `instanceof` would miss a Map of another realm. */
function isMap(value: object): value is Map<unknown, unknown> {
  try {
    Map.prototype.has.call(value, undefined);
    return true;
  } catch {
    // A proxy of a Map, as reactive frameworks make, is no Map itself but acts as one.
    return value instanceof Map;
  }
}

function fromArray(array: readonly unknown[], depth: number): List {
  const { length } = array;
  checkArrayLength(length);
  spendOnElements(length);
  const items: Value[] = [];
  try {
    while (items.length < length) items.push(convert(array[items.length], depth));
  } catch (thrown) {
    throw within(thrown, array, items.length);
  }
  return new List(items);
}

/** Short keys that were found to be text, by position. A caller's objects mostly have the same ones each time. */
const checkedKeys = new Array<string>(16).fill('');

function checkKey(key: string, position: number): void {
  if (checkedKeys[position & 15] !== key && typeof fromString(key) === 'string') checkedKeys[position & 15] = key;
}

/** Fewer cost no steps. */
export const MANY_KEYS = 8;

function fromRecord(record: Record<string, unknown>, depth: number): Dict {
  const keys = Object.keys(record);
  if (keys.length > MAX_MAP_SIZE) throw new Refusal(`has more than ${MAX_MAP_SIZE} entries`);
  if (keys.length >= MANY_KEYS) spendOnElements(keys.length);
  const values = new Array<Value>(keys.length);
  let count = 0;
  let hasAbsent = false;
  try {
    // V8 reads a property fastest with the key that `in` just gave. It lists the same keys first, in the same order.
    for (const key in record) {
      if (key !== keys[count]) break;
      checkKey(key, count);
      const value = record[key];
      if (value === undefined) hasAbsent = true;
      else values[count] = convert(value, depth);
      count++;
    }
  } catch (thrown) {
    throw within(thrown, record, keys[count]);
  }
  if (count < keys.length) throw changedWhileRead();
  return hasAbsent ? withoutAbsent(keys, values) : dictOf(keys, values);
}

export function changedWhileRead(): unknown {
  return new Refusal('changed while it was read');
}

export function withoutAbsent(keys: string[], values: Value[]): Dict {
  const isPresent = (_: unknown, index: number): boolean => values[index] !== undefined;
  return dictOf(keys.filter(isPresent), values.filter(isPresent));
}

function fromMap(map: Map<unknown, unknown>, depth: number): Dict {
  spendOnElements(map.size);
  const dict = dictOf([], []);
  for (const [key, value] of map) {
    if (typeof key !== 'string' && typeof key !== 'bigint' && !Number.isSafeInteger(key))
      throw new Refusal('has a key that is neither a string nor an integer');
    try {
      putOwned(dict, convert(key, depth) as Key, convert(value, depth));
    } catch (thrown) {
      throw within(thrown, map, key);
    }
  }
  if (dict.count < map.size) throw new Refusal('has one key twice, as a number and as a bigint');
  return dict;
}
