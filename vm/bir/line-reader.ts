// Reads the words of one line of BIR.
import { I64_MAX, I64_MIN, saturate } from '../values/integer.js';
import { UNIT } from '../values/record.js';
import { toStr } from '../values/text.js';
import { Float, type Value } from '../values/value.js';

/** BIR that cannot be loaded: `E_BIR`. */
export class BirError extends Error {
  constructor(
    message: string,
    /** In the BIR text, from 1. */
    readonly line: number,
  ) {
    super(message);
  }
}

export const NAME = /^[A-Za-z_][\w.]*$/;
export const SYMBOL = /^[A-Za-z_][\w.]*(#\d+)?$/;
export const VARIANT = /^[A-Za-z_][\w.]*(#\d+)?::[A-Za-z_]\w*$/;

const COUNT = /^\d{1,9}$/;
const STRING_STOP = /["\\]/g;
const CODE_POINT = /u\{([0-9a-fA-F]{1,6})\}/y;
const UNESCAPED: Record<string, string> = { n: '\n', t: '\t', r: '\r', '0': '\0', '\\': '\\', '"': '"' };

const [SPACE, TAB, COLON, PERCENT] = [...' \t:%'].map((mark) => mark.charCodeAt(0));

/** For each ASCII code, which of these it may be a part of. Regular expressions are slow to start on short words. */
const [IN_WORD, IN_REGISTER, IN_NAME] = [1, 2, 4];
const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/\w/.test(character)) return IN_WORD | IN_REGISTER | IN_NAME;
  return character === '.' ? IN_WORD | IN_REGISTER : '%@#+-'.includes(character) ? IN_WORD : 0;
});

/** Where the run of such characters that starts at `from` ends. */
function endOfRun(text: string, from: number, kind: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 127 || (CLASSES[code] & kind) === 0) break;
  }
  return at;
}

/** A word is a run of its characters, perhaps with `::name` after it, or else any one character. */
function endOfWord(text: string, start: number): number {
  const end = endOfRun(text, start, IN_WORD);
  if (end === start) return Math.min(start + 1, text.length);
  if (end + 2 >= text.length || text.charCodeAt(end) !== COLON || text.charCodeAt(end + 1) !== COLON) return end;
  const further = endOfRun(text, end + 2, IN_NAME);
  return further > end + 2 ? further : end;
}

/** V8 keeps each `+` of strings as a node of 32 bytes, which is too much to spend on every escape. */
const PIECES_BETWEEN_JOINS = 4096;

/** A symbol as the user sees it. */
export function shownName(symbol: string): string {
  return symbol.includes('#') ? symbol.replace(/#\d+/, '') : symbol;
}

/** The same text as V8 keeps property names: two of those are compared by address. */
export function interned(text: string): string {
  return Object.keys({ [text]: true })[0];
}

export class LineReader {
  /** The next word; empty at the end of the line, and `"` before a string. */
  word = '';
  private at = 0;

  constructor(
    private text: string,
    public number: number,
  ) {
    this.advance();
  }

  moveTo(text: string, number: number): void {
    this.text = text;
    this.number = number;
    this.at = 0;
    this.advance();
  }

  error(message: string): BirError {
    return new BirError(message, this.number);
  }

  unexpected(wanted: string): BirError {
    const found = this.word === '' ? 'the end of the line' : JSON.stringify(this.word.slice(0, 40));
    return this.error(`expected ${wanted}, found ${found}`);
  }

  advance(): string {
    const { word: taken, text } = this;
    let start = this.at;
    while (start < text.length && (text.charCodeAt(start) === SPACE || text.charCodeAt(start) === TAB)) start++;
    this.at = endOfWord(text, start);
    this.word = text.slice(start, this.at);
    return taken;
  }

  accept(word: string): boolean {
    if (this.word !== word) return false;
    this.advance();
    return true;
  }

  expect(word: string): void {
    if (!this.accept(word)) throw this.unexpected(`"${word}"`);
  }

  finish(): void {
    if (this.word !== '') throw this.unexpected('the end of the line');
  }

  matching(pattern: RegExp, wanted: string): string {
    if (!pattern.test(this.word)) throw this.unexpected(wanted);
    return this.advance();
  }

  count(): number {
    return Number(this.matching(COUNT, 'a number'));
  }

  functionSymbol(): string {
    if (!this.word.startsWith('@') || !SYMBOL.test(this.word.slice(1)))
      throw this.unexpected('a function such as @name');
    return this.advance().slice(1);
  }

  registerName(): string {
    const { word } = this;
    if (word.length < 2 || word.charCodeAt(0) !== PERCENT || endOfRun(word, 1, IN_REGISTER) < word.length)
      throw this.unexpected('a register');
    return this.advance();
  }

  /** `(item, item)`, or with other brackets. */
  list<T>(item: () => T, opening = '(', closing = ')'): T[] {
    const items: T[] = [];
    this.expect(opening);
    while (!this.accept(closing)) {
      if (items.length > 0) this.expect(',');
      items.push(item());
    }
    return items;
  }

  string(): string {
    if (this.word !== '"') throw this.unexpected('a string');
    let result = '';
    const pieces: string[] = [];
    for (;;) {
      STRING_STOP.lastIndex = this.at;
      if (!STRING_STOP.test(this.text)) throw this.error('a string is not closed');
      const stop = STRING_STOP.lastIndex - 1;
      pieces.push(this.text.slice(this.at, stop));
      this.at = stop + 1;
      if (this.text[stop] === '"') break;
      if (pieces.push(this.escape()) > PIECES_BETWEEN_JOINS) result += pieces.splice(0).join('');
    }
    result += pieces.join('');
    if (/[\ud800-\udfff]/u.test(result)) throw this.error('a string holds half a surrogate pair');
    this.advance();
    return result;
  }

  literal(): Value {
    if (this.word === '"') return toStr(interned(this.string()));
    if (this.word === 'true' || this.word === 'false') return this.advance() === 'true';
    if (this.accept('(')) {
      this.expect(')');
      return UNIT;
    }
    if (COUNT.test(this.word)) return Number(this.advance());
    const text = this.matching(/^-?\d+(\.\d+)?([eE][+-]?\d+)?$/, 'a register or a literal');
    if (/[.eE]/.test(text)) return new Float(Number(text));
    if (text.length < 16) return Number(text) + 0;
    if (text.length > 20 || BigInt(text) > I64_MAX || BigInt(text) < I64_MIN)
      throw this.error('an integer is outside i64');
    return saturate(BigInt(text));
  }

  private escape(): string {
    const simple = UNESCAPED[this.text[this.at]];
    if (simple !== undefined) {
      this.at++;
      return simple;
    }
    CODE_POINT.lastIndex = this.at;
    const code = parseInt(CODE_POINT.exec(this.text)?.[1] ?? '', 16);
    if (!(code <= 0x10ffff) || (code >= 0xd800 && code <= 0xdfff)) throw this.error('a string has an unknown escape');
    this.at = CODE_POINT.lastIndex;
    return String.fromCodePoint(code);
  }
}
