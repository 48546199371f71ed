// Values as JSON, exactly. What JSON cannot hold is an object with one key that starts with `$`.
import { meter, needRoom } from '../../vm/meter.js';
import { Dict, keysOf, valuesOf } from '../../vm/values/dict.js';
import { Kind } from '../../vm/values/kinds.js';
import { itemsOf, List } from '../../vm/values/list.js';
import { slotsOf } from '../../vm/values/record.js';
import { Text, unitsOf } from '../../vm/values/text.js';
import { Float, type Value } from '../../vm/values/value.js';
import { MAX_CROSSING_DEPTH } from '../embed/from-js.js';

/** JavaScript would move a key that looks like an index to the front. */
const PLAIN_KEY = /^[^$\d]/;
const FLOAT_WORDS = ['NaN', 'Infinity', '-Infinity', '-0'];

/** Of heap, for a part and for a character while they are written as JSON. An escape has six characters. */
const PART_BYTES = 64;
const CHARACTER_BYTES = 12;

function uncharged<T>(work: () => T): T {
  const { fuel, run } = meter;
  meter.run = undefined;
  try {
    return work();
  } finally {
    meter.run = run;
    meter.fuel = fuel;
  }
}

/**
 * For values that have crossed to or from JavaScript, which bounds the number of their parts. The run is not charged,
 * but the heap must have room: a string that is shared is written out each time.
 */
export function storedValues(values: readonly Value[]): unknown[] {
  needRoom(uncharged(() => bytesToStore(values)));
  return uncharged(() => values.map(store));
}

export function storedValue(value: Value): unknown {
  return storedValues([value])[0];
}

function bytesToStore(values: readonly Value[]): number {
  let bytes = values.length * PART_BYTES;
  for (const value of values) {
    if (typeof value === 'string' || value instanceof Text) bytes += unitsOf(value).length * CHARACTER_BYTES;
    else if (typeof value !== 'object' || value instanceof Float) continue;
    else if (value instanceof List) bytes += bytesToStore(itemsOf(value));
    else if (value instanceof Dict) bytes += bytesToStore(keysOf(value)) + bytesToStore(valuesOf(value));
    else
      bytes +=
        bytesToStore(slotsOf(value)) +
        value.shape.fieldNames.reduce((sum, name) => sum + name.length * 2, value.shape.name.length * 2);
  }
  return bytes;
}

function store(value: Value): unknown {
  if (typeof value === 'bigint') return { $int: String(value) };
  if (typeof value !== 'object') return value;
  if (value instanceof Text) return unitsOf(value);
  if (value instanceof Float) {
    const word = Object.is(value.float, -0) ? '-0' : String(value.float);
    return FLOAT_WORDS.includes(word) ? { $float: word } : value.float;
  }
  if (value instanceof List) return itemsOf(value).map(store);
  if (value instanceof Dict) return storeEntries(keysOf(value).map(store), valuesOf(value).map(store));
  const { kind, name, fieldNames } = value.shape;
  const parts = slotsOf(value).map(store);
  if (kind === Kind.struct) return storeEntries(fieldNames, parts);
  return kind !== Kind.tuple ? { [name]: parts } : parts.length > 0 ? parts : null;
}

function storeEntries(keys: readonly unknown[], values: readonly unknown[]): unknown {
  const entries = keys.map((key, index) => [key, values[index]] as const);
  return keys.every((key) => typeof key === 'string' && PLAIN_KEY.test(key))
    ? Object.fromEntries(entries)
    : { $map: entries };
}

/** What `fromJs` takes. Anything that `storedValue` does not write becomes a symbol, which `fromJs` refuses. */
export function dataOf(stored: unknown, depth = 0): unknown {
  if (typeof stored !== 'object' || stored === null) return stored;
  const inner = (part: unknown): unknown => dataOf(part, depth + 1);
  if (depth > MAX_CROSSING_DEPTH) return Symbol();
  if (Array.isArray(stored)) return stored.map(inner);
  const entries = Object.entries(stored);
  if (!entries.some(([key]) => key.startsWith('$')))
    return Object.fromEntries(entries.map(([key, part]) => [key, inner(part)]));
  const [tag, content] = entries.length === 1 ? entries[0] : [];
  if (tag === '$int' && typeof content === 'string' && /^-?\d{1,19}$/.test(content)) return BigInt(content);
  if (tag === '$float' && FLOAT_WORDS.includes(content)) return Number(content);
  if (tag === '$map' && Array.isArray(content) && content.every((entry) => Array.isArray(entry) && entry.length === 2))
    return new Map(content.map(([key, part]) => [inner(key), inner(part)]));
  return Symbol();
}
