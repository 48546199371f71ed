// `parse` of stdlib/json.pcd as a monomer, with the same values and messages. A test compares the two.
// The fast path in vm/natives/ cannot serve, since it leaves every fault to the PCD.
import { Fault } from '../fault.js';
import { reserve, spend } from '../meter.js';
import { dictOf, lookUp, putOwned } from '../values/dict.js';
import { I64_MAX, I64_MIN, saturate } from '../values/integer.js';
import { List, pushOwned } from '../values/list.js';
import { UNIT } from '../values/record.js';
import { scan, toStr } from '../values/text.js';
import { Float, type Str, type Value } from '../values/value.js';

const MAX_DEPTH = 512;
const VALUE_BYTES = 64;
const LONGEST_I64 = String(I64_MIN).length;
const [ESCAPED, LETTERS] = ['"\\\b\f\n\r\t/', '"\\bfnrt/'];
const WORDS: Record<string, [string, Value] | undefined> = {
  t: ['true', true],
  f: ['false', false],
  n: ['null', UNIT],
};

class Reader {
  private at = 0;

  constructor(private readonly text: string) {}

  whole(): Value {
    const value = this.value(0);
    if (this.next() !== undefined) throw this.expected('the end of the text');
    return value;
  }

  /** Skips white space, and gives the character after it. */
  private next(): string | undefined {
    while (' \n\r\t'.includes(this.text[this.at] ?? '.')) this.at++;
    return this.text[this.at];
  }

  private value(depth: number): Value {
    spend(1);
    reserve(VALUE_BYTES);
    const first = this.next();
    if (first === '"') return toStr(this.string());
    if (first === '[' || first === '{') {
      if (depth === MAX_DEPTH) throw this.problem(`nested more than ${MAX_DEPTH} deep`);
      return first === '[' ? this.array(depth + 1) : this.object(depth + 1);
    }
    const word = WORDS[first ?? ''];
    if (word === undefined) return this.number();
    if (!this.text.startsWith(word[0], this.at)) throw this.expected('a value');
    this.at += word[0].length;
    return word[1];
  }

  private items(closer: string, readItem: () => void): void {
    this.at++;
    if (this.next() !== closer) {
      for (readItem(); this.next() !== closer; readItem()) this.skip(',', `',' or '${closer}'`);
    }
    this.at++;
  }

  private array(depth: number): Value {
    let list = new List([]);
    this.items(']', () => (list = pushOwned(list, this.value(depth))));
    return list;
  }

  private object(depth: number): Value {
    let dict = dictOf([], []);
    this.items('}', () => {
      if (this.next() !== '"') throw this.expected('a key in double quotes');
      const start = this.at;
      const name = this.string();
      const key = toStr(name);
      if (lookUp(dict, key) !== undefined) throw this.problem(`repeated key ${JSON.stringify(name)}`, start);
      this.skip(':', "':'");
      dict = putOwned(dict, key, this.value(depth));
    });
    return dict;
  }

  private skip(mark: string, wanted: string): void {
    if (this.next() !== mark) throw this.expected(wanted);
    this.at++;
  }

  private string(): string {
    let decoded = '';
    for (let start = ++this.at; this.text.charCodeAt(this.at) >= 0x20;) {
      const character = this.text[this.at];
      if (character === '"') return decoded + this.text.slice(start, this.at++);
      if (character === '\\') {
        reserve(VALUE_BYTES);
        decoded += this.text.slice(start, this.at) + this.escape();
        start = this.at;
      } else this.at++;
    }
    throw this.expected(`the closing '"'`);
  }

  private escape(): string {
    const start = this.at++;
    if (this.text[this.at] !== 'u') {
      const index = LETTERS.indexOf(this.text[this.at] ?? '.');
      if (index < 0) throw this.expected("an escape after '\\'");
      this.at++;
      return ESCAPED[index];
    }
    const code = this.hex(start + 2);
    if (code < 0xd800 || code > 0xdfff) return String.fromCharCode(code);
    const low = this.text.startsWith('\\u', this.at) ? this.hex(this.at + 2) : 0;
    if (code > 0xdbff || low < 0xdc00 || low > 0xdfff) throw this.problem('lone surrogate', start);
    return String.fromCharCode(code, low);
  }

  private hex(start: number): number {
    for (this.at = start; this.at < start + 4; this.at++)
      if (!/[\da-f]/i.test(this.text[this.at] ?? '')) throw this.expected('a hexadecimal digit');
    return parseInt(this.text.slice(start, this.at), 16);
  }

  private number(): Value {
    const start = this.at;
    const wanted = this.take('-') ? 'a digit' : 'a value';
    if (!this.take('0')) this.digits(wanted);
    const wholeEnd = this.at;
    if (this.take('.')) this.digits('a digit');
    if (this.take('eE')) {
      this.take('+-');
      this.digits('a digit');
    }
    const written = this.text.slice(start, this.at);
    const whole = this.at === wholeEnd && written.length <= LONGEST_I64 ? BigInt(written) : undefined;
    return whole !== undefined && whole >= I64_MIN && whole <= I64_MAX ? saturate(whole) : new Float(Number(written));
  }

  private take(characters: string): boolean {
    const isThere = characters.includes(this.text[this.at] ?? ' ');
    if (isThere) this.at++;
    return isThere;
  }

  private digits(wanted: string): void {
    const start = this.at;
    while (this.take('0123456789'));
    if (this.at === start) throw this.expected(wanted);
  }

  private expected(wanted: string): Fault {
    const code = this.text.codePointAt(this.at);
    const found = code === undefined ? 'the end of the text' : JSON.stringify(String.fromCodePoint(code));
    return this.problem(`expected ${wanted}, found ${found}`);
  }

  private problem(message: string, place = this.at): Fault {
    let [line, column] = [1, 1];
    for (const character of this.text.slice(0, place)) {
      if (character === '\n') line++;
      column = character === '\n' ? 1 : column + 1;
    }
    return new Fault('F_THROW', `invalid JSON at line ${line}, column ${column}: ${message}`);
  }
}

export function parseJson(text: Str): Value {
  return new Reader(scan(text).replace(/^\uFEFF/, '')).whole();
}
