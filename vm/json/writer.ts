// Writes the text that `stringify` of stdlib/json.pcd gives. It gathers UTF-8 in a buffer, which is quicker than joining
// many short strings, and each full buffer becomes a piece of the result, so that the limits can watch it grow.
import { reserve, spend } from '../meter.js';
import { Dict, entriesOf, lookUp } from '../values/dict.js';
import type { PlainKey } from '../values/keys.js';
import { Kind } from '../values/kinds.js';
import { itemsOf, List } from '../values/list.js';
import { slotsOf } from '../values/record.js';
import { showFloat } from '../values/show.js';
import { concatLong, Text, toStr, unitsBetween } from '../values/text.js';
import { Float, type Str, type Value } from '../values/value.js';
import * as codes from './codes.js';

const { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE, SPACE } = codes;

const PIECE = 1 << 13;
/** The most bytes that are written between two looks at the buffer: a number, and the marks around it. */
const SLACK = 64;
const bytes = new Uint8Array(PIECE + SLACK);
let decoder: InstanceType<typeof TextDecoder> | undefined;

/** What stopped the writer. It is thrown, and is no `Error`, since the native drops it unseen. */
export class Unwritable {
  constructor(
    readonly why: 'depth' | 'kind' | 'keys',
    /** The value of that kind, or the integer key that is there as a string too. */
    readonly culprit: Value,
  ) {}
}

/** Each method takes the place in the buffer to write at, and gives the place after what it wrote. */
export class Writer {
  /** Steps: one for each value, and for every 64 characters of a string. */
  spent = 0;
  private owed = 0;
  private done: Str = '';

  constructor(private readonly maxDepth: number) {}

  whole(value: Value): Str {
    this.flush(this.value(value, 0, 0));
    return this.done;
  }

  /** Charges for what it has written so far. */
  settle(): void {
    spend(this.owed);
    this.spent += this.owed;
    this.owed = 0;
  }

  private flush(end: number): number {
    decoder ??= new TextDecoder('utf-8', { ignoreBOM: true });
    // Before the meter looks: a debugger may pause there, and run code that uses the buffer.
    const piece = decoder.decode(bytes.subarray(0, end));
    reserve(end);
    this.settle();
    this.done = concatLong(this.done, toStr(piece));
    return 0;
  }

  private mark(code: number, place: number): number {
    const at = place >= PIECE ? this.flush(place) : place;
    bytes[at] = code;
    return at + 1;
  }

  private value(value: Value, depth: number, at: number): number {
    this.owed++;
    if (typeof value === 'string') return this.quoted(value, at);
    if (typeof value !== 'object') return ascii(`${value}`, at);
    if (value instanceof List) return this.array(itemsOf(value), depth, at);
    if (value instanceof Dict) {
      const [keys, values] = entriesOf(value);
      return this.object(keys, values, value, depth, at);
    }
    if (value instanceof Text) return this.text(value, at);
    if (value instanceof Float) {
      if (Number.isFinite(value.float)) return ascii(showFloat(value.float), at);
    } else if (value.shape.kind === Kind.struct)
      return this.object(value.shape.fieldNames, slotsOf(value), null, depth, at);
    else if (value.shape.kind === Kind.tuple)
      return value.shape.size === 0 ? ascii('null', at) : this.array(slotsOf(value), depth, at);
    throw new Unwritable('kind', value);
  }

  private quoted(units: string, at: number): number {
    this.owed += units.length >>> 6;
    return this.mark(QUOTE, this.escaped(units, this.mark(QUOTE, at)));
  }

  private text(text: Text, place: number): number {
    let at = this.mark(QUOTE, place);
    for (let from = 0; from < text.length; from += PIECE) {
      const to = Math.min(from + PIECE, text.length);
      this.owed += (to - from) >>> 6;
      at = this.escaped(unitsBetween(text, from, to), at);
    }
    return this.mark(QUOTE, at);
  }

  private escaped(units: string, place: number): number {
    let at = place;
    for (let index = 0; index < units.length; index++) {
      if (at >= PIECE) at = this.flush(at);
      const code = units.charCodeAt(index);
      if (code >= 0x80) {
        const point = units.codePointAt(index) as number;
        if (point > 0xffff) index++;
        at = encoded(point, at);
      } else if (code < SPACE) at = ascii(JSON.stringify(units[index]).slice(1, -1), at);
      else {
        if (code === QUOTE || code === BACKSLASH) bytes[at++] = BACKSLASH;
        bytes[at++] = code;
      }
    }
    return at;
  }

  private array(items: readonly Value[], depth: number, place: number): number {
    if (depth === this.maxDepth) throw new Unwritable('depth', depth);
    let at = this.mark(OPEN_ARRAY, place);
    for (let index = 0; index < items.length; index++)
      at = this.value(items[index], depth + 1, index > 0 ? this.mark(COMMA, at) : at);
    return this.mark(CLOSE_ARRAY, at);
  }

  private object(
    keys: readonly PlainKey[],
    values: readonly Value[],
    dict: Dict | null,
    depth: number,
    place: number,
  ): number {
    if (depth === this.maxDepth) throw new Unwritable('depth', depth);
    let at = this.mark(OPEN_OBJECT, place);
    let isMixed: boolean | undefined;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      if (typeof key !== 'string') {
        isMixed ??= keys.some((each) => typeof each === 'string');
        if (isMixed && lookUp(dict as Dict, `${key}`) !== undefined) throw new Unwritable('keys', key);
      }
      at = this.quoted(typeof key === 'string' ? key : `${key}`, index > 0 ? this.mark(COMMA, at) : at);
      at = this.value(values[index], depth + 1, this.mark(COLON, at));
    }
    return this.mark(CLOSE_OBJECT, at);
  }
}

function ascii(word: string, at: number): number {
  for (let index = 0; index < word.length; index++) bytes[at + index] = word.charCodeAt(index);
  return at + word.length;
}

/** A code point beyond ASCII. */
function encoded(point: number, place: number): number {
  const following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  let at = place;
  bytes[at++] = (0xff80 >> following) | (point >> (6 * following));
  for (let left = following - 1; left >= 0; left--) bytes[at++] = 0x80 | ((point >> (6 * left)) & 0x3f);
  return at;
}
