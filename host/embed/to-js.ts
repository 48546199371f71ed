// PCD values as JavaScript values, in the forms that `fromJs` and `adapt` take back.
import { Fault } from '../../vm/fault.js';
import { needRoom, reserve, spend } from '../../vm/meter.js';
import { Dict, keysOf, valuesOf } from '../../vm/values/dict.js';
import { Kind } from '../../vm/values/kinds.js';
import { itemsOf, List } from '../../vm/values/list.js';
import { type Rec, slotsOf } from '../../vm/values/record.js';
import { scan, Text } from '../../vm/values/text.js';
import { Float, type Value } from '../../vm/values/value.js';
import type { Data } from './api.js';
import { MAX_CROSSING_DEPTH } from './from-js.js';

/** Charged to the run in progress, since a value that shares its parts can be vast when written out. */
export function toJs(value: Value, what = 'the result'): Data {
  return typeof value === 'object' ? convert(value, 0, what) : value;
}

function convert(value: Value, depth: number, what: string): Data {
  if (typeof value !== 'object') return value;
  if (value instanceof Text) return scan(value);
  if (value instanceof Float) return value.float;
  if (value instanceof List) return convertAll(itemsOf(value), depth, what);
  return value instanceof Dict ? fromDict(value, depth, what) : fromRec(value, depth, what);
}

function convertAll(values: readonly Value[], depth: number, what: string): Data[] {
  if (depth === MAX_CROSSING_DEPTH)
    throw new Fault('F_LIMIT', `${what} nests more than ${MAX_CROSSING_DEPTH} levels deep`);
  spend(1 + values.length);
  reserve(values.length * 8);
  // `map` would give a hash table past 2^25 elements.
  const converted: (Value | Data)[] = values.slice();
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (typeof value === 'object') converted[at] = convert(value, depth + 1, what);
  }
  return converted as Data[];
}

/** `fromEntries` defines its keys, so `__proto__` is one like any other. */
function objectOf(keys: readonly string[], values: readonly Data[]): Data {
  return Object.fromEntries(keys.map((key, index) => [key, values[index]]));
}

function fromDict(dict: Dict, depth: number, what: string): Data {
  const values = convertAll(valuesOf(dict), depth, what);
  reserve(dict.count * 64);
  needRoom(dict.count * 224);
  const keys = keysOf(dict).map((key) => (key instanceof Text ? scan(key) : key));
  if (keys.every((key) => typeof key === 'string')) return objectOf(keys, values);
  return new Map(keys.map((key, index) => [key, values[index]]));
}

function fromRec(value: Rec, depth: number, what: string): Data {
  const { kind, name, size, fieldNames } = value.shape;
  if (kind === Kind.function)
    throw new Fault('F_TYPE', `${what} holds the function ${name}, which cannot leave the program`);
  if (kind === Kind.struct) return objectOf(fieldNames, convertAll(slotsOf(value), depth, what));
  const parts = size === 0 ? null : convertAll(slotsOf(value), depth, what);
  if (kind === Kind.tuple) return parts;
  const variant = name.slice(name.lastIndexOf(':') + 1);
  return parts === null ? variant : objectOf([variant], [parts]);
}
