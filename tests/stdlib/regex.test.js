// stdlib/regex.pcd against re2js.
// Slow: it tries thousands of patterns.
import fc from 'fast-check';
import { RE2JS, RE2JSSyntaxException } from 're2js';
import { expect, test } from 'vitest';
import { agree, answers, orNull, sample, sequenceOf, textOf } from './agree.js';

const EVERYTHING = orNull(
  '[is_match(x[0], x[1]), captures(x[0], x[1]), find_all(x[0], x[1]), replace_all(x[0], x[1], "<$0>")]',
  'invalid pattern',
);

function everything([text, pattern]) {
  let regex;
  try {
    regex = RE2JS.compile(pattern);
  } catch (error) {
    if (error instanceof RE2JSSyntaxException) return null;
    throw error;
  }
  const matcher = regex.matcher(text);
  const all = [];
  while (matcher.find()) all.push(Array.from({ length: regex.groupCount() + 1 }, (_, at) => matcher.group(at) ?? ''));
  return [all.length > 0, all[0] ?? [], all.map(([whole]) => whole), regex.matcher(text).replaceAll('<$&>')];
}

test('well-formed patterns match as in RE2', () => {
  const repeats = ['', '', '', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{0,2}', '{1,}', '{1,2}?'];
  const { choice } = fc.letrec((tie) => ({
    atom: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...'aaabb.^$', '[ab]', '[^a]', '\\w', '\\W', '\\b', '\\B', '\\n', '\\A', '\\z'),
      sequenceOf(['(', '(', '(?:', '(?i:', '(?ms:', '(?U:'], tie('choice'), [')']),
    ),
    sequence: fc.array(sequenceOf(tie('atom'), repeats), { maxLength: 3 }).map((all) => all.join('')),
    choice: fc.array(tie('sequence'), { minLength: 1, maxLength: 2 }).map((all) => all.join('|')),
  }));
  agree(EVERYTHING, sample(fc.tuple(textOf('aaabbA \n'), choice), 2500), everything);
});

test('what RE2 refuses throws, and nothing else', () => {
  const pieces = [...'ab-^$.|()[]{}*+?\\,012:', '(?', '(?i)', '(?P<n>', '(?<', '>', '=', '!', '[^', '{2}', '{1001}'];
  const escapes = [
    '[:alpha:]',
    '[:^digit:]',
    '[:x:]',
    ...[...'dSQExpPL_1 8n'].map((c) => `\\${c}`),
    '\\x61',
    '\\x{62}',
  ];
  const inputs = fc.tuple(textOf('ab-1A]{,}\n'), textOf([...pieces, ...escapes], 6));
  agree(EVERYTHING, sample(inputs, 5000), everything);
});

test('Unicode classes and case folding are those of RE2', () => {
  const letters = [...'kKKsſßẞσςΣıİiIǅǆµμᾀᾈéÉ中я٣😀\u00a0_'];
  const classes = [
    '\\pL',
    '\\PL',
    '\\p{Lu}',
    '\\p{^Ll}',
    '\\p{Greek}',
    '\\p{Han}',
    '\\pN',
    '\\p{So}',
    '\\p{Any}',
    '\\w',
    '\\W',
  ];
  const patterns = [...letters, ...classes].flatMap((each) => [each, `(?i)${each}`, `(?i)[^${each}]`]);
  const inputs = patterns.map((pattern) => [letters.join(''), pattern]);
  agree('find_all(x[0], x[1])', inputs, (x) => everything(x)[2]);
});

test('a replacement that names no group throws, even without a match', () => {
  const replacements = ['$', '$2', '$x', '${x}', '${1', '${}', 'US$ 5'];
  expect(answers(orNull('replace_all("", "(a)", x)'), replacements)).toEqual(replacements.map(() => null));
});
