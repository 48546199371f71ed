// Slow: it waits for the solver.
import { beforeAll, describe, expect, test } from 'vitest';
import { PLATFORM } from '../../dist/host/node/platform.js';
import { analyze } from '../../dist/compiler/compile.js';
import { readFiles } from '../../dist/host/embed/compile.js';
import { runTests } from '../../dist/tools/testing/run-tests.js';
import { generateSuite } from '../../dist/verify/cases/generate.js';
import { renderPcdSuite } from '../../dist/verify/cases/pcd.js';
import { brikc, scratch } from '../support/cli.js';
import { sharedTools } from './support.js';

const tools = sharedTools();
const SLOW = 180_000;

// Every comparison and every constant here makes a difference to some result.
const SHOP = `struct Order { total: i64, member: bool }
enum Tier { Basic, Gold(i64) }
fn discount(order: Order) -> i64 requires { order.total >= 0 } {
    if (order.total >= 100 && order.member) { return order.total / 10; }
    return if (order.total > 500) { 20 } else { 0 };
}
fn tier(points) { if (points < 1000) { Tier::Basic } else { Tier::Gold(MC_00.ADD8(points, 7)) } }
fn above(xs: array<i64>, limit: i64) { let n = 0; for x in xs { if (x > limit) { let n = n + 1; } } n }
PC shop(total: i64, code: string) {
    MC_58.WRITE("total: ");
    if (total < 0) { OUTPUT "none"; }
    if (code == "FREE") { OUTPUT 9; }
    OUTPUT total - discount(Order { total, member: len(code) > 3 });
}`;

async function suiteOf(content, files = {}, warnings = []) {
  const { program, diagnostics } = analyze({ path: 'shop.pcd', content }, { read: readFiles(files) });
  expect(diagnostics.map(({ code }) => code)).toEqual(warnings);
  const suite = await generateSuite(program, tools);
  return { ...suite, text: renderPcdSuite(suite, program, (path) => path) };
}

function failuresOf(text, source, files = {}) {
  const tested = runTests(
    { path: 'shop.test.pcd', content: text },
    { platform: PLATFORM, read: readFiles({ 'shop.pcd': source, ...files }), engine: 'interp' },
  );
  expect(tested.diagnostics?.map(({ message }) => message)).toBeUndefined();
  return [...tested.results].filter(({ failure }) => failure).map(({ name }) => name);
}

const NEIGHBOURS = { '>=': ['>', '=='], '>': ['>=', '!='], '<': ['<=', '>'], '==': ['!='] };

function mutantsOf(source) {
  return [...source.matchAll(/(?<= )(?:>=|==|<|>)(?= )|\b\d+\b|"\w+/g)].flatMap(({ 0: token, index }) => {
    const others = NEIGHBOURS[token] ?? (token[0] === '"' ? [`${token}x`] : [Number(token) + 1, Number(token) - 1]);
    const place = `${token} in line ${source.slice(0, index).split('\n').length}`;
    return others.map((other) => [place, other, source.slice(0, index) + other + source.slice(index + token.length)]);
  });
}

describe('a generated suite', () => {
  let suite;
  beforeAll(async () => {
    // The 9 is meant as an exit status, so that the suite has to check one.
    suite = await suiteOf(SHOP, {}, ['W_EXIT_STATUS']);
    expect(failuresOf(suite.text, SHOP)).toEqual([]);
  }, SLOW);

  test('has a case for each path', () => {
    const paths = suite.groups[0].cases.filter(({ title }) => title.startsWith('path'));
    expect(
      new Set(
        paths.map(({ expected }) =>
          expected.value.value === 0n || expected.value.value === 20n ? expected.value.value : 'tenth',
        ),
      ),
    ).toEqual(new Set([0n, 20n, 'tenth']));
  });

  test.each(mutantsOf(SHOP))('fails when %s becomes %s', (_place, _other, mutant) => {
    expect(failuresOf(suite.text, mutant)).not.toEqual([]);
  });
});

test('a wrong contract fails as a property', { timeout: SLOW }, async () => {
  const source = 'fn rest(x: i64) ensures { result >= 0 } { x % 3 }';
  expect(failuresOf((await suiteOf(source)).text, source)).toEqual(['rest: the contracts hold on seeded inputs']);
});

