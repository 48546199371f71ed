// Converts the objects that a hot function is given. Those in one place, such as an argument or a field of it, mostly
// have one of a few lists of keys. Code that is generated for one list reads each field where V8 knows it to be, and is
// twice as fast as from-js.ts. It reads the same fields once and in the same order, and has the same charges and faults.
//
// The keys are no part of the generated text, which depends only on how many they are.
import { canGenerateCode } from '../../vm/jit/install.js';
import { spend, spendOnElements } from '../../vm/meter.js';
import { Dict } from '../../vm/values/dict.js';
import { Keys } from '../../vm/values/keys.js';
import { List } from '../../vm/values/list.js';
import { LONG } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';
import {
  changedWhileRead,
  convert,
  fromString,
  isPlainText,
  MANY_KEYS,
  SCANNED_BY_HAND,
  SURROGATE,
  withoutAbsent,
  within,
} from './from-js.js';

/** Undefined, with no field read, for an object that has other keys or is not plain. */
type Reader = (record: object, depth: number) => Dict | undefined;

/** One in this many objects that no reader takes gets one, which favours the usual lists of keys. */
const SAMPLED = 64;
const MAX_KEYS = 24;
const READERS_PER_PLACE = 4;
const READERS_PER_ARGUMENT = 24;

const RUNTIME = {
  Dict,
  Keys,
  List,
  SURROGATE,
  changedWhileRead,
  fromString,
  spend,
  spendOnElements,
  withoutAbsent,
  within,
};

/** Equal texts would share what V8 has learnt about their objects. */
let generated = 0;

/** `isPlainText` is written out, since V8 would inline it for only the first few fields. */
function stringText(name: string): string {
  return `
      const { length } = ${name};
      let bits = length > ${SCANNED_BY_HAND} ? 0xffff : 0;
      if (bits === 0) for (let unit = 0; unit < length; unit++) bits |= ${name}.charCodeAt(unit);
      if (bits >= 0xd800 && (length >= ${LONG} || SURROGATE.test(${name}))) ${name} = fromString(${name});`;
}

function readerText(count: number): string {
  const each = (text: (at: number) => string, separator = ', '): string =>
    Array.from({ length: count }, (_, at) => text(at)).join(separator);
  const field = (at: number): string => `
    at = ${at};
    let v${at} = record[k${at}];
    if (typeof v${at} === "string") {${stringText(`v${at}`)}
    } else if (v${at} !== undefined) v${at} = p${at}.convert(v${at}, depth);
    else if (k${at} in record) hasAbsent = true;
    else break reading;`;
  // After the first `in`, V8 knows the object's layout, and its prototype without asking.
  return `"use strict"; // ${++generated}
    const { ${Object.keys(RUNTIME).join(', ')} } = runtime, [${each((at) => `k${at}`)}] = keys;
    const [${each((at) => `p${at}`)}] = places, { hasOwnProperty } = Object.prototype;
    return (record, depth) => {
      if (!(k0 in record) || Object.getPrototypeOf(record) !== Object.prototype) return undefined;
      let at = 0, hasAbsent = false;
      for (const key in record) if (at === ${count} || key !== keys[at++] || !hasOwnProperty.call(record, key)) return undefined;
      if (at < ${count}) return undefined;
      spend(1);
      ${count >= MANY_KEYS ? `spendOnElements(${count});` : ''}
      reading: try {
        ${each(field, '')}
        const names = [${each((at) => `k${at}`)}], values = [${each((at) => `v${at}`)}];
        return hasAbsent ? withoutAbsent(names, values) : new Dict(new Keys(names), new List(values), ${count});
      } catch (thrown) {
        throw within(thrown, record, keys[at]);
      }
      throw changedWhileRead();
    };`;
}

/** An argument, or a field at some depth in one. */
export class Place {
  private readonly readers: Reader[] = [];
  private misses = 0;

  constructor(private readonly budget = { readers: READERS_PER_ARGUMENT }) {}

  /** As `convert` of from-js.ts. */
  convert(value: unknown, depth: number): Value {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return convert(value, depth);
    const { readers } = this;
    for (let at = 0; at < readers.length; at++) {
      const dict = readers[at](value, depth + 1);
      if (dict !== undefined) return dict;
    }
    const converted = convert(value, depth);
    if (++this.misses === SAMPLED) this.learn(converted);
    return converted;
  }

  private learn(sample: Value): void {
    this.misses = 0;
    if (this.readers.length === READERS_PER_PLACE || this.budget.readers === 0) return;
    if (!(sample instanceof Dict) || sample.count === 0 || sample.count > MAX_KEYS) return;
    const keys = [...sample.keys.order];
    if (!keys.every((key) => typeof key === 'string' && isPlainText(key)) || !canGenerateCode()) return;
    const places = keys.map(() => new Place(this.budget));
    const make = new Function('runtime', 'keys', 'places', readerText(keys.length));
    this.readers.push(make(RUNTIME, keys, places) as Reader);
    this.budget.readers--;
  }
}
