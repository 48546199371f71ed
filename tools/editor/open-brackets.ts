// Which brackets are open at the end of some tokens, and in which argument, for code that may not parse.
import type { Token, TokenKind } from '../../compiler/syntax/tokens.js';

export interface OpenBracket {
  /** Its place among the tokens. */
  at: number;
  closer: TokenKind;
  /** How many commas stand directly inside it. */
  commas: number;
}

const CLOSERS: Partial<Record<TokenKind, TokenKind>> = {
  '(': ')',
  '[': ']',
  '{': '}',
  '#{': '}',
  text_start: 'text_end',
};

/** After one of these, a `|` opens a closure's parameters and is no operator. */
const BEFORE_CLOSURE: (TokenKind | undefined)[] = ['(', '[', ',', '=', ':', '=>', '|', '||'];

/** The innermost is last. */
export function openBrackets(tokens: Token[]): OpenBracket[] {
  const open: OpenBracket[] = [];
  const innermost = (kind: TokenKind): number => open.findLastIndex(({ closer }) => closer === kind);
  for (const [at, { kind }] of tokens.entries()) {
    const [top, before] = [open.at(-1), tokens[at - 1]];
    const opensClosure = kind === '|' && top?.closer !== '|' && BEFORE_CLOSURE.includes(before?.kind);
    // Elsewhere a type stands between a closure's bars, in brackets or in a block, whose commas are their own.
    const opensTypes =
      kind === '<' &&
      (top?.closer === '>' || (['map', 'array'].includes(before?.value) && tokens[at - 2]?.kind === '->'));
    const closer = opensClosure ? '|' : opensTypes ? '>' : CLOSERS[kind];
    if (closer) open.push({ at, closer, commas: 0 });
    else if (kind === ',' && top) top.commas++;
    // A statement or a hole of an f-string ends whatever was left open in it.
    else if (kind === ';') open.length = innermost('}') + 1;
    else if (kind === 'text_middle') open.length = innermost('text_end') + 1;
    else if (kind === '>>' && top?.closer === '>') open.length -= open.at(-2)?.closer === '>' ? 2 : 1;
    else if ([')', ']', '}', '|', '>', 'text_end'].includes(kind) && innermost(kind) >= 0)
      open.length = innermost(kind);
  }
  return open;
}
