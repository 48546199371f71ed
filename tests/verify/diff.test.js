// Slow: it waits for the solver.
import { expect, test } from 'vitest';
import { analyze } from '../../dist/compiler/compile.js';
import { diffPolicies } from '../../dist/verify/diff/diff.js';
import { brikc, scratch } from '../support/cli.js';
import { sharedTools } from './support.js';

const tools = sharedTools();
const SLOW = 300_000;

const IMPORTS = ['json', 'path', 'string', 'agent'].map((name) => `import "stdlib/${name}.pcd";`).join(' ');
const verdict = (rule) => `OUTPUT if ${rule} { "ALLOW" } else { "BLOCK: no" };`;
const reading = (body, items = '') => `${IMPORTS} ${items} PC p { let e = parse(MC_56.READ("/dev/stdin")); ${body} }`;
const onPath = (rule) => reading(`let path = e["path"]; ${verdict(rule)}`);
const typed = (fields, rule, inputs = '') =>
  `struct Action { ${fields} } PC p(action: Action${inputs}) { ${verdict(rule)} }`;
const eachWrite = (folder) =>
  reading(
    `let answer = "ALLOW"; for a in actions_of(e) { match a { Action::Write(p) if !is_within(p, "${folder}") => { let answer = "ASK: no"; } _ => () } } OUTPUT answer;`,
  );

function diff(...sources) {
  return diffPolicies(...sources.map((content) => analyze({ path: 'case.pcd', content })), tools, 60_000);
}

test.each([
  ['a narrower folder', onPath('is_within(path, "/app")'), onPath('is_within(path, "/app/src")'), 'proved', 'refuted'],
  ['a fault', reading('OUTPUT "ALLOW";'), reading('let _ = 1 / len(e); OUTPUT "ALLOW";'), 'proved', 'refuted'],
  [
    'an OUTPUT in a helper',
    reading('OUTPUT "ASK: why";'),
    reading('f(e); OUTPUT "ASK: why";', 'fn f(e) { if e == [7] { OUTPUT "ALLOW"; } }'),
    'refuted',
    'proved',
  ],
  ['not parsing', reading('OUTPUT "ALLOW";'), 'PC p { OUTPUT "ALLOW"; }', 'refuted', 'proved'],
  ['a second read', onPath('false'), reading(verdict('MC_56.READ("/dev/stdin") == ""')), 'refuted', 'proved'],
  ['another spelling', onPath('!(path > 5)'), onPath('path <= 5'), 'proved', 'proved'],
  ['a wider type', typed('n: i64', 'action.n < 5'), typed('n: f64', 'action.n < 5'), 'refuted', 'unknown'],
  ['a default', typed('n: i64', 'action.n < 5'), typed('n: i64 = 0', 'action.n < 5'), 'refuted', 'proved'],
  [
    'a refinement',
    `type Small = i64 requires { self < 5 }; ${typed('n: Small', 'action.n < 9')}`,
    typed('n: i64', 'action.n < 5'),
    'proved',
    'proved',
  ],
  [
    'a budget',
    ...[3, 2].map((most) => typed('n: i64', `len(history) + action.n < ${most}`, ', history: array')),
    'proved',
    'refuted',
  ],
  ['the actions of an agent', eachWrite('/app'), eachWrite('/app/src'), 'proved', 'refuted'],
  [
    'a file that may be denied',
    reading('try { MC_56.READ("list"); } catch {} OUTPUT "ALLOW";'),
    reading('OUTPUT "ALLOW";'),
    'unknown',
    'proved',
  ],
])(
  '%s',
  async (_, old, edited, allowed, blocked) => {
    const report = await diff(old, edited);
    expect([report.status, report.newly_blocked?.status], JSON.stringify(report)).toEqual([allowed, blocked]);
  },
  SLOW,
);

test('an unknown names the policy, the function and the line', { timeout: SLOW }, async () => {
  const { reason } = await diff(onPath('false'), onPath('MC_48.HASH(path) == "00" + slice(MC_48.HASH("a"), 2, 64)'));
  expect(reason).toContain('in the new policy, `MC_48.HASH` at line 1 is not modelled');
});

test('the command shows an action that the guard then allows', { timeout: SLOW }, () => {
  const cwd = scratch({
    'old.pcd': onPath('is_within(path, "/app")'),
    'new.pcd': onPath('starts_with(path, "/app/")'),
  });
  const { status, stdout } = brikc(['policy', 'diff', '--json', '--timeout', '60000', 'old.pcd', 'new.pcd'], { cwd });
  const { action } = JSON.parse(stdout);
  expect([status, action.path]).toEqual([1, expect.stringContaining('..')]);
  const decision = (file) =>
    JSON.parse(brikc(['guard', file, '--timeout', '60000'], { cwd, stdin: JSON.stringify(action) }).stdout).decision;
  expect(['old.pcd', 'new.pcd'].map(decision)).toEqual(['block', 'allow']);
});
