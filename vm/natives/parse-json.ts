// `parse` of stdlib/json.pcd, for well-formed text. `JSON.parse` would round large integers, take `1.0` for `1`,
// reorder keys that look like numbers and pass over repeated ones.
import { needRoom, reserve, spend } from '../meter.js';
import { MAX_MAP_SIZE } from '../limits.js';
import { dictOf } from '../values/dict.js';
import { I64_MAX, I64_MIN, saturate } from '../values/integer.js';
import { List } from '../values/list.js';
import { checkGrowth, GROWTH_CHECK_MASK } from '../values/long-arrays.js';
import { UNIT } from '../values/record.js';
import { isStr, LONG, toStr, unitsOf } from '../values/text.js';
import { Float, type Value } from '../values/value.js';

const MAX_DEPTH = 512;
const BYTES_PER_VALUE = 48;
/** Up to this many keys, a search finds a repeated one sooner than a set does. */
const FEW_KEYS = 12;
const EXACT_DIGITS = 15;
const I64_CHARACTERS = 20;

const SPACE = 0x20;
const QUOTE = 0x22;
const PLUS = 0x2b;
const COMMA = 0x2c;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const COLON = 0x3a;
const OPEN_ARRAY = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_ARRAY = 0x5d;
const LOWER_E = 0x65;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const BYTE_ORDER_MARK = 0xfeff;

