// Slow: it parses many generated commands twice.
// The commands here are text for two parsers, and are never run.
import fc from 'fast-check';
import sh from 'mvdan-sh';
import { expect, test } from 'vitest';
import { runs, scaledTimeout } from '../support/effort.js';
import { compileSource, runBir } from '../support/run.js';

const { bir } = compileSource(`
import "stdlib/array.pcd" { map };
import "stdlib/json.pcd";
import "stdlib/shell.pcd";
PC parse_all {
    OUTPUT stringify(map(parse(MC_56.READ("/dev/stdin")), |text| try { parse_shell(text) } catch (problem) { problem }));
}`);

/** For each text, its commands, or the message with which it is refused. */
const parseAll = (texts) => JSON.parse(runBir(bir, { stdin: JSON.stringify(texts) }).stdout);

const UNKNOWN = '<only the shell knows>';
const shown = (word) => (word.is_dynamic ? UNKNOWN : word.text);
const summary = (commands) => ({
  commands: commands
    .map(({ words }) => words.map(shown))
    .filter((words) => words.length > 0)
    .map(String)
    .sort(),
  targets: commands.flatMap(({ redirects }) => redirects.map(({ target }) => shown(target))).sort(),
});

const { syntax } = sh;

function partText(part, escapable) {
  switch (syntax.NodeType(part)) {
    case 'Lit':
      return part.Value.replace(/\\([^])/g, (all, next) => (next === '\n' ? '' : escapable.test(next) ? next : all));
    case 'SglQuoted':
      return part.Value;
    case 'DblQuoted':
      return part.Parts.map((inner) => partText(inner, /[$`"\\]/)).join('');
    default:
      return UNKNOWN;
  }
}

function wordText(word, escapable = /[^]/) {
  const text = (word?.Parts ?? []).map((part) => partText(part, escapable)).join('');
  return text.includes(UNKNOWN) ? UNKNOWN : text;
}

function targetText({ Word, Hdoc }) {
  if (!Hdoc) return wordText(Word);
  return syntax.NodeType(Word.Parts[0]) === 'Lit' ? wordText(Hdoc, /[$`\\]/) : Hdoc.Parts[0].Value;
}

function oracle(text) {
  const [commands, targets] = [[], []];
  syntax.Walk(syntax.NewParser().Parse(text, 'command'), (node) => {
    const type = node && syntax.NodeType(node);
    if (type === 'CallExpr' && node.Args.length > 0) commands.push(String(node.Args.map((word) => wordText(word))));
    if (type === 'Redirect') targets.push(targetText(node));
    return true;
  });
  return { commands: commands.sort(), targets: targets.sort() };
}

const one = fc.constantFrom;
const glued = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? one(part) : part))).map((all) => all.join(''));
const several = (part, separator, maxLength) =>
  fc.array(part, { minLength: 1, maxLength }).map((all) => all.join(separator));
const PIECES = [
  'a',
  '-n',
  'b.c',
  '*',
  'é',
  'x#y',
  'done',
  '\\ ',
  '\\;',
  '\\"',
  '\\$',
  "'a b'",
  "'$(x)'",
  `'"'`,
  "''",
  '"a;b"',
  `"'"`,
  '"\\"\\a"',
  '"#"',
  '$v',
  '"${v:-a b}"',
  '$?',
  '$((1+2))',
  '`p q`',
  '"`p`"',
];

function script(depth) {
  const inner = depth > 0 && script(depth - 1);
  const nested = inner ? [glued('$( ', inner, ')'), glued('"x $( ', inner, ')"')] : [];
  const word = several(fc.oneof({ arbitrary: one(...PIECES), weight: 30 }, ...nested), '', 2);
  const redirect = fc.oneof(glued(one('>', '>> ', '2>', '< ', '<<<', '>| '), word), one('2>&1'));
  const simple = glued(
    one('', '', 'AB=1 ', 'AB="a b" CD=$(r) '),
    one('cat', 'ls', '"g"it'),
    ' ',
    several(fc.oneof(word, word, redirect), ' ', 3),
    one('', '', ' \\\n z', ' <(s t)', ' &>log'),
  );
  const compound = inner
    ? [
        glued('( ', inner, ' )', one('', ' >out')),
        glued('{ ', inner, '; }'),
        glued('if ', inner, '; then u', one('', '; else v', '\nelif w; then x'), '; fi'),
        glued('for i in ', word, one('; do ', '\ndo\n'), inner, '; done'),
        glued('while ', inner, '; do y; done <in'),
      ]
    : [];
  const command = fc.oneof({ arbitrary: simple, weight: 10 }, ...compound);
  return fc.oneof(command, glued(command, one('; ', ' && ', '||', ' | ', ' |\n', '\n', ' & ', ' # a; b\n'), command));
}

