// Reads JSON as `parse` of stdlib/json.pcd does. `JSON.parse` would round large integers, take `1.0` for `1`, reorder
// keys that look like numbers and pass over repeated ones.
import { MAX_MAP_SIZE } from '../limits.js';
import { needRoom, reserve } from '../meter.js';
import { Dict, dictOf, reserveLookUp } from '../values/dict.js';
import { I64_MAX, I64_MIN, saturate } from '../values/integer.js';
import { Keys } from '../values/keys.js';
import { List } from '../values/list.js';
import { checkGrowth, GROWTH_CHECK_MASK } from '../values/long-arrays.js';
import { UNIT } from '../values/record.js';
import { LONG, toStr } from '../values/text.js';
import { Float, type Value } from '../values/value.js';
import * as codes from './codes.js';

// V8 folds a constant of this module into the code, but reads an import anew each time.
const { BACKSLASH, CLOSE_ARRAY, CLOSE_OBJECT, COLON, COMMA, OPEN_ARRAY, OPEN_OBJECT, QUOTE, SPACE } = codes;
const { LOWER_E, MINUS, NINE, PLUS, POINT, ZERO } = codes;

const MAX_DEPTH = 512;
const BYTES_PER_VALUE = 48;
/** Up to this many keys, a search finds a repeated one sooner than a set does. */
const FEW_KEYS = 12;
/** The keys of a larger object are not expected again. */
const MOST_EXPECTED = 256;
const EXACT_DIGITS = 15;
const I64_CHARACTERS = 20;
const BYTE_ORDER_MARK = 0xfeff;
const [LETTERS, ESCAPED] = ['"\\/bfnrt', '"\\/\b\f\n\r\t'];
const NO_KEYS = new Keys([]);

/** What stopped the reader, and where. It is thrown, and is no `Error`, since the native drops it unseen. */
export class Unreadable {
  constructor(
    readonly problem: string,
    readonly at: number,
  ) {}
}

export class TooManyKeys extends Unreadable {}

/** Each method starts on the first character of its part and moves past it. */
export class Reader {
  /** How many it has begun. */
  values = 0;
  private at: number;
  private readonly hasPairs: boolean;
  /** Whether the last string may hold a surrogate pair. */
  private mayHavePairs = false;
  /**
   * By depth, the keys of the last object, if it had no escapes in them. The next one mostly has the same, and then
   * shares them as two versions of a map do.
   */
  private readonly lastKeys: (Keys | undefined)[] = [];

  /** `length` counts the code points of `text`. */
  constructor(
    private readonly text: string,
    length: number,
  ) {
    this.hasPairs = length !== text.length;
    this.at = this.codeAt(0) === BYTE_ORDER_MARK ? 1 : 0;
  }

  whole(): Value {
    const value = this.value(0);
    if (this.peek() >= 0) throw this.expected('the end of the text');
    reserve((this.values & 63) * BYTES_PER_VALUE);
    return value;
  }

  private expected(wanted: string, at = this.at): Unreadable {
    const code = this.text.codePointAt(at);
    const found = code === undefined ? 'the end of the text' : JSON.stringify(String.fromCodePoint(code));
    return new Unreadable(`expected ${wanted}, found ${found}`, at);
  }

