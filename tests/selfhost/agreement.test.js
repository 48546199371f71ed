// The two compilers on the same programs.
// Slow: it compiles thousands of programs twice.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { seeds } from '../support/effort.js';
import { generate } from '../support/generate.js';
import { mutate } from './mutate.js';
import { tangle } from './tangle.js';
import { ENTRY, expectAgreement, sourcesIn, tally } from './support.js';

const FOLDERS = readdirSync(ROOT, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$|dist$|coverage$|selfhost$)/.test(entry.name))
  .map(({ name }) => name);

const SOURCES = sourcesIn(...FOLDERS);
const GENERATED = join(ROOT, 'generated.pcd');

test.each([ENTRY, ...SOURCES].map((path) => relative(ROOT, path)))('%s', (path) => {
  expectAgreement(join(ROOT, path));
});

test('the walk finds the programs', () => {
  const folders = new Set(SOURCES.map((path) => relative(ROOT, path).split(/[\\/]/)[0]));
  expect([...folders]).toEqual(expect.arrayContaining(['examples', 'stdlib', 'tests']));
});

test('generated programs', () => {
  const verdicts = seeds(40).map((seed) => expectAgreement(GENERATED, generate(seed)));
  expect(new Set(verdicts)).toEqual(new Set(['accepted']));
});

test('generated programs with mistakes of type', () => {
  const verdicts = tally(seeds(80).map((seed) => expectAgreement(GENERATED, generate(seed, { mistakes: 0.005 }))));
  expect(verdicts.E_TYPE).toBeGreaterThan(10);
  expect(verdicts.accepted).toBeGreaterThan(5);
});

test('functions whose variables keep changing type', () => {
  const verdicts = tally(seeds(600).map((seed) => expectAgreement(GENERATED, tangle(seed))));
  expect(verdicts.E_TYPE).toBeGreaterThan(100);
  expect(verdicts.accepted).toBeGreaterThan(50);
});

test('real programs with a token changed', () => {
  const texts = SOURCES.map((path) => [path, readFileSync(path, 'utf8')]).filter(([, text]) => text.length < 8000);
  const verdicts = seeds(1500).map((seed) => {
    const [path, text] = texts[seed % texts.length];
    return expectAgreement(path, mutate(text, seed));
  });
  // prettier-ignore
  expect(Object.keys(tally(verdicts))).toEqual(expect.arrayContaining([
    'accepted', 'E_SYNTAX', 'E_IMPORT', 'E_UNKNOWN_NAME', 'E_DUPLICATE', 'E_FIELD', 'E_ARITY', 'E_MONOMER', 'E_TYPE',
    'E_MAYBE_UNBOUND', 'E_OPEN_BRANCH', 'E_UNUSED_INPUT',
  ]));
});
