// What is proved of the circuit that really runs, and what is said where nothing is.
// Slow: it waits for the solver.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readFiles } from '../../dist/host/embed/compile.js';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';
import { obligationsOf, sharedTools, verifyText } from './support.js';

const tools = sharedTools();
const SLOW = { timeout: 600_000 };

describe("a circuit's ensures", SLOW, () => {
  const circuit = (body, items = '', clause = 'result != "ALLOW" || tool != "Bash"') =>
    `import "stdlib/array.pcd"; ${items}\nPC p(tool: string, n: i64)\nensures { ${clause} } {\n${body}\nOUTPUT f"BLOCK: {n}"; }`;
  const helper = (test) => `fn f(tool) { if ${test} { OUTPUT "ALLOW"; } true }`;

  test.each([
    ['in a helper', circuit('f(tool);', helper('tool == "Read"')), { status: 'proved' }],
    ['broken in a helper', circuit('try { f(tool); } catch {}', helper('len(tool) == 4')), { status: 'refuted' }],
    [
      'broken in a key function',
      circuit('let _ = sort_by([tool, ""], f);', helper('len(tool) == 4')),
      { status: 'refuted' },
    ],
    [
      'deep in a recursion',
      circuit('f(n, 0);', 'fn f(n: i64, k: i64) { if k == 50 { OUTPUT "ALLOW"; } if n > 0 { f(n - 1, k + 1); } }'),
      { status: expect.stringMatching(/unknown|refuted/) },
    ],
    ['that may fault itself', circuit('', '', 'tool[n] != "" || true'), { status: 'refuted' }],
    [
      'after a HALT',
      circuit('if n > 0 { MC_29.HALT(0); }'),
      { status: 'proved', leaves: [{ file: 'case.pcd', line: 4 }] },
    ],
    ['that no run gets to', circuit('if n == n { MC_29.HALT(0); }'), { reason: 'no run gets to an `OUTPUT`' }],
  ])('%s', async (_, source, verdict) => {
    const report = await verifyText(tools, source);
    expect(
      obligationsOf(report).filter(({ kind }) => kind === 'ensures'),
      JSON.stringify(report),
    ).toMatchObject([{ line: 3, ...verdict }]);
  });
});

test.each([
  ['fn f(x: f64) requires { x > 1.0 } {\nassert(x * x > 0.5); }', '`*` at line 2 gives an f64 that is not modelled'],
  [
    'import "stdlib/array.pcd";\nfn f(xs: array<i64>) {\nassert(sum(map(xs, |x| x * 0)) == 0); }',
    '`sum` at line 3 is not modelled',
  ],
  [
    'import "stdlib/path.pcd";\nfn f(s: string) {\nassert(len(basename(s)) <= len(s)); }',
    '`basename` at line 3 is not modelled',
  ],
  ['fn f(fd: i64) {\nlet at = MC_36.SEEK(fd, 0, 1);\nassert(at >= 0); }', '`MC_36.SEEK` at line 2 may give anything'],
])('an unknown names its cause: %s', SLOW, async (source, cause) => {
  const { reason } = obligationsOf(await verifyText(tools, source)).find(({ kind }) => kind === 'assert');
  expect(reason).toContain(cause);
});

describe('in a policy, the caller of a refuted function', SLOW, () => {
  const RULES = `import "stdlib/path.pcd" { glob_match };
    fn is_key(path: string) -> bool { glob_match("**/*.key", path) }
    fn allows(path: string) -> bool ensures { !result || !is_key(path) } { path != "a.key" }`;
  const CAREFUL = 'fn careful(path: string) { !is_key(path) && allows(path) }';
  const callsIn = (report) => obligationsOf(report).filter(({ kind }) => kind === 'call');

  test('inherits its counterexample or names it, without a question to the solver', async () => {
    const source = `${RULES}\nfn hasty(n: i64, path: string) { n == n && allows(path) }\n${CAREFUL}`;
    const asked = new Set();
    let current;
    const solver = (question) => (asked.add(current), tools.solver(question));
    const report = await verifyText({ ...tools, solver }, source, { onProgress: (name) => (current = name) });
    expect(callsIn(report)).toMatchObject([
      { status: 'refuted', counterexample: { inputs: { path: expect.stringMatching(/\.key"$/) } } },
      { status: 'unknown', reason: '`allows` is refuted: correct that first' },
    ]);
    expect([...asked]).toEqual(['allows']);
  });

  test('is proved if that function is in another file, which the report does not show', async () => {
    const read = readFiles({ 'rules.pcd': RULES });
    const report = await verifyText(tools, `import "rules.pcd";\n${CAREFUL}`, { read });
    expect([report.status, callsIn(report).length]).toEqual(['proved', 1]);
  });

  test('is proved if that function only lacks a `requires`', async () => {
    const source = `import "stdlib/path.pcd" { glob_match };
      fn is_key(path: string) -> bool { glob_match("**/*.key", path) }
      fn share(a: i64, b: i64) { a / b }
      fn f(path: string, n: i64) { if is_key(path) && n > 0 { share(6, n) } else { 0 } }`;
    expect(callsIn(await verifyText(tools, source))).toMatchObject([{ status: 'proved' }]);
  });
});

describe('the example policy', SLOW, () => {
  const source = readFileSync(join(ROOT, 'examples/agent_policy.pcd'), 'utf8');
  const PROMISE = /^ +ensures .*$/gm;
  const promisesIn = (report) => obligationsOf(report).filter(({ kind }) => kind === 'ensures');

  test('keeps its two promises', async () => {
    const report = await verifyText(tools, source);
    expect([report.status, promisesIn(report).length]).toEqual(['proved', 2]);
  });

  test.each([
    [
      'a write outside the project',
      /(Action::Read\(path\) \|) Action::Write\(path\) \|( Action::Search\(path, _\) if !is_within)/,
      0,
    ],
    [
      'a read of a secret',
      /()Action::Read\(path\) \|( Action::Write\(path\) \| Action::Search\(path, _\) if is_secret)/,
      1,
    ],
  ])('with a mistake, is refuted by %s', async (_, line, promise) => {
    // The other promise still holds, and proving it again would take as long as all the rest.
    const other = source.match(PROMISE)[1 - promise];
    const mistaken = source.replace(line, '$1$2').replace(other, '');
    const report = await verifyText(tools, mistaken);
    expect(promisesIn(report)).toMatchObject([{ status: 'refuted' }]);
    const { stdin } = report.functions
      .find(({ kind }) => kind === 'circuit')
      .obligations.find(({ status }) => status === 'refuted').counterexample;
    // The promises are checked at run time too, so the mistake shows only without them.
    const cwd = scratch({ 'right.pcd': source, 'wrong.pcd': mistaken.replace(PROMISE, '') });
    const decision = (file) => JSON.parse(brikc(['guard', file, '--timeout', '60000'], { cwd, stdin }).stdout).decision;
    expect([decision('right.pcd'), decision('wrong.pcd')], stdin).toEqual([
      expect.stringMatching(/ask|block/),
      'allow',
    ]);
  });
});