const hereDocument = glued(
  'cat <<',
  one('E', "'E'", '"E"'),
  one('', ' | wc', ' >f'),
  '\n',
  several(one('a; b', '$(h i)', '\\$v', ' E', "it's", '# `j`'), '\n', 3),
  '\nE\n',
);
const scripts = glued(fc.oneof(one(''), hereDocument), script(2));

test('it finds the commands, words and redirections that mvdan-sh finds', { timeout: scaledTimeout(120_000) }, () => {
  const texts = fc.sample(scripts, runs(150));
  parseAll(texts).forEach((commands, index) => {
    expect(commands, texts[index]).toBeInstanceOf(Array);
    expect(summary(commands), texts[index]).toEqual(oracle(texts[index]));
  });
});

test('with a character lost, it agrees with mvdan-sh or refuses', { timeout: scaledTimeout(120_000) }, () => {
  const texts = fc
    .sample(fc.tuple(glued(fc.oneof(one(''), hereDocument), script(1)), fc.nat()), runs(200))
    .map(([text, n]) => text.slice(0, n % text.length) + text.slice((n % text.length) + 1));
  let compared = 0;
  parseAll(texts).forEach((commands, index) => {
    if (typeof commands === 'string') return expect(commands).toMatch(/^cannot follow .* at character \d+/s);
    // To zsh, a word that starts with `=` is not plain.
    if (/(^|[^\w])=/.test(texts[index])) return;
    let expected;
    try {
      expected = oracle(texts[index]);
    } catch {
      // Bash would run nothing of a line that it cannot parse.
      return;
    }
    compared++;
    expect(summary(commands).commands, texts[index]).toEqual(expected.commands);
  });
  expect(compared).toBeGreaterThan(texts.length / 3);
});

test.each([
  ['env -i A=1 nice -n 5 timeout -s KILL 3 ls -l', [['ls', '-l']]],
  [`bash -lc 'a | sh -c "b c"'`, [['a'], ['b', 'c']]],
  ['xargs -0 -n1 rm -f', [['rm', '-f', UNKNOWN]]],
  ['xargs -I % mv % %.old', [['mv', UNKNOWN, UNKNOWN]]],
  ['env -S "rm a"', [['env', '-S', 'rm a']]],
  ['bash -c "$x"', [['bash', '-c', UNKNOWN]]],
  ['a b{1,{2,3}}{x,y} "{c,d}" {} {e}', [['a', 'b1x', 'b1y', 'b2x', 'b2y', 'b3x', 'b3y', '{c,d}', '{}', '{e}']]],
  [
    `a ~ ~/b '~' c~ d=~/e {1..3} $'\\t' $ @{1}..b`,
    [['a', UNKNOWN, UNKNOWN, '~', 'c~', UNKNOWN, UNKNOWN, '\t', '$', '@{1}..b']],
  ],
  ['a <<-E\n\t$(b)\n\tE\nc', [['a'], ['b'], ['c']]],
])('%j has the words that bash would give', (text, words) => {
  expect(parseAll([text])[0].map((command) => command.words.map(shown))).toEqual(words);
});

test('`after` has an assignment or a `read` only if it surely ran in the same shell', () => {
  const cases = [
    ['a=1; b', [0]],
    ['a=1 & b', []],
    ['(a=1); b', []],
    ['c && a=1; b', []],
    ['while read a; do b; done', [0]],
    ['while read a || c; do b; done', []],
  ];
  const results = parseAll(cases.map(([text]) => text));
  expect(results.map((commands, index) => [cases[index][0], commands.at(-1).after])).toEqual(cases);
});

test('it refuses what it cannot follow', () => {
  const texts = [
    'a "b',
    "a 'b",
    'a $(b',
    'a |',
    'a &&',
    '; a',
    'a )',
    'a >',
    'if a; then b',
    'f() { a; }',
    'case a in b) c;; esac',
    'a=(1 2)',
    '((x))',
    'a $((x))',
    'a $[x]',
    'a ${!x}',
    'a ${x@P}',
    'a ${x:y}',
    'a ${x:=1}',
    'a ${x:-$(b)}',
    "a $'\\x41'",
    'a <<E\nb',
    'a <<E\nE\\\n\nb\nE',
    'a $\\\n(b)',
    'a {$,}B',
    '[[ a > b ]]',
    'a\rb',
    'a\0',
    'a {fd}>b',
    '[[ a && b ]]',
    '( '.repeat(100),
    'while read a | '.repeat(100),
    `a ${'{b,c}'.repeat(20)}`,
  ];
  const results = parseAll(texts);
  expect(texts.filter((_, index) => typeof results[index] !== 'string')).toEqual([]);
});
