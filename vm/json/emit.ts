// `stringify` of stdlib/json.pcd as a monomer, with the same text and messages. A test compares the two.
import { Fault } from '../fault.js';
import { MAX_CALL_DEPTH } from '../limits.js';
import { reserve, spend, spendOnCharacters } from '../meter.js';
import { Dict, type Key, keysOf, lookUp, valuesOf } from '../values/dict.js';
import { Kind } from '../values/kinds.js';
import { itemsOf, List } from '../values/list.js';
import { type Rec, slotsOf } from '../values/record.js';
import { show } from '../values/show.js';
import { checkStringLength, isStr, scan, toStr } from '../values/text.js';
import { Float, type Str, type Value } from '../values/value.js';

/** The library takes two calls for each level. */
const MAX_DEPTH = MAX_CALL_DEPTH / 2;
const PIECE_BYTES = 32;

function cannotHold(what: string): Fault {
  return new Fault('F_THROW', `JSON cannot hold ${what}`);
}

function nameOf(key: Key, dict: Dict): string {
  if (isStr(key)) return scan(key);
  if (lookUp(dict, String(key)) !== undefined) throw cannotHold(`both of the keys ${key} and "${key}"`);
  return String(key);
}

export function emitJson(whole: Value): Str {
  let text = '';

  function add(piece: string): void {
    spendOnCharacters(piece.length);
    reserve(PIECE_BYTES);
    checkStringLength(text.length + piece.length);
    text += piece;
  }

  /** An object if `nameAt` is given, and else an array. */
  function writeAll(items: readonly Value[], depth: number, nameAt?: (index: number) => string): void {
    if (depth === MAX_DEPTH) throw new Fault('F_LIMIT', `the value nests more than ${MAX_DEPTH} levels deep`);
    add(nameAt ? '{' : '[');
    for (let index = 0; index < items.length; index++) {
      if (index > 0) add(',');
      if (nameAt) add(`${JSON.stringify(nameAt(index))}:`);
      write(items[index], depth + 1);
    }
    add(nameAt ? '}' : ']');
  }

  function write(value: Value, depth: number): void {
    spend(1);
    if (isStr(value)) return add(JSON.stringify(scan(value)));
    if (value instanceof Float && !Number.isFinite(value.float)) throw cannotHold(`the f64 ${scan(show(value))}`);
    if (typeof value !== 'object' || value instanceof Float) return add(scan(show(value)));
    if (value instanceof List) return writeAll(itemsOf(value), depth);
    if (value instanceof Dict) {
      const keys = keysOf(value);
      return writeAll(valuesOf(value), depth, (index) => nameOf(keys[index], value));
    }
    const { kind, size, fieldNames } = (value as Rec).shape;
    if (kind === Kind.struct) return writeAll(slotsOf(value), depth, (index) => fieldNames[index]);
    if (kind === Kind.tuple) return size === 0 ? add('null') : writeAll(slotsOf(value), depth);
    throw cannotHold(`the ${kind === Kind.enum ? 'enum' : 'function'} ${scan(show(value))}`);
  }

  write(whole, 0);
  return toStr(text);
}
