import type { Span } from './source.js';

// prettier-ignore
export const KEYWORDS = [
  'PC', 'OUTPUT', 'fn', 'let', 'const', 'struct', 'enum', 'import', 'as', 'if', 'else', 'match', 'loop', 'for', 'in',
  'while', 'break', 'continue', 'return', 'try', 'catch', 'throw', 'true', 'false',
] as const;

/** PCD has no use for `++` and `+=`, but reading them whole lets the parser say what to write. */
// prettier-ignore
export const PUNCTUATION = [
  '==', '!=', '<=', '>=', '<<', '>>', '&&', '||', '->', '=>', '::', '..', '#{', '++', '+=', '-=', '*=', '/=', '%=',
  '(', ')', '[', ']', '{', '}', ',', ';', ':', '.', '=', '<', '>', '+', '-', '*', '/', '%', '|', '^', '&', '!', '~', '@',
] as const;

/**
 * `f"a{x}b{y}c"` is a `text_start` (`f"a{`), the tokens of `x`, a `text_middle` (`}b{`), those of `y` and a
 * `text_end` (`}c"`). With nothing to interpolate it is one `text`. The `:>8` of `{x:>8}` is a `text_spec`.
 * An `invalid` token has been reported.
 */
export type TokenKind =
  | (typeof KEYWORDS)[number]
  | (typeof PUNCTUATION)[number]
  | '..='
  | 'name'
  | 'int'
  | 'float'
  | 'string'
  | 'text'
  | 'text_start'
  | 'text_middle'
  | 'text_end'
  | 'text_spec'
  | 'invalid'
  | 'eof';

export interface Token extends Span {
  kind: TokenKind;
  /** A name's text, a string's characters, or a number without its underscores. */
  value: string;
}
