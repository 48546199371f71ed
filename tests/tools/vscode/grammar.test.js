// Slow: it colours the project's PCD files.
// The grammar must class every character as the lexer does, so a change to either shows here.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PRIMITIVES } from '../../../dist/compiler/resolve/namespace.js';
import { tokenize } from '../../../dist/compiler/syntax/lexer.js';
import { Source } from '../../../dist/compiler/syntax/source.js';
import { KEYWORDS, PUNCTUATION } from '../../../dist/compiler/syntax/tokens.js';
import { classOf, SOFT_KEYWORDS } from '../../../dist/tools/editor/colors.js';
import { ROOT } from '../../support/cases.js';

const require = createRequire(import.meta.url);
const { Registry, INITIAL } = require('vscode-textmate');
const oniguruma = require('vscode-oniguruma');
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

await oniguruma.loadWASM(readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')));
const grammar = await new Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read('tools/vscode/pcd.tmLanguage.json')),
}).loadGrammar('source.pcd');

function scoped(text) {
  let [state, offset] = [INITIAL, 0];
  return text.split('\n').flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    const from = offset;
    [state, offset] = [ruleStack, offset + line.length + 1];
    return tokens.map(({ startIndex, endIndex, scopes }) => ({
      start: from + startIndex,
      end: from + Math.min(endIndex, line.length),
      scopes,
    }));
  });
}

const CLASSES = Object.entries({
  comment: /^comment/,
  string: /^string|^constant\.other\.format-spec/,
  number: /^constant\.numeric/,
  keyword: /^(keyword\.control|storage|constant\.language)/,
  monomer: /^support\.function\.monomer/,
  code: /^(meta\.embedded|source)/,
});

function classOfScopes(scopes) {
  for (const scope of scopes.toReversed()) for (const [name, pattern] of CLASSES) if (pattern.test(scope)) return name;
}

/** The first place where the two disagree. */
function disagreement(source) {
  const { tokens, comments } = tokenize(source);
  const wanted = new Array(source.text.length).fill('code');
  for (const [at, token] of tokens.entries()) {
    const owner = tokens[at - 2];
    const isMonomerName =
      owner &&
      classOf(owner) === 'monomer' &&
      tokens[at - 1].kind === '.' &&
      owner.end + 1 === token.start &&
      /^[A-Z_0-9]+$/.test(token.value);
    if (isMonomerName) wanted.fill('monomer', owner.end, token.end);
    else wanted.fill(classOf(token) ?? 'code', token.start, token.end);
  }
  for (const { start, end } of comments) wanted.fill('comment', start, end);
  for (const { start, end, scopes } of scoped(source.text)) {
    const got = classOfScopes(scopes);
    const wrong = wanted.slice(start, end).find((each) => each !== got);
    if (wrong)
      return `${source.path}:${source.lineAt(start)}: \`${source.textOf({ start, end })}\` is ${wrong}, not ${got}`;
  }
  return [];
}

test.each(['stdlib', 'selfhost', 'examples', 'tests/programs'])('agrees with the lexer on %s', (folder) => {
  const sources = readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith('.pcd'))
    .map((name) => new Source(name, read(`${folder}/${name}`)))
    .filter((source) => tokenize(source).diagnostics.length === 0);
  expect(sources.length).toBeGreaterThan(5);
  expect(sources.flatMap(disagreement)).toEqual([]);
});

test.each([
  KEYWORDS.join(' '),
  PUNCTUATION.join(' '),
  KEYWORDS.map((word) => `_${word} ${word}1`).join(' '),
  '#!/usr/bin/env brikc\na--b --- c\nd --\u00a0e\n--\n/* /* "\n */ x // "',
  '0xF_F 0b_1 1_0.5e-3 1..2 1..=2 x1 1.e 2.0.f()',
  'r"\\" + r##"a"# \n"## + for"x" + elf"{x}" + "a\\"\n// b\\\\" + 1',
  'f"{{ {a:>8} \\u{41} {E::A} {x::>4} {#{"k": f"{1}"}["k"]:,} {g(|n: i64| n)} {|n: i64| n} {a || b:5} {\n1 /* } */} }}" 2',
])('agrees with the lexer on %j', (text) => {
  const source = new Source('sample', text);
  expect(tokenize(source).diagnostics).toEqual([]);
  expect(disagreement(source)).toEqual([]);
});

const wordsIn = (text, scope) =>
  scoped(text)
    .filter(({ scopes }) => scopes.at(-1).startsWith(scope))
    .map(({ start, end }) => text.slice(start, end));

test('a contextual word is a keyword only in its construct', () => {
  const constructs = `pub import { a } from "a"; type T = i64; domain D: Range [0, 1]; extern fn g() requires { a } ensures { a };
    test "t" { loop(1) invariant { a } { serial { } parallel { } } }`;
  expect(wordsIn(constructs, 'keyword.other').sort()).toEqual(SOFT_KEYWORDS.toSorted());
  expect(wordsIn(SOFT_KEYWORDS.map((word) => `let ${word} = ${word}(a.${word});`).join('\n'), 'keyword.other')).toEqual(
    [],
  );
});

test('knows every built-in type', () => {
  expect(wordsIn([...PRIMITIVES.keys(), 'u8'].join(' '), 'support.type')).toEqual([...PRIMITIVES.keys()]);
});
