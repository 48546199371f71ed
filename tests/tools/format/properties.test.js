// Whatever the input, the result is the same program with the same comments, and a second pass changes nothing.
// Slow: it formats the whole repository and hundreds of generated programs.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { format } from '../../../dist/tools/format/format.js';
import { tokenize } from '../../../dist/compiler/syntax/lexer.js';
import { parse } from '../../../dist/compiler/syntax/parser.js';
import { Source } from '../../../dist/compiler/syntax/source.js';
import { ROOT } from '../../support/cases.js';
import { runs, seeds } from '../../support/effort.js';
import { generate } from '../../support/generate.js';

const PLACES = new Set(['start', 'end', 'source', 'comments', 'doc']);

function essence(text) {
  const { tree, diagnostics } = parse(new Source('a.pcd', text));
  return {
    errors: diagnostics.map(({ message }) => message),
    tree: JSON.stringify(tree, (key, value) => (PLACES.has(key) ? undefined : value)),
    comments: tree.comments.map((comment) => tree.source.textOf(comment).trimEnd()),
  };
}

function formatted(content) {
  return format({ path: 'a.pcd', content }).text;
}

function expectFaithful(text) {
  const once = formatted(text);
  expect(essence(once)).toEqual(essence(text));
  expect(formatted(once)).toBe(once);
  return once;
}

const repository = readdirSync(ROOT, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !/^(\.|node_modules|dist|coverage)/.test(entry.name))
  .flatMap(({ name }) => readdirSync(join(ROOT, name), { recursive: true }).map((file) => join(ROOT, name, file)))
  .filter((path) => path.endsWith('.pcd'))
  .map((path) => readFileSync(path, 'utf8'))
  .filter((text) => formatted(text) !== undefined);

const everyForm = readFileSync(new URL('every-form.txt', import.meta.url), 'utf8');
const programs = fc.oneof(
  fc.constant(everyForm),
  fc.constantFrom(...repository.filter((text) => text.length < 4000)),
  fc.nat().map((seed) => generate(seed, { functions: 1 })),
);

/** The tokens of `text`, each f-string as one, and with no comments. */
function wordsOf(text) {
  const source = new Source('a.pcd', text);
  const words = [];
  let [depth, start] = [0, 0];
  for (const token of tokenize(source).tokens) {
    if (depth === 0) start = token.start;
    depth += { text_start: 1, text_end: -1 }[token.kind] ?? 0;
    if (depth === 0) words.push(source.text.slice(start, token.end));
  }
  return words;
}

function joined(text, gaps) {
  return wordsOf(text)
    .map((word, index) => gaps[index % gaps.length].replaceAll('#', index) + word)
    .join('');
}

test('all the PCD in the repository', () => {
  expect(repository.length).toBeGreaterThan(50);
  for (const text of [everyForm, ...repository]) expectFaithful(text);
});

test('generated programs', () => {
  for (const seed of seeds(30)) expectFaithful(generate(seed));
});

test('comments and line breaks between any two tokens', () => {
  const comments = [
    ' // c#\n',
    ' /* c# */ ',
    '\n// c#\n',
    '\n\n/* c# */\n\n',
    ' -- c# \n',
    '\n/* c#\n */ ',
    '\n/// c#\n',
  ];
  const gap = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom(' ', ' ', '\n', '\n\n\n', '\t') },
    fc.array(fc.constantFrom(...comments), { minLength: 1, maxLength: 3 }).map((parts) => parts.join('')),
  );
  fc.assert(
    fc.property(programs, fc.array(gap, { minLength: 1, maxLength: 40, size: 'max' }), (text, gaps) => {
      expectFaithful(joined(text, gaps));
    }),
    runs(300),
  );
});

test('the result does not depend on spaces and single line breaks', () => {
  fc.assert(
    fc.property(programs, fc.array(fc.constantFrom(' ', '\n', '\t  '), { minLength: 1 }), (text, gaps) => {
      expect(formatted(joined(text, gaps))).toBe(formatted(joined(text, [' '])));
    }),
    runs(60),
  );
});

test.each([
  ['operators', `PC a { OUTPUT 1${' + 1'.repeat(10_000)}; }`],
  ['conditions', `PC a { OUTPUT true${' && true'.repeat(10_000)}; }`],
  ['methods', `PC a { OUTPUT 1${'.to_int()'.repeat(10_000)}; }`],
  ['else if', `PC a { if 0 { f(); }${' else if 0 { f(); }'.repeat(10_000)} }`],
  ['brackets', `PC a { OUTPUT ${'f(['.repeat(127)}1${'])'.repeat(127)}; }`],
  ['blocks', `PC a { ${'if 1 {'.repeat(255)}${'}'.repeat(255)} }`],
  ['operators in brackets', `PC a { OUTPUT ${'1 || 1 && 1 + ('.repeat(250)}1${')'.repeat(250)}; }`],
])('the longest chains and the deepest nesting: %s', (_, text) => {
  expect(wordsOf(formatted(text)).filter((word) => word !== ',')).toEqual(wordsOf(text));
});
