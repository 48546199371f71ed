// Turns text into tokens. It never stops at a mistake, and reads one as what was probably meant where it can.
import { type Details, type Diagnostic, diagnostic, insert, replace, safeFix } from '../diagnostics/diagnostic.js';
import { MAX_DIAGNOSTICS, MAX_NAME_LENGTH, MAX_SIZE, overBudget, tooLarge } from './budget.js';
import type { Source, Span } from './source.js';
import { isFormatSpec, SPEC_HELP } from './format-spec.js';
import { describeInvalidCharacter } from './invalid-characters.js';
import { KEYWORDS, PUNCTUATION, type Token, type TokenKind } from './tokens.js';

export interface Lexed {
  /** Ends with `eof`. */
  tokens: Token[];
  comments: Span[];
  diagnostics: Diagnostic[];
}

/** `part` starts and ends between tokens. */
export function tokenize(source: Source, part: Span = source.whole): Lexed {
  return new Lexer(source).run(part);
}

const KEYWORD_KINDS = new Map<string, TokenKind>(KEYWORDS.map((word) => [word, word]));

/** Past the end of a text the second code is NaN, which counts as nothing. */
function codeOfPair(first: number, second: number): number {
  return first | (second << 16);
}

const MARKS = new Map(PUNCTUATION.map((mark) => [codeOfPair(mark.charCodeAt(0), mark.charCodeAt(1)), mark]));

