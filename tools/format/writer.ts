// Copies a file's tokens into marks, in order, with the comments between them. The printers walk the tree and say
// only what white space goes between the tokens, so they can lose neither a token nor a comment.
import { tokenize } from '../../compiler/syntax/lexer.js';
import type { Source, Span } from '../../compiler/syntax/source.js';
import type { Token, TokenKind } from '../../compiler/syntax/tokens.js';
import type { Group, Mark } from './layout.js';

/** After a comment, these go back to the margin of their statement; any other token is indented as its continuation. */
const AT_MARGIN = new Set<TokenKind>(['else', 'catch', '{', '}', ')', ']']);

const HUGS_COMMENT = new Set<TokenKind>([')', ']', ',', ';', ':', '.']);

export class Writer {
  readonly marks: Mark[] = [];
  private readonly tokens: Token[];
  private readonly comments: Span[];
  private tokenIndex = 0;
  private commentIndex = 0;
  /** Where the last token or comment that was read ends. */
  private end = 0;
  /** Nothing stands in the current bracket yet, so a blank line would be its first. */
  private atTop = true;
  private lastGroup: Group | null = null;

  constructor(private readonly source: Source) {
    ({ tokens: this.tokens, comments: this.comments } = tokenize(source));
  }

  get next(): Token {
    return this.tokens[this.tokenIndex];
  }

  get afterNext(): Token {
    return this.tokens[this.tokenIndex + 1];
  }

  /** Whether a comment stands before the next token. */
  private get atComment(): boolean {
    return this.commentIndex < this.comments.length && this.comments[this.commentIndex].start < this.next.start;
  }

  /** Whether a comment stands between the next two tokens. */
  get enclosesComment(): boolean {
    const { end } = this.next;
    let at = this.commentIndex;
    while (at < this.comments.length && this.comments[at].start < end) at++;
    return at < this.comments.length && this.comments[at].start < this.afterNext.start;
  }

  /** Copies tokens with nothing between them. */
  token(count = 1): void {
    for (let left = count; left > 0; left--) this.verbatim(this.next);
  }

  /** Copies a token and a space. */
  word(): void {
    this.token();
    this.space();
  }

  /** Copies a token with a space on each side. */
  infix(): void {
    this.space();
    this.word();
  }

  /** Copies the tokens up to the end of `span` with nothing between them. */
  tokensOf({ end }: Span): void {
    while (this.next.start < end) this.token();
  }

  /** Copies `span`, which starts at the next token, exactly as it is written. */
  verbatim({ start, end }: Span): void {
    this.commentsBeforeToken();
    this.marks.push({ kind: 'text', text: this.source.text.slice(start, end) });
    while (this.next.end <= end && this.next.kind !== 'eof') this.tokenIndex++;
    while (this.atComment && this.comments[this.commentIndex].start < end) this.commentIndex++;
    this.end = end;
    this.atTop = false;
  }

  /** Copies the `>` of a type, which the lexer may have joined to a following `>` or `=`. */
  closeAngle(): void {
    const { kind, start, end } = this.next;
    this.verbatim({ start, end: start + 1 });
    if (kind !== '>')
      this.tokens[this.tokenIndex] = { kind: kind === '>>' ? '>' : '=', start: start + 1, end, value: '' };
  }

  /** Drops the next token if it is of this kind. */
  skip(kind: TokenKind): boolean {
    if (this.next.kind !== kind) return false;
    if (!this.atComment) this.end = this.next.end;
    this.tokenIndex++;
    return true;
  }

  /** Writes a separator, be it in the source or not. It goes before a comment that ends the line. */
  separator(kind: ',' | ';', when: 'always' | 'if broken' = 'always'): void {
    if (this.next.kind === kind && this.lineEndingComments() === 0) this.inlineComments();
    this.marks.push(when === 'always' ? { kind: 'text', text: kind } : { kind: 'comma' });
    this.skip(kind);
  }

  space(): void {
    if (this.marks.at(-1)?.kind !== 'space') this.marks.push({ kind: 'space' });
  }

  /** A place where the line ends if the group does not fit. */
  break(flat: '' | ' ', kind: 'break' | 'fill' = 'break'): void {
    this.commentsEndingLines(false);
    this.marks.push({ kind, flat });
  }

