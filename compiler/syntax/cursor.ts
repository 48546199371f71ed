// The parser's place in the tokens, and how it reports a mistake and gets past it.
import {
  type Details,
  type Diagnostic,
  diagnostic,
  type ErrorCode,
  insert,
  safeFix,
  suggestedFix,
} from '../diagnostics/diagnostic.js';
import { appended } from '../../vm/appended.js';
import type { Name } from './ast.js';
import { MAX_DIAGNOSTICS } from './budget.js';
import { foreignSyntaxAt } from './foreign-syntax.js';
import type { Lexed } from './lexer.js';
import type { Source, Span } from './source.js';
import { KEYWORDS, type Token, type TokenKind } from './tokens.js';

/** Keeps every stage's recursion, in both compilers, far from the end of its stack. */
export const MAX_DEPTH = 256;

/** One bracket can hold ten chains inside each other, as in `a || b && c == d + (…)`, so they have a limit too. */
export const MAX_CHAIN_DEPTH = 3 * MAX_DEPTH;

/** Thrown to give up the current statement or item, whose mistake has been reported. */
const ABANDON = Symbol('abandon');

// prettier-ignore
const STATEMENT_KEYWORDS = new Set<TokenKind>([
  'let', 'OUTPUT', 'return', 'throw', 'break', 'continue', 'loop', 'for', 'while', 'PC', 'const', 'struct', 'enum', 'import',
]);

const STATEMENT_STARTS = new Set<TokenKind>(['name', 'if', 'match', 'try', 'fn', '@']);

export class Cursor {
  readonly source: Source;
  readonly comments: Span[];
  readonly diagnostics: Diagnostic[] = [];
  token: Token;
  index = 0;
  /** Where the last token that was read ends. */
  end: number;
  /** In the head of `if`, `while`, `for` or `match`, where `{` opens the body and not a struct literal. */
  inHead = false;
  /** The index of the first token of the closure body that is being read, or null outside closures. */
  closureStart: number | null = null;
  /** How deep operator chains nest in what has been read of the current expression. */
  chainDepth = 0;
  /** What the closures so far add to the size of the file (budget.ts). */
  closuresSize = 0;
  private readonly tokens: Token[];
  private depth = 0;
  /** The token at which the last mistake was found: a second one there is its echo. */
  private mistakeIndex = -1;
  private wasTooDeep = false;

  constructor(source: Source, { tokens, comments }: Lexed, start = 0) {
    this.end = start;
    this.source = source;
    this.tokens = tokens;
    this.comments = comments;
    this.token = tokens[0];
  }

  /** The token `distance` after the current one, or before it; `eof` beyond either end. */
  peek(distance: number): Token {
    return this.tokens[this.index + distance] ?? this.tokens[this.tokens.length - 1];
  }

  at(kind: TokenKind): boolean {
    return this.token.kind === kind;
  }

  /** Whether this is a word that is special here and a name elsewhere. */
  atWord(word: string): boolean {
    return this.token.kind === 'name' && this.token.value === word;
  }

  atLineStart(): boolean {
    return this.source.lineAt(this.end) < this.source.lineAt(this.token.start);
  }

  /** Whether the current token cannot belong to the statement before it. */
  atBoundary(): boolean {
    return this.at('}') || this.at('eof') || STATEMENT_KEYWORDS.has(this.token.kind);
  }

  next(): Token {
    const { token } = this;
    if (token.kind === 'eof') return token;
    this.end = token.end;
    this.token = this.tokens[++this.index];
    return token;
  }

  eat(kind: TokenKind): boolean {
    if (this.token.kind !== kind) return false;
    this.next();
    return true;
  }

  expect(kind: TokenKind, details?: Details): Token {
    return this.token.kind === kind ? this.next() : this.fail(`\`${kind}\``, details);
  }

  name(expected: string): Name {
    if (this.token.kind !== 'name') {
      const isReserved = (KEYWORDS as readonly string[]).includes(this.token.kind) && !this.atLineStart();
      this.fail(expected, isReserved ? { help: `\`${this.token.kind}\` is reserved, so choose another name` } : {});
    }
    const { value, start, end } = this.next();
    return { text: value, start, end };
  }

  semicolon(): void {
    if (this.eat(';')) return;
    if (!this.atBoundary() && !this.atLineStart()) this.fail('`;`');
    const { end } = this;
    const foreign = this.atWord('and') || this.atWord('or') ? foreignSyntaxAt(this, '`;`') : null;
    // Before a literal or the like, an operator may be what is missing, and a `;` would drop that line's value.
    const isEvident = this.atBoundary() || STATEMENT_STARTS.has(this.token.kind);
    const fixes = [(isEvident ? safeFix : suggestedFix)('add `;`', insert(end, ';'))];
    this.report({ start: end, end }, foreign?.message ?? 'this statement needs a `;`', foreign ?? { fixes });
  }

  /** Reads an opening bracket or a prefix operator, which nests. Pass the result to `leave`. */
  enter(inHead = false): boolean {
    if (++this.depth > MAX_DEPTH) this.tooDeep(this.token, `the code nests deeper than ${MAX_DEPTH} levels`);
    this.next();
    const outer = this.inHead;
    this.inHead = inHead;
    return outer;
  }

