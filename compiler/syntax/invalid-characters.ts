// Explains a character that starts no token. It is usually syntax from another language, or punctuation that a word
// processor has replaced, such as a curly quote.
import { type Details, replace, safeFix, suggestedFix } from '../diagnostics/diagnostic.js';

export interface InvalidText {
  end: number;
  /** How to go on reading. */
  readAs: 'string' | 'space' | 'invalid';
  message: string;
  details: Details;
}

const QUOTED = /[“”„](?:[^“”"\\\n]|\\.)*[“”"]|[‘’][^‘’'\n]*[‘’']|'(?:[^'\\\n]|\\.)*'|`(?!``)[^`]*`/y;

const HELP: Partial<Record<string, string>> = {
  '?': 'PCD has no `?`: write `if c { a } else { b }` for a choice, and `try { … } catch (err) { … }` for a fault',
  $: 'names have no `$`, and a string interpolates as `f"{name}"`',
  '\\': 'a backslash belongs inside a string; between the braces of an f-string, write quotes without one',
  '#': 'a comment starts with `//`, and a map with `#{`',
};

const LOOKALIKES: Partial<Record<string, string>> = {
  '−': '-',
  '–': '-',
  '×': '*',
  '≤': '<=',
  '≥': '>=',
  '≠': '!=',
  '→': '->',
  '⇒': '=>',
  '；': ';',
  '，': ',',
  '（': '(',
  '）': ')',
};

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

export function describeInvalidCharacter(text: string, at: number): InvalidText {
  const fence = matchAt(/(?<=^[ \t]*)`{3,}\w*[ \t]*$\n?/my, text, at);
  if (fence) {
    const end = at + fence.length;
    const fixes = [safeFix('remove it', replace({ start: at, end }, ''))];
    return { end, readAs: 'space', message: 'a Markdown fence is not part of the program', details: { fixes } };
  }
  const quoted = matchAt(QUOTED, text, at);
  if (quoted) return wronglyQuoted(quoted, at);
  const comment = matchAt(/#(?=\s|#).*/y, text, at);
  if (comment) {
    const fixes = [safeFix('write `//`', replace({ start: at, end: at + 1 }, '//'))];
    return { end: at + comment.length, readAs: 'space', message: 'a comment starts with `//`', details: { fixes } };
  }
  // Not a constant of the module: every start would pay for looking up its Unicode properties.
  const word = matchAt(/[\p{L}\p{M}\p{N}_]+/uy, text, at);
  if (word) {
    const details = { help: 'a name is made of A-Z, a-z, 0-9 and `_`; strings and comments may hold any character' };
    return { end: at + word.length, readAs: 'invalid', message: `\`${[...word][0]}\` cannot be in a name`, details };
  }
  return unexpectedCharacter(text.codePointAt(at) as number, at);
}

function wronglyQuoted(quoted: string, at: number): InvalidText {
  const span = { start: at, end: at + quoted.length };
  const inner = quoted
    .slice(1, -1)
    .replace(/\\.|"/g, (found) => (found === '"' ? '\\"' : found === "\\'" ? "'" : found));
  const isTemplate = quoted[0] === '`' && inner.includes('${');
  const fix = isTemplate
    ? suggestedFix('write an f-string', replace(span, `f"${inner.replaceAll('${', '{')}"`))
    : safeFix('use straight double quotes', replace(span, `"${inner}"`));
  const used = quoted[0] === "'" ? 'single quotes' : quoted[0] === '`' ? 'backticks' : 'curly quotes';
  const message = `a string is written in straight double quotes, not ${used}`;
  return { end: span.end, readAs: 'string', message, details: { fixes: [fix] } };
}

function unexpectedCharacter(point: number, at: number): InvalidText {
  const character = String.fromCodePoint(point);
  const span = { start: at, end: at + character.length };
  const code = `U+${point.toString(16).toUpperCase().padStart(4, '0')}`;
  if (/[\p{Z}\p{Cf}]/u.test(character)) {
    const fixes = [safeFix('remove it', replace(span, /\p{Z}/u.test(character) ? ' ' : ''))];
    return { end: span.end, readAs: 'space', message: `unexpected invisible character ${code}`, details: { fixes } };
  }
  const meant = '“”„‘’'.includes(character) ? '"' : LOOKALIKES[character];
  const fix = meant === '"' ? suggestedFix : safeFix;
  return {
    end: span.end,
    readAs: 'invalid',
    message: `unexpected character ${/\p{C}/u.test(character) ? code : `\`${character}\``}`,
    details: { help: HELP[character], fixes: meant ? [fix(`write \`${meant}\``, replace(span, meant))] : [] },
  };
}
