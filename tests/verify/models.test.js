// The models of library functions against the VM, on seeded literals. No solver is needed: on constants a model's
// formula is a constant. soundness.test.js tries the same models on unknown arguments.
import { expect, test } from 'vitest';
import { analyze } from '../../dist/compiler/compile.js';
import { datumOfJson } from '../../dist/verify/models/json.js';
import { BY_CONTRACT } from '../../dist/verify/examination.js';
import { trustedResult } from '../../dist/verify/execute/library.js';
import { Machine } from '../../dist/verify/execute/machine.js';
import { completion, dfaOf } from '../../dist/verify/models/dfa.js';
import { NO_SURROUNDINGS } from '../../dist/verify/runner.js';
import { breaksObligation } from '../../dist/verify/sites.js';
import { FALSE, TRUE } from '../../dist/verify/smt/term.js';
import { lift } from '../../dist/verify/values/concrete.js';
import { proverFor } from '../../dist/verify/verify.js';
import { seeds } from '../support/effort.js';
import { Random } from '../support/generate-types.js';
import { platform } from './support.js';

function libraryFunction(module, name) {
  const content = `import "stdlib/${module}.pcd"; fn f() { ${name} }`;
  const prover = proverFor(analyze({ path: 'case.pcd', content }).program, { platform }, {});
  const fn = prover.subject.program.functions.find((each) => each.name === name);
  const run = (...args) =>
    prover.runner.call(fn, { args: args.map(datumOfJson), surroundings: NO_SURROUNDINGS }, 2_000_000);
  const model = (...args) => {
    const machine = new Machine(prover, BY_CONTRACT, fn, []);
    return trustedResult(
      machine,
      fn,
      args.map((arg) => lift(machine.universe, datumOfJson(arg))),
    ).result.only.term;
  };
  return { run, model };
}

function writer(seed) {
  const random = new Random(seed);
  const pick = (choices) => choices[Math.floor(random.next() * choices.length)];
  return {
    pick,
    text: (pieces, most) => Array.from({ length: Math.floor(random.next() * (most + 1)) }, () => pick(pieces)).join(''),
  };
}

const PATH = ['/', '/', '/', 'a', 'a', 'b', '.', '..', '../', '😀'];
const GLOB = [...PATH, '*', '*', '**', '**/', '/**', '?', '[a-b]', '[!a]', '[', '\\', '{a,b/}'];

test.each([
  ['is_within', [...PATH, '\0'], PATH],
  ['glob_match', GLOB, PATH],
])('%s', (name, firsts, seconds) => {
  const { run, model } = libraryFunction('path', name);
  const answers = seeds(1500).map((seed) => {
    const { text } = writer(seed);
    const args = [text(firsts, 5), text(seconds, 4)];
    const answer = run(...args).value.value;
    expect(model(...args) === (answer ? TRUE : FALSE), JSON.stringify(args)).toBe(true);
    return answer;
  });
  expect(answers.filter(Boolean).length).toBeGreaterThan(answers.length / 50);
});

test('the automaton of a pattern answers as is_match does', () => {
  const { run } = libraryFunction('regex', 'is_match');
  const pieces = [
    'a',
    'b',
    '.',
    '^',
    '$',
    '*',
    '+',
    '?',
    '|',
    '(a|b)',
    '[^a]',
    '\\b',
    '\\B',
    '\\d',
    '\\s',
    '\\W',
    '{2}',
    '(?m)',
    '(?s)',
    '\\z',
    '😀',
  ];
  const answers = seeds(300).flatMap((seed) => {
    const { text } = writer(seed);
    const pattern = text(pieces, 5);
    const dfa = run('', pattern).kind === 'output' && dfaOf(pattern);
    if (!dfa) return [];
    const texts = [
      ...Array.from({ length: 4 }, () => text(['a', 'b', '1', ' ', '\n', '\v', '😀'], 4)),
      completion(dfa, '', true) ?? '',
    ];
    return texts.map((each) => {
      const answer = run(each, pattern).value.value;
      expect(completion(dfa, each, answer), JSON.stringify([pattern, each])).toBe(each);
      return answer;
    });
  });
  expect(Math.min(answers.filter(Boolean).length, answers.filter((each) => !each).length)).toBeGreaterThan(100);
});

test('the agent library only throws, whatever the event', () => {
  const { run } = libraryFunction('agent', 'actions_of');
  const words = [
    'cat ',
    'sed ',
    'git ',
    'find ',
    'xargs ',
    'cd ',
    'bash -c ',
    '-n ',
    '-',
    '-exec ',
    'a',
    ' ',
    '/',
    '..',
    '*',
    '[',
    '{',
    ',',
    '}',
    '"',
    "'",
    '$',
    '(',
    ')',
    '`',
    '\\',
    '|',
    ';',
    '<<',
    '>',
    '\n',
    '=',
    ':',
  ];
  const fields = {
    Bash: 'command',
    Read: 'file_path',
    Glob: 'pattern',
    Grep: 'glob',
    apply_patch: 'patch',
    web_fetch: 'prompt',
    other: 'a',
  };
  const outcomes = seeds(600).map((seed) => {
    const { pick, text } = writer(seed);
    const tool = pick(['Bash', 'Bash', 'Bash', ...Object.keys(fields)]);
    const event = {
      tool_name: tool,
      tool_input: { [fields[tool]]: pick([text(words, 3), text(words, 8), text(words, 8), [], 1]) },
      cwd: pick(['/app', '/app', 'C:', '/']),
    };
    const { kind, fault } = run(event);
    expect(fault && breaksObligation(fault) && fault.message, JSON.stringify(event)).toBeFalsy();
    return kind;
  });
  expect(new Set(outcomes)).toEqual(new Set(['output', 'fault']));
});