  leave(outer: boolean): void {
    this.depth--;
    this.inHead = outer;
  }

  /** Reads `open a, b, close`, where the last comma is optional. */
  list<T>(open: TokenKind, close: TokenKind, element: (cursor: Cursor) => T): T[] {
    const opener = this.token;
    if (opener.kind !== open) this.fail(`\`${open}\``);
    const outer = this.enter();
    let elements: T[] = [];
    while (this.token.kind !== close) {
      elements = appended(elements, element(this));
      if (!this.eat(',')) break;
    }
    if (!this.eat(close)) this.close(opener, close, `\`,\` or \`${close}\``);
    this.leave(outer);
    return elements;
  }

  /** Reads the bracket that closes `opener`. At the end of a statement it goes on as if it were there. */
  close(opener: Token, close: TokenKind, expected: string): void {
    if (this.eat(close)) return;
    this.unexpected(expected, { related: [{ source: this.source, span: opener, message: 'opened here' }] });
    if (close === '}' || !(this.atBoundary() || this.at(';'))) this.abandon();
  }

  /** Reads the `>` of a type, which the lexer may have joined to a following `>` or `=`. */
  closeAngle(): void {
    const { kind, start, end } = this.token;
    if (kind !== '>>' && kind !== '>=') return void this.expect('>');
    // The `>` takes the slot of the token before, which is read already, so that nothing has to move.
    this.tokens[this.index - 1] = { kind: '>', start, end: start + 1, value: '' };
    this.end = start + 1;
    this.token = this.tokens[this.index] = { kind: kind === '>>' ? '>' : '=', start: start + 1, end, value: '' };
  }

  /** Said once, since it would repeat for every statement at that depth. */
  tooDeep(span: Span, message: string): never {
    const help = 'name an inner part with `let`, or move it into a function';
    if (!this.wasTooDeep) this.report(span, message, { help }, 'E_MAX_DEPTH');
    this.wasTooDeep = true;
    this.chainDepth = 0;
    this.abandon();
  }

  report(span: Span, message: string, details?: Details, code: ErrorCode = 'E_SYNTAX'): void {
    const isEcho = this.index === this.mistakeIndex || this.at('invalid') || this.peek(-1).kind === 'invalid';
    this.mistakeIndex = this.index;
    if (!isEcho && this.diagnostics.length < MAX_DIAGNOSTICS)
      this.diagnostics.push(diagnostic(code, this.source, span, message, details));
  }

  /** Reports the current token, or the end of the last one if the file ends here. */
  unexpected(expected: string, details?: Details): void {
    const span = this.at('eof') ? { start: this.end, end: this.end } : this.token;
    const foreign = foreignSyntaxAt(this, expected);
    if (foreign) this.report(span, foreign.message, foreign);
    else this.report(span, `expected ${expected}, found ${this.describeToken()}`, details);
  }

  fail(expected: string, details?: Details): never {
    this.unexpected(expected, details);
    this.abandon();
  }

  abandon(): never {
    throw ABANDON;
  }

  /** Runs `parse`. If it gives up, skips the rest of that statement or item and returns null. */
  attempt<T>(parse: (cursor: Cursor) => T): T | null {
    const { index, depth, inHead, closureStart } = this;
    try {
      return parse(this);
    } catch (thrown) {
      if (thrown !== ABANDON) throw thrown;
      this.depth = depth;
      this.inHead = inHead;
      this.closureStart = closureStart;
      this.skipStatement(index);
      return null;
    }
  }

  private skipStatement(first: number): void {
    let braces = 0;
    for (let at = first; at < this.index; at++) braces += braceChange(this.tokens[at]);
    // The `;` in `for (a; b; c)` ends nothing.
    const endsAtSemicolon = this.tokens[first].kind !== 'for';
    while (!this.at('eof')) {
      if (this.index > first && braces <= 0 && (this.at('}') || this.atStatementStart())) return;
      const token = this.next();
      braces += braceChange(token);
      if (braces > 0) continue;
      if (token.kind === ';' && endsAtSemicolon) return;
      if (token.kind === '}' && this.atLineStart() && !this.at('else') && !this.at('catch') && !this.at('{')) return;
    }
    this.mistakeIndex = this.index;
  }

  private atStatementStart(): boolean {
    return (
      (this.atBoundary() || this.at('if') || (this.at('fn') && this.peek(1).kind === 'name')) && this.atLineStart()
    );
  }

  private describeToken(): string {
    const { kind } = this.token;
    if (kind === 'eof') return 'the end of the file';
    if (kind === 'string' || kind === 'text' || kind === 'text_start') return 'a string';
    if (kind === 'text_middle' || kind === 'text_end') return '`}`';
    return `\`${this.source.textOf(this.token).slice(0, 40)}\``;
  }
}

function braceChange({ kind }: Token): number {
  return kind === '{' || kind === '#{' ? 1 : kind === '}' ? -1 : 0;
}
