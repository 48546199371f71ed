// Where an entry ends: whether more lines must follow, or may.
import { tokenize } from '../../compiler/syntax/lexer.js';
import { parse } from '../../compiler/syntax/parser.js';
import { Source } from '../../compiler/syntax/source.js';
import type { TokenKind } from '../../compiler/syntax/tokens.js';
import type { Diagnostic } from '../../compiler/diagnostics/diagnostic.js';
import { parseBody } from './entry.js';

export const CLOSERS: Partial<Record<TokenKind, TokenKind>> = { '(': ')', '[': ']', '{': '}', '#{': '}' };

/** Tokens that want something after them. A `>` may also close a type, so the parser has the last word. */
// prettier-ignore
const OPERATORS: ReadonlySet<TokenKind> = new Set<TokenKind>([
  '+', '-', '*', '/', '%', '==', '!=', '<', '<=', '>', '>=', '&&', '||', '&', '|', '^', '<<', '>>', '!', '~',
  '=', '.', '::', '..', '..=', '->', 'else', 'catch', 'in', 'as',
]);

/** The commands whose argument is a path or a name, and no PCD. */
const PLAIN_COMMANDS = ['load', 'save', 'doc'];

function codeOf(text: string): string {
  const [command, name] = /^\s*:(\w+)/.exec(text) ?? [''];
  return name !== undefined && PLAIN_COMMANDS.some((each) => each.startsWith(name)) ? '' : text.slice(command.length);
}

function firstError(code: string): Diagnostic | undefined {
  const source = new Source('', code);
  const isFile = tokenize(source).tokens.some(({ kind }) => kind === 'PC');
  return (isFile ? parse(source).diagnostics : parseBody(source, [';', '}'])[2])[0];
}

/** How many brackets are open at the end; none once a wrong one closes, since more text cannot mend that. */
export function openBrackets(text: string): number {
  const expected: TokenKind[] = [];
  for (const { kind } of tokenize(new Source('', text)).tokens) {
    const closer = CLOSERS[kind];
    if (closer) expected.push(closer);
    else if ((kind === ')' || kind === ']' || kind === '}') && expected.pop() !== kind) return 0;
  }
  return expected.length;
}

function unclosedIn(text: string): Diagnostic | undefined {
  return tokenize(new Source('', text)).diagnostics.find(({ message }) => message.includes('never closed'));
}

/** Whether the text ends inside a string or comment that a later line can close. */
export function endsInText(text: string): boolean {
  const unclosed = unclosedIn(text);
  if (unclosed === undefined) return false;
  const opening = /^(?:\/\*|r(#*)")/.exec(unclosed.source.text.slice(unclosed.span.start));
  const closer = opening?.[0] === '/*' ? '*/' : `"${opening?.[1] ?? ''}`;
  const closed = `${text}\n${closer}`;
  // In `f"{x"` a brace was forgotten, and the last quote only seems to open a string.
  const count = (kind: TokenKind): number =>
    tokenize(new Source('', closed)).tokens.filter((each) => each.kind === kind).length;
  return unclosedIn(closed) === undefined && count('text_start') === count('text_end');
}

/** Whether the entry would be whole with a block after `word`. */
function takes(code: string, word: 'else' | 'catch'): boolean {
  return code.includes(word === 'else' ? 'if' : 'try') && firstError(`${code}\n${word} {}`) === undefined;
}

/** Whether more lines must follow. Unless something is open, an empty line ends the entry all the same. */
export function isUnfinished(text: string): boolean {
  const code = codeOf(text);
  if (endsInText(code) || openBrackets(code) > 0) return true;
  if (/\n[ \t]*$/.test(code)) return false;
  const source = new Source('', code);
  const { tokens, comments } = tokenize(source);
  const last = tokens.at(-2);
  if (last === undefined) return comments.some(({ start }) => source.text.startsWith('///', start));
  const error = firstError(code);
  if (error === undefined) return false;
  if (OPERATORS.has(last.kind)) return error.span.end >= last.end;
  return takes(code, 'catch') || (['@', 'fn', 'PC', 'try'].includes(tokens[0].kind) && error.span.start >= last.end);
}

/** Whether an `else` or a `catch` on a later line would belong to this entry. */
export function mayGoOn(text: string): boolean {
  const code = codeOf(text);
  return takes(code, 'else') || takes(code, 'catch');
}

/** The kind of the first token; `eof` for white space and comments, and `invalid` for a comment that is still open. */
export function firstToken(text: string): TokenKind {
  return tokenize(new Source('', text)).tokens[0].kind;
}
