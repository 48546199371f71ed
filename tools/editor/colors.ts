// What each stretch of a file is, for colouring: tokens by the lexer, and names by what they resolve to.
import { isMonomerNumber } from '../../compiler/syntax/expressions.js';
import { tokenize } from '../../compiler/syntax/lexer.js';
import type { Span } from '../../compiler/syntax/source.js';
import { KEYWORDS, type Token } from '../../compiler/syntax/tokens.js';
import type { Names } from './names.js';
import { type Role, roleOf } from './symbols.js';

export type TokenClass = 'keyword' | 'number' | 'string' | 'monomer';

export interface Stretch extends Span {
  color: TokenClass | Role | 'comment' | 'annotation';
}

/** Special in some places, and ordinary names in all others. */
// prettier-ignore
export const SOFT_KEYWORDS = [
  'type', 'test', 'from', 'pub', 'domain', 'Range', 'requires', 'ensures', 'invariant', 'serial', 'parallel', 'extern',
];

/** Null for punctuation, and for a name that only resolving can place. */
export function classOf({ kind, value }: Token): TokenClass | null {
  if (kind === 'int' || kind === 'float') return 'number';
  if (kind === 'string' || kind.startsWith('text')) return 'string';
  if (kind === 'name') return isMonomerNumber(value) ? 'monomer' : null;
  return (KEYWORDS as readonly string[]).includes(kind) ? 'keyword' : null;
}

/** In text order, without overlaps. */
export function colors({ module, mentions }: Names): Stretch[] {
  const { tokens, comments } = tokenize(module.source);
  // A monomer is one mention of three tokens, and its name is the one that ends where it does.
  const roles = new Map(mentions.map(({ span, named }) => [span.end, roleOf(named)]));
  const colorOf = (token: Token, before: Token | undefined): Stretch['color'] | null => {
    if (token.kind === '@' || (token.kind === 'name' && before?.kind === '@')) return 'annotation';
    if (token.kind !== 'name') return classOf(token);
    if (roles.has(token.end) || before?.kind === '.') return roles.get(token.end) ?? 'field';
    return SOFT_KEYWORDS.includes(token.value) ? 'keyword' : classOf(token);
  };
  const stretches = tokens.flatMap((token, at): Stretch[] => {
    const color = colorOf(token, tokens[at - 1]);
    return color ? [{ start: token.start, end: token.end, color }] : [];
  });
  return stretches.concat(comments.map((span) => ({ ...span, color: 'comment' }))).sort((a, b) => a.start - b.start);
}