  /** Moves past white space, and gives the code that follows; -1 at the end. */
  private peek(): number {
    const { text } = this;
    for (let { at } = this; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > SPACE || (code !== SPACE && code !== 10 && code !== 13 && code !== 9)) {
        this.at = at;
        return code;
      }
    }
    this.at = text.length;
    return -1;
  }

  private value(depth: number): Value {
    if ((++this.values & 63) === 0) reserve(64 * BYTES_PER_VALUE);
    const code = this.peek();
    if (code === QUOTE) {
      const units = this.string();
      return this.mayHavePairs || units.length >= LONG ? toStr(units) : units;
    }
    if (code <= NINE) return this.number();
    if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
      if (depth === MAX_DEPTH) throw new Unreadable(`nested more than ${MAX_DEPTH} deep`, this.at);
      this.at++;
      return code === OPEN_ARRAY ? this.array(depth + 1) : this.object(depth + 1);
    }
    if (this.acceptWord('true')) return true;
    if (this.acceptWord('false')) return false;
    if (this.acceptWord('null')) return UNIT;
    throw this.expected('a value');
  }

  private acceptWord(word: string): boolean {
    if (!this.isAt(word, this.at)) return false;
    this.at += word.length;
    return true;
  }

  private isAt(word: string, start: number): boolean {
    const { text } = this;
    if (start + word.length > text.length) return false;
    for (let at = 0; at < word.length; at++) if (text.charCodeAt(start + at) !== word.charCodeAt(at)) return false;
    return true;
  }

  private accept(code: number): boolean {
    if (this.peek() !== code) return false;
    this.at++;
    return true;
  }

  /** Moves past a comma, or past the end of an array or object. */
  private hasMore(closer: number): boolean {
    const code = this.peek();
    if (code !== COMMA && code !== closer) throw this.expected(`',' or '${String.fromCharCode(closer)}'`);
    this.at++;
    return code === COMMA;
  }

  private array(depth: number): Value {
    const items: Value[] = [];
    if (this.accept(CLOSE_ARRAY)) return new List(items);
    do {
      if ((items.push(this.value(depth)) & GROWTH_CHECK_MASK) === 0) checkGrowth(items);
    } while (this.hasMore(CLOSE_ARRAY));
    return new List(items);
  }

  private object(depth: number): Value {
    if (this.accept(CLOSE_OBJECT)) return dictOf([], []);
    const last = this.lastKeys[depth] ?? NO_KEYS;
    const expected = last.order as string[];
    const values = new Array<Value>(expected.length);
    let count = 0;
    // Until a key differs from the expected one, there is nothing to store or to check.
    let keys: string[] | undefined;
    let seen: Set<string> | undefined;
    let hasEscapes = false;
    do {
      if (this.peek() !== QUOTE) throw this.expected('a key in double quotes');
      if (keys !== undefined || count === expected.length || !this.acceptKey(expected[count])) {
        keys ??= expected.slice(0, count);
        if (count >= FEW_KEYS) seen ??= new Set(keys);
        const start = this.at;
        hasEscapes = this.newKey(keys, seen).length + 2 !== this.at - start || hasEscapes;
      }
      if (!this.accept(COLON)) throw this.expected("':'");
      values[count] = this.value(depth);
      if ((++count & GROWTH_CHECK_MASK) === 0) checkGrowth(values);
    } while (this.hasMore(CLOSE_OBJECT));
    if (keys === undefined && count === expected.length) return new Dict(last, new List(values), count);
    const dict = dictOf(keys ?? expected.slice(0, count), count < values.length ? values.slice(0, count) : values);
    if (!hasEscapes && count <= MOST_EXPECTED) this.lastKeys[depth] = dict.keys;
    return dict;
  }

  private acceptKey(key: string): boolean {
    const end = this.at + 1 + key.length;
    if (!this.isAt(key, this.at + 1) || this.codeAt(end) !== QUOTE) return false;
    this.at = end + 1;
    return true;
  }

  /** Adds it to `keys`, and to `seen` if they are many. */
  private newKey(keys: string[], seen: Set<string> | undefined): string {
    const start = this.at;
    const key = this.string();
    reserveLookUp(key.length, keys.length);
    if (seen === undefined ? keys.includes(key) : seen.size === seen.add(key).size)
      throw new Unreadable(`repeated key ${JSON.stringify(key)}`, start);
    if (keys.length === MAX_MAP_SIZE) throw new TooManyKeys('too many keys', start);
    const count = keys.push(key);
    if ((count & (count - 1)) === 0) needRoom(count * 80);
    return key;
  }

  private string(): string {
    const { text } = this;
    let decoded = '';
    let start = this.at + 1;
    let at = start;
    this.mayHavePairs = this.hasPairs;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.at = at + 1;
        return decoded + text.slice(start, at);
      }
      if (code < SPACE) break;
      if (code !== BACKSLASH) continue;
      reserve(BYTES_PER_VALUE);
      decoded += text.slice(start, at) + this.escape(at);
      start = this.at;
      at = start - 1;
    }
    throw this.expected(`the closing '"'`, at);
  }

  private escape(at: number): string {
    const code = this.codeAt(at + 1);
    this.at = at + 2;
    for (let index = 0; index < LETTERS.length; index++) if (LETTERS.charCodeAt(index) === code) return ESCAPED[index];
    if (!this.isAt('u', at + 1)) throw this.expected("an escape after '\\'", at + 1);
    const first = this.hex(at + 2);
    if (first < 0xd800 || first > 0xdfff) return String.fromCharCode(first);
    const second = this.isAt('\\u', at + 6) ? this.hex(at + 8) : 0;
    if (first > 0xdbff || second < 0xdc00 || second > 0xdfff) throw new Unreadable('lone surrogate', at);
    this.mayHavePairs = true;
    return String.fromCharCode(first, second);
  }

  /** The value of four hexadecimal digits. */
  private hex(start: number): number {
    const digits = this.text.slice(start, (this.at = start + 4));
    const end = digits.search(/[^\da-fA-F]|$/);
    if (end < 4) throw this.expected('a hexadecimal digit', start + end);
    return parseInt(digits, 16);
  }

  private codeAt(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : -1;
  }

  /** The end of the digits that start here. */
  private digits(start: number): number {
    let at = start;
    for (let code = this.codeAt(at); code >= ZERO && code <= NINE; code = this.codeAt(at)) at++;
    if (at === start) throw this.expected(start === this.at ? 'a value' : 'a digit', start);
    return at;
  }

  private number(): Value {
    const { text, at: start } = this;
    const first = this.codeAt(start) === MINUS ? start + 1 : start;
    const wholeEnd = this.codeAt(first) === ZERO ? first + 1 : this.digits(first);
    let end = wholeEnd;
    if (this.codeAt(end) === POINT) end = this.digits(end + 1);
    if ((this.codeAt(end) | 0x20) === LOWER_E) {
      const sign = this.codeAt(end + 1);
      end = this.digits(sign === PLUS || sign === MINUS ? end + 2 : end + 1);
    }
    this.at = end;
    if (end === wholeEnd && end - first <= EXACT_DIGITS) {
      let whole = 0;
      for (let at = first; at < end; at++) whole = whole * 10 + (text.charCodeAt(at) - ZERO);
      return first === start ? whole : 0 - whole;
    }
    const written = text.slice(start, end);
    const exact = end === wholeEnd && written.length <= I64_CHARACTERS ? BigInt(written) : undefined;
    return exact !== undefined && exact >= I64_MIN && exact <= I64_MAX ? saturate(exact) : new Float(Number(written));
  }
}