test('awkward values and names come through', { timeout: SLOW }, async () => {
  const files = {
    'types.pcd': 'type Port = i64 requires { self > 0 };\nstruct Host { port: Port, tags: map<string, bool> }',
  };
  const source = `import "types.pcd";
    fn given(host: Host) { (host.port, host.tags, "\\"\\\\\\u{202e}{😀}") }
    fn ratio(a: f64, b: f64) { [a / b, -(a * 0.0)] }
    fn either(x, long: bool) { if (long) { len(x) } else { x * 2 } }
    fn adder(n: i64) { |x| x + n }
    fn size(path: string) { MC_38.STAT(path) }
    PC c { let line = MC_59.READ_LINE(); if (line == "stop" + MC_63.ENV("ARGV_1")) { MC_29.HALT(4); } OUTPUT line; }`;
  const { text, groups, notes } = await suiteOf(source, files);
  expect(failuresOf(text, source, files)).toEqual([]);
  expect(groups.map(({ name }) => name)).toEqual(['given', 'ratio', 'either', 'c']);
  expect(groups.at(-1).cases.map(({ expected }) => expected.kind)).toContain('status');
  expect(notes).toEqual([expect.stringContaining('adder has no tests'), 'size has no tests: it has the effect read']);
});

test('a policy that reads JSON gets a short case for each decision, named after it', { timeout: SLOW }, async () => {
  const source = `import "stdlib/json.pcd" { parse };
    PC gate {
      let call = parse(MC_56.READ("/dev/stdin"));
      if call["tool"] == "rm" { OUTPUT "BLOCK: no #removal"; }
      if call["user"] != "ops" { OUTPUT "BLOCK: who?"; }
      OUTPUT "ALLOW";
    }`;
  const { text, groups } = await suiteOf(source);
  const paths = groups[0].cases.filter(({ title }) => title.startsWith('path'));
  const inputs = paths.map(({ title, surroundings }) => [
    title.replace(/^path \d /, ''),
    JSON.parse(surroundings.stdin),
  ]);
  expect(Object.fromEntries(inputs)).toMatchObject({
    'gives BLOCK: no removal': { tool: 'rm' },
    'gives BLOCK: who': { tool: 'other', user: 'other' },
    'gives ALLOW': { tool: 'other', user: 'ops' },
  });
  expect(failuresOf(text, source)).toEqual([]);
});

test('a branch that needs a longer argument than loops are followed for gets a test', { timeout: SLOW }, async () => {
  const { groups } = await suiteOf(`PC long {
    let count = 0;
    loop(len(MC_63.ENV("ARGV_1"))) { let count = count + 1; }
    if count > 5 { OUTPUT "long"; }
    OUTPUT "this one is too short to be of any use";
  }`);
  const { surroundings } = groups[0].cases.find(({ title }) => title.endsWith('gives long'));
  expect(surroundings.args[0]).toMatch(/^.{6,12}$/su);
});

test('the branches that no test takes are named, whatever the solver believes', { timeout: SLOW }, async () => {
  const { notes } = await suiteOf('fn opens(word: string) {\nif MC_48.HASH(word) == "00" {\nreturn 1; }\n0 }');
  expect(notes).toContain('no test takes a branch in line 3 of shop.pcd (opens)');
});

test('a look-up in untyped data gets a hit, with small questions and short lines', { timeout: SLOW }, async () => {
  const content = 'fn price(rows, item) { for row in rows { if row[0] == item { return [row[1]]; } } [] }';
  const { program } = analyze({ path: 'shop.pcd', content });
  let asked = 0;
  const solver = (question) => ((asked += question.script.length), tools.solver(question));
  const suite = await generateSuite(program, { ...tools, solver });
  expect(suite.groups[0].cases.some(({ expected }) => expected.value?.items.length === 1)).toBe(true);
  expect(asked).toBeLessThan(3_000_000);
  expect(renderPcdSuite(suite, program, (path) => path)).not.toMatch(/.{1200}/);
});

test('the command writes the suite beside the output', { timeout: SLOW }, () => {
  const cwd = scratch({ 'src/age.pcd': 'PC age(years: i64) { OUTPUT years >= 18; }', 'out/keep': '' });
  expect(brikc(['compile', 'src/age.pcd', '-o', 'out/age.bir', '--emit-tests'], { cwd }).status).toBe(0);
  expect(brikc(['test', 'out/age.test.pcd'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('0 failed'),
  });
});