const ESCAPED: Readonly<Record<string, string | undefined>> = {
  ...{ '"': '"', '\\': '\\', '/': '/' },
  ...{ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' },
};

/** Each method starts on the first character of its part and moves past it. It gives undefined for malformed text. */
class Parser {
  at = 0;
  /** Whether the last string may hold a surrogate pair. */
  private mayHavePairs = false;
  /** By depth, the keys of the last object, if it had no escapes in them. The next one mostly has the same. */
  private readonly lastKeys: (readonly string[] | undefined)[] = [];

  constructor(
    private readonly text: string,
    private readonly hasPairs: boolean,
  ) {}

  /** Moves past white space, and gives the code that follows; -1 at the end. */
  peek(): number {
    const { text } = this;
    for (let { at } = this; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > SPACE || (code !== SPACE && code !== 10 && code !== 13 && code !== 9)) {
        this.at = at;
        return code;
      }
    }
    return -1;
  }

  value(depth: number): Value | undefined {
    const code = this.peek();
    if (code === QUOTE) {
      const units = this.string();
      return units !== undefined && (this.mayHavePairs || units.length >= LONG) ? toStr(units) : units;
    }
    if (code === OPEN_ARRAY) return depth < MAX_DEPTH ? this.array(depth + 1) : undefined;
    if (code === OPEN_OBJECT) return depth < MAX_DEPTH ? this.object(depth + 1) : undefined;
    if (code <= NINE) return code < 0 ? undefined : this.number();
    return this.word('true', true) ?? this.word('false', false) ?? this.word('null', UNIT);
  }

  private word(word: string, value: Value): Value | undefined {
    if (!this.isAt(word, this.at)) return undefined;
    this.at += word.length;
    return value;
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

  private array(depth: number): Value | undefined {
    const items: Value[] = [];
    this.at++;
    if (this.accept(CLOSE_ARRAY)) return new List(items);
    do {
      const item = this.value(depth);
      if (item === undefined) return undefined;
      reserve(BYTES_PER_VALUE);
      if ((items.push(item) & GROWTH_CHECK_MASK) === 0) checkGrowth(items);
    } while (this.accept(COMMA));
    return this.accept(CLOSE_ARRAY) ? new List(items) : undefined;
  }

  private object(depth: number): Value | undefined {
    this.at++;
    if (this.accept(CLOSE_OBJECT)) return dictOf([], []);
    const expected = this.lastKeys[depth] ?? [];
    const values: Value[] = [];
    // Until a key differs from the expected one, there is nothing to store or to check.
    let keys: string[] | undefined;
    let seen: Set<string> | undefined;
    let hasEscapes = false;
    do {
      if (this.peek() !== QUOTE) return undefined;
      if (keys !== undefined || values.length === expected.length || !this.acceptKey(expected[values.length])) {
        keys ??= expected.slice(0, values.length);
        const start = this.at;
        const key = this.string();
        if (key === undefined || key.length >= LONG || keys.length === MAX_MAP_SIZE) return undefined;
        hasEscapes ||= this.at - start !== key.length + 2;
        if (keys.length >= FEW_KEYS) seen ??= new Set(keys);
        if (seen === undefined ? keys.includes(key) : seen.size === seen.add(key).size) return undefined;
        const count = keys.push(key);
        if ((count & (count - 1)) === 0) needRoom(count * 80);
      }
      const value = this.accept(COLON) ? this.value(depth) : undefined;
      if (value === undefined) return undefined;
      reserve(BYTES_PER_VALUE);
      if ((values.push(value) & GROWTH_CHECK_MASK) === 0) checkGrowth(values);
    } while (this.accept(COMMA));
    if (!this.accept(CLOSE_OBJECT)) return undefined;
    if (keys !== undefined && !hasEscapes) this.lastKeys[depth] = keys;
    return dictOf(keys ?? expected.slice(0, values.length), values);
  }

  private acceptKey(key: string): boolean {
    const end = this.at + 1 + key.length;
    if (!this.isAt(key, this.at + 1) || this.text.charCodeAt(end) !== QUOTE) return false;
    this.at = end + 1;
    return true;
  }

  private string(): string | undefined {
    const { text } = this;
    let decoded = '';
    let start = this.at + 1;
    this.mayHavePairs = this.hasPairs;
    for (let at = start; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.at = at + 1;
        return decoded + text.slice(start, at);
      }
      if (code < SPACE) break;
      if (code !== BACKSLASH) continue;
      const escaped = this.escape(at);
      if (escaped === undefined) break;
      reserve(BYTES_PER_VALUE);
      decoded += text.slice(start, at) + escaped;
      start = this.at;
      at = start - 1;
    }
    return undefined;
  }

  private escape(at: number): string | undefined {
    const { text } = this;
    this.at = at + 2;
    if (text[at + 1] !== 'u') return ESCAPED[text[at + 1]];
    const first = this.hex(at + 2);
    this.at = at + 6;
    if (first < 0xd800 || first > 0xdfff) return first < 0 ? undefined : String.fromCharCode(first);
    const second = this.isAt('\\u', at + 6) ? this.hex(at + 8) : -1;
    if (first > 0xdbff || second < 0xdc00 || second > 0xdfff) return undefined;
    this.at = at + 12;
    this.mayHavePairs = true;
    return String.fromCharCode(first, second);
  }

  /** The value of four hexadecimal digits, or -1. */
  private hex(at: number): number {
    const digits = this.text.slice(at, at + 4);
    return /[^\da-fA-F]/.test(digits) || digits.length < 4 ? -1 : parseInt(digits, 16);
  }

  private codeAt(at: number): number {
    return at < this.text.length ? this.text.charCodeAt(at) : -1;
  }

  /** The end of the digits that start here, or -1 if there is none. */
  private digits(start: number): number {
    let at = start;
    for (let code = this.codeAt(at); code >= ZERO && code <= NINE; code = this.codeAt(at)) at++;
    return at === start ? -1 : at;
  }

  private number(): Value | undefined {
    const { text, at: start } = this;
    const first = text.charCodeAt(start) === MINUS ? start + 1 : start;
    const wholeEnd = this.codeAt(first) === ZERO ? first + 1 : this.digits(first);
    let end = wholeEnd;
    if (end >= 0 && this.codeAt(end) === POINT) end = this.digits(end + 1);
    if (end >= 0 && (this.codeAt(end) | 0x20) === LOWER_E) {
      const sign = this.codeAt(end + 1);
      end = this.digits(sign === PLUS || sign === MINUS ? end + 2 : end + 1);
    }
    if (end < 0) return undefined;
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

export function parseJson(text: Value): Value | undefined {
  if (!isStr(text)) return undefined;
  const units = unitsOf(text);
  const parser = new Parser(units, units.length !== text.length);
  if (units.charCodeAt(0) === BYTE_ORDER_MARK) parser.at++;
  const value = parser.value(0);
  if (value === undefined || parser.peek() >= 0) return undefined;
  spend(text.length >>> 2);
  return value;
}