const ESCAPES: Partial<Record<string, string>> = { n: '\n', t: '\t', r: '\r', 0: '\0', '\\': '\\', '"': '"' };
const UNICODE_ESCAPE = /\\u\{([0-9a-fA-F]{1,6})\}/y;
const RAW_OPENING = /#*"/y;
/** Of two colons, the first starts a specification only if the second is its fill. */
const FORMAT_SPEC = /:(?!:(?![<>^=]))[^{}"\n]*/y;
const NUMBER = /0[xX]_*[0-9a-fA-F][0-9a-fA-F_]*|0[bB]_*[01][01_]*|\d[\d_]*(\.\d[\d_]*)?([eE][+-]?\d[\d_]*)?/y;

const [QUOTE, BACKSLASH, OPEN_BRACE, CLOSE_BRACE, SLASH, DASH] = [...'"\\{}/-'].map((mark) => mark.charCodeAt(0));

const PIECES_BETWEEN_JOINS = 2 ** 17;

/** V8 keeps each `+` of strings as a node of 32 bytes, until a character is read. */
function joined(text: string): string {
  return text.charAt(0) + text.slice(1);
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isNamePart(code: number): boolean {
  return (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95 || (code >= 48 && code <= 57);
}

/** Space, tab to form feed, and the no-break spaces. */
function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 12) || code === 0xa0 || code === 0x202f || code === 0x2007;
}

/** What is open inside the `{…}` of an f-string. A `:` starts a specification only outside all of it. */
interface Hole {
  braces: number;
  brackets: number;
}

const BRACE_CHANGES: Partial<Record<TokenKind, number>> = { '{': 1, '#{': 1, '}': -1 };
const BRACKET_CHANGES: Partial<Record<TokenKind, number>> = { '(': 1, '[': 1, ')': -1, ']': -1 };

class Lexer {
  private readonly source: Source;
  private readonly text: string;
  private readonly result: Lexed = { tokens: [], comments: [], diagnostics: [] };
  /** One for each f-string that is being interpolated. */
  private readonly holes: Hole[] = [];
  private at = 0;

  constructor(source: Source) {
    this.source = source;
    this.text = source.text;
  }

  run({ start, end }: Span): Lexed {
    const { text } = this;
    this.at = start;
    if (start === 0 && text.startsWith('#!')) this.comment(this.lineEnd(0));
    while (this.at < end && this.isWithinBudget()) {
      const code = text.charCodeAt(this.at);
      if (isSpace(code)) this.at++;
      else if (isDigit(code)) this.number();
      else if (isNamePart(code)) this.word();
      else if (code === QUOTE) this.string(this.at + 1, 'string', null);
      else if (!this.skipComment(code)) this.punctuation(code);
    }
    if (!this.isWithinBudget()) this.giveUp();
    this.push('eof', end, '');
    return this.result;
  }

  private isWithinBudget(): boolean {
    const { tokens, comments, diagnostics } = this.result;
    return tokens.length + comments.length <= MAX_SIZE && diagnostics.length < MAX_DIAGNOSTICS;
  }

  /** Half a file would only give the parser false mistakes to report. */
  private giveUp(): void {
    const { tokens, comments, diagnostics } = this.result;
    tokens.length = comments.length = 0;
    if (diagnostics.length < MAX_DIAGNOSTICS) diagnostics.push(overBudget(this.source));
  }

  private push(kind: TokenKind, end: number, value: string): void {
    this.result.tokens.push({ kind, start: this.at, end, value });
    this.at = end;
  }

  private report(start: number, end: number, message: string, details?: Details): void {
    if (this.result.diagnostics.length >= MAX_DIAGNOSTICS) return;
    this.result.diagnostics.push(diagnostic('E_SYNTAX', this.source, { start, end }, message, details));
  }

  private lineEnd(from: number): number {
    const end = this.text.indexOf('\n', from);
    return end < 0 ? this.text.length : end;
  }

  private nameEnd(from: number): number {
    let end = from;
    while (isNamePart(this.text.charCodeAt(end))) end++;
    return end;
  }

  private comment(end: number): void {
    this.result.comments.push({ start: this.at, end });
    this.at = end;
  }

  private skipComment(code: number): boolean {
    const { text, at } = this;
    if (code !== SLASH && code !== DASH) return false;
    if (text.charCodeAt(at + 1) === code) {
      if (code === DASH && at + 2 < text.length && !isSpace(text.charCodeAt(at + 2))) return false;
      this.comment(this.lineEnd(at));
      return true;
    }
    if (!text.startsWith('/*', at)) return false;
    const close = text.indexOf('*/', at + 2);
    if (close >= 0) {
      this.comment(close + 2);
    } else {
      this.report(at, at + 2, 'this comment is never closed', { help: 'end it with `*/`' });
      this.push('invalid', text.length, '');
    }
    return true;
  }

  private word(): void {
    const end = this.nameEnd(this.at);
    const word = this.text.slice(this.at, end);
    if (word.length > MAX_NAME_LENGTH) {
      const found = tooLarge(this.source, `a name has at most ${MAX_NAME_LENGTH} characters`, this.at);
      this.result.diagnostics.push({ ...found, help: null });
    }
    if (word === 'f' && this.text.charCodeAt(end) === QUOTE) this.string(end + 1, 'text', 'text_start');
    else if (word !== 'r' || !this.rawString(end)) this.push(KEYWORD_KINDS.get(word) ?? 'name', end, word);
  }

  /** Reads `r"…"` or `r#"…"#`, if the `r` that ends at `from` starts one. */
  private rawString(from: number): boolean {
    const { text } = this;
    RAW_OPENING.lastIndex = from;
    if (!RAW_OPENING.test(text)) return false;
    const first = RAW_OPENING.lastIndex;
    const closer = `"${text.slice(from, first - 1)}`;
    const close = text.indexOf(closer, first);
    if (close >= 0) {
      this.push('string', close + closer.length, text.slice(first, close));
    } else {
      this.report(this.at, first, 'this string is never closed', { help: `end it with \`${closer}\`` });
      this.push('invalid', text.length, '');
    }
    return true;
  }

  private formatSpec(): boolean {
    const { text, at } = this;
    FORMAT_SPEC.lastIndex = at;
    if (!FORMAT_SPEC.test(text)) return false;
    const end = FORMAT_SPEC.lastIndex;
    const spec = text.slice(at + 1, end);
    if (text[end] === '}') {
      if (!isFormatSpec(spec)) this.report(at, end, `\`${spec}\` is not a format specification`, { help: SPEC_HELP });
      this.push('text_spec', end, spec);
      return true;
    }
    const computed = 'to work one out, write `format_value(x, f">{width}")`, from "stdlib/fmt.pcd"';
    this.report(at, end, 'a format specification is plain text that ends with `}`', {
      help: text[end] === '{' ? computed : SPEC_HELP,
    });
    this.holes.pop();
    this.push('invalid', this.lineEnd(at), '');
    return true;
  }

  private number(): void {
    const { text, at } = this;
    NUMBER.lastIndex = at;
    const { 0: spelling, 1: fraction, 2: exponent } = NUMBER.exec(text) as RegExpExecArray;
    const end = this.nameEnd(at + spelling.length);
    const value = spelling.replaceAll('_', '');
    const kind = fraction || exponent ? 'float' : 'int';
    if (end > at + spelling.length) {
      this.report(at, end, `\`${text.slice(at, end)}\` is not a number`, {
        help: 'numbers look like 42, 1_000, 0xFF, 0b101, 1.5 or 2e-3, and a name cannot start with a digit',
      });
      return this.push('invalid', end, '');
    }
    if (kind === 'float' && !Number.isFinite(Number(value))) this.report(at, end, 'this number is too large for f64');
    this.push(kind, end, value);
  }

  private punctuation(code: number): void {
    const { text, at, holes } = this;
    const hole = holes.at(-1);
    if (hole?.braces === 0 && hole.brackets === 0 && this.formatSpec()) return;
    if (code === CLOSE_BRACE && hole?.braces === 0) {
      holes.pop();
      return this.string(at + 1, 'text_end', 'text_middle');
    }
    const mark = MARKS.get(codeOfPair(code, text.charCodeAt(at + 1))) ?? MARKS.get(code);
    if (mark === undefined) return this.invalidCharacter();
    if (mark === '..' && text[at + 2] === '=') return this.push('..=', at + 3, '');
    if (hole) {
      // The parameters of a closure may have types, so one that fills the hole takes no specification.
      const before = this.result.tokens.at(-1)?.kind;
      const opensClosure = mark === '|' && (before === 'text_start' || before === 'text_middle');
      hole.braces += BRACE_CHANGES[mark] ?? 0;
      hole.brackets += opensClosure ? 1 : (BRACKET_CHANGES[mark] ?? 0);
    }
    this.push(mark, at + mark.length, '');
  }

  private invalidCharacter(): void {
    const { end, readAs, message, details } = describeInvalidCharacter(this.text, this.at);
    this.report(this.at, end, message, details);
    if (readAs === 'space') this.at = end;
    else this.push(readAs, end, this.text.slice(this.at + 1, end - 1));
  }

  /** Reads up to the closing quote, which makes a `closed` token, or in an f-string to a `{`, which makes an `open` one. */
  private string(from: number, closed: TokenKind, open: TokenKind | null): void {
    const { text } = this;
    const reported = this.result.diagnostics.length;
    let value = '';
    let run = from;
    let pieces = 0;
    for (let at = from; at < text.length;) {
      const code = text.charCodeAt(at);
      if (at === run && ++pieces % PIECES_BETWEEN_JOINS === 0) value = joined(value);
      if (code === QUOTE) {
        if (this.opensAnotherString(at)) break;
        return this.push(closed, at + 1, value + text.slice(run, at));
      }
      if (code === BACKSLASH) {
        const [character, end] = this.escape(at);
        value += text.slice(run, at) + character;
        run = at = end;
      } else if (open === null || (code !== OPEN_BRACE && code !== CLOSE_BRACE)) {
        at++;
      } else if (text.charCodeAt(at + 1) === code) {
        value += text.slice(run, at + 1);
        run = at += 2;
      } else if (code === OPEN_BRACE) {
        this.holes.push({ braces: 0, brackets: 0 });
        return this.push(open, at + 1, value + text.slice(run, at));
      } else {
        this.report(at, ++at, 'a `}` in an f-string is written twice', {
          fixes: [safeFix('write `}}`', insert(at, '}'))],
        });
      }
    }
    this.result.diagnostics.length = reported;
    this.unclosedString();
  }

  /** A string may span lines, but if a word follows its "closing" quote at once, its real one was forgotten. */
  private opensAnotherString(quote: number): boolean {
    const next = this.text.charCodeAt(quote + 1);
    return (isNamePart(next) || next === QUOTE || next === BACKSLASH) && this.lineEnd(this.at) < quote;
  }

  private unclosedString(): void {
    const end = this.lineEnd(this.at);
    if (this.holes.pop() === undefined) {
      this.report(this.at, end, 'this string is never closed', { help: 'end it with `"`' });
    } else {
      this.report(this.at, end, 'a `{` in this f-string is never closed', {
        help: 'close it with `}`, or write `{{` for a brace',
      });
    }
    this.push('invalid', end, '');
  }

  /** The character that the escape at `at` stands for, and where the escape ends. */
  private escape(at: number): [string, number] {
    const { text } = this;
    const simple = ESCAPES[text[at + 1]];
    if (simple !== undefined) return [simple, at + 2];
    UNICODE_ESCAPE.lastIndex = at;
    const match = UNICODE_ESCAPE.exec(text);
    if (!match) return ['', this.unknownEscape(at)];
    const [point, end] = [parseInt(match[1], 16), at + match[0].length];
    if (point <= 0x10ffff && (point < 0xd800 || point > 0xdfff)) return [String.fromCodePoint(point), end];
    this.report(at, end, `\`${match[0]}\` is not a Unicode character`, {
      help: 'a character is at most 10FFFF, and is not a surrogate (D800 to DFFF)',
    });
    return ['', end];
  }

  private unknownEscape(at: number): number {
    const foreign = /^\\(?:u(?![dD][89a-fA-F])([0-9a-fA-F]{4})|x([0-7][0-9a-fA-F])|')/.exec(
      this.text.slice(at, at + 6),
    );
    const written = foreign?.[0] ?? [...this.text.slice(at, at + 3)].slice(0, 2).join('');
    const span = { start: at, end: at + written.length };
    const digits = foreign?.[1] ?? foreign?.[2];
    const meant = digits ? `\\u{${digits}}` : "'";
    this.report(at, span.end, `\`${written.trim()}\` is not an escape`, {
      help: 'the escapes are \\n \\t \\r \\0 \\" \\u{1F600}, and \\\\ for a backslash',
      fixes: foreign ? [safeFix(`write \`${meant}\``, replace(span, meant))] : [],
    });
    return span.end;
  }
}