  /** Starts a statement, item or arm, keeping one blank line of the source. `apart` asks for one in any case. */
  newline(apart = false): void {
    const blank = apart && !this.hasBlankLine(this.end, this.next.start);
    this.commentsEndingLines(false, blank);
    const start = this.atComment ? this.comments[this.commentIndex].start : this.next.start;
    const follows = this.marks.at(-1)?.kind === 'newline' && this.marks.at(-2)?.kind === 'text';
    this.endLine((blank && !follows) || this.hasBlankLine(this.end, start), false);
  }

  group(write: (group: Group) => void): void {
    this.commentsBeforeToken();
    const group: Group = { open: this.marks.length, close: 0, hug: null };
    this.marks.push({ kind: 'open', group });
    write(group);
    group.close = this.marks.push({ kind: 'close' }) - 1;
    this.lastGroup = group;
  }

  /** Lets `outer` stay on its line while the group that was just written breaks. `from` is the break before it. */
  hug(outer: Group, from: number): void {
    if (this.lastGroup !== null && this.lastGroup.open > from) outer.hug = { inner: this.lastGroup, from };
  }

  indented(write: () => void): void {
    this.marks.push({ kind: 'indent' });
    write();
    this.marks.push({ kind: 'dedent' });
  }

  /** An opening bracket, what `write` puts inside, and the closing bracket, which starts a line in a broken group. */
  bracketed(padding: '' | ' ', write: () => void): void {
    this.token();
    this.atTop = true;
    this.indented(() => {
      write();
      this.lastComments();
    });
    this.marks.push({ kind: 'break', flat: padding });
    this.token();
  }

  /** The comments at the end of a bracket or of the file. */
  lastComments(): void {
    this.commentsEndingLines(false);
    this.inlineComments();
  }

  private endLine(blank: boolean, continues: boolean): void {
    this.marks.push({ kind: 'newline', blank: blank && !this.atTop, continues });
  }

  private hasBlankLine(from: number, to: number): boolean {
    return /\n[^\S\n]*\n/.test(this.source.text.slice(from, to));
  }

  private commentsBeforeToken(): void {
    if (!this.atComment) return;
    this.commentsEndingLines(!AT_MARGIN.has(this.next.kind));
    if (this.inlineComments() && !HUGS_COMMENT.has(this.next.kind)) this.space();
  }

  private endsLine({ end }: Span): boolean {
    const rest = /[^\S\n]*(?:\n|$)/y;
    rest.lastIndex = end;
    return rest.test(this.source.text);
  }

  /** How many of the comments before the next token there are, up to the last one that ends a line. */
  private lineEndingComments(): number {
    const { comments, commentIndex } = this;
    let count = 0;
    for (let at = commentIndex; at < comments.length && comments[at].start < this.next.start; at++) {
      if (this.endsLine(comments[at])) count = at - commentIndex + 1;
    }
    return count;
  }

  /** A comment stays on the line of the token before it, or on a line of its own, as it was. */
  private commentsEndingLines(continues: boolean, blankBefore = false): void {
    let blank = blankBefore;
    for (let left = this.lineEndingComments(); left > 0; left--) {
      const comment = this.comments[this.commentIndex];
      const ownsLine = this.end === 0 || this.source.text.slice(this.end, comment.start).includes('\n');
      if (ownsLine) {
        this.endLine(blank || this.hasBlankLine(this.end, comment.start), continues);
        blank = this.atTop = false;
      }
      this.marks.push({ kind: ownsLine ? 'text' : 'remark', text: this.takeComment() });
      if (this.endsLine(comment)) this.endLine(false, continues);
    }
  }

  /** Those on the line of the next token. */
  private inlineComments(): boolean {
    const found = this.atComment;
    while (this.atComment) {
      const last = this.marks.at(-1);
      if (last === undefined || !('flat' in last)) this.space();
      this.marks.push({ kind: 'text', text: this.takeComment() });
    }
    return found;
  }

  private takeComment(): string {
    const comment = this.comments[this.commentIndex++];
    this.end = comment.end;
    return this.source.textOf(comment).trimEnd();
  }
}
