// Slow: it waits for the solver.
// Programs that a real run breaks, next to a model or an exemption that could hide it.
import { expect, test } from 'vitest';
import { analyze } from '../../dist/compiler/compile.js';
import { diffPolicies } from '../../dist/verify/diff/diff.js';
import { renderDiff } from '../../dist/verify/diff/report.js';
import { renderReport } from '../../dist/verify/render.js';
import { sharedTools, verifyText } from './support.js';

const tools = sharedTools();
const SLOW = { timeout: 300_000 };

/** Each name starts with the status that the function must get. */
async function verified(source) {
  const report = await verifyText(tools, source);
  expect(report.diagnostics).toEqual([]);
  const names = report.functions.map(({ name }) => name);
  expect(report.functions.map(({ name, status }) => `${name} ${status}`)).toEqual(
    names.map((name) => `${name} ${name.split('_')[0]}`),
  );
  return report;
}

test('only an argument is taken for a struct, and the verdict says so', SLOW, async () => {
  const report = await verified(`
    import "stdlib/json.pcd" { parse, merge };
    struct Point { x: i64 }
    fn proved_untyped(p) { p.x }
    fn proved_beside_a_map(points) { let seen = #{}; for p in points { let seen = set(seen, "a", p.x); } seen }
    fn proved_struct(n: i64) { proved_untyped(Point { x: n }) }
    fn proved_key(n: i64) { proved_untyped(#{"x": n}) }
    fn refuted_map(n: i64) { proved_untyped(#{"y": n}) }
    fn refuted_parsed(text: string) { proved_untyped(parse(text)) }
    fn refuted_merged(m: map) { merge(m, #{"a": #{}})["a"].x }
    fn refuted_replaced(p, n: i64) { let q = if n == 7 { #{} } else { p }; q.x }
    fn refuted_recursive(p, n: i64) { if n == 7 { refuted_recursive(#{}, 0) } else { p.x } }
    PC refuted_circuit(action) { OUTPUT proved_untyped(action); }`);
  const assuming = report.functions.filter(({ assumes }) => assumes).map(({ name }) => name);
  expect(assuming).toEqual(['proved_untyped', 'proved_beside_a_map']);
  expect(renderReport(report, false)).toContain('assumed  no argument brings a map to `.x`');
});

test('two slashes are no folder that a normal path starts with', SLOW, async () => {
  await verified(`
    import "stdlib/path.pcd" { normalize, is_within };
    import "stdlib/string.pcd" { starts_with };
    fn refuted_slashes(p: string) { let n = normalize(p); assert(!is_within(n, "/app") || starts_with(n, "//")); }
    fn proved_folder(p: string) { let n = normalize(p); assert(!is_within(n, "/app/a") || starts_with(n, "/app/")); }`);
});

test('`may_expand_to`, which is trusted, faults on no glob', SLOW, async () => {
  // A circuit without inputs is decided by its one run.
  await verified(`import "stdlib/agent.pcd" { may_expand_to };
    PC proved_globs {
      let words = ["", "/", "*", "**", "/**", "**/", "**/.a", ".a/**", "*.a", "[", "[]", "]*[", "?", ".arc*"];
      let count = 0;
      for path in words { for glob in words { let count = count + may_expand_to(path, glob); } }
      assert(count > 0);
      OUTPUT count;
    }`);
});

const policy = (inputs, rule, items = '') =>
  `${items} PC p${inputs && `(${inputs})`} { OUTPUT if ${rule} { "ALLOW" } else { "BLOCK: no" }; }`;
const NEVER = policy('', 'false');

const diff = (...sources) =>
  diffPolicies(...sources.map((content) => analyze({ path: 'case.pcd', content })), tools, 60_000);

test.each([
  ['a `now` that the guard cannot fill', policy('now: string', 'now == ""'), policy('', 'true'), 'refuted'],
  ['an input that changes its type', policy('n: i64', 'n != n'), policy('n: string', 'n != ""'), 'refuted'],
  ['an input that JSON cannot give', NEVER, policy('m: map<i64, i64>', 'has(m, 1)'), 'refuted'],
  ['NaN as an input', NEVER, policy('x: f64', 'x != x'), 'refuted'],
  ['an input of one type', policy('n: i64', 'n < 5'), policy('n: i64', 'n < 4'), 'proved'],
  [
    'a default that is converted',
    NEVER,
    policy(
      'action: Action',
      'len(action.xs) == 1 && action.n == 0',
      'import "stdlib/json.pcd"; struct Action { xs: array<f64> = parse("[1]"), n: i64 = 0 }',
    ),
    'refuted',
  ],
  [
    'an OUTPUT in a refinement',
    NEVER,
    policy(
      'action: Action',
      'action.n != action.n',
      'fn f(n) -> bool { if n == 7 { OUTPUT "ALLOW"; } true } type T = i64 requires { f(self) }; struct Action { n: T }',
    ),
    'unknown',
  ],
  ['an exit status', 'PC p { OUTPUT 0; }', policy('', 'true'), 'refuted'],
  ['an output that is no decision', 'PC p { OUTPUT ["ALLOW"]; }', policy('', 'true'), 'refuted'],
])('%s', SLOW, async (_, old, edited, status) => {
  const report = await diff(old, edited);
  expect(report.status, JSON.stringify(report)).toBe(status);
});

test('a proof says that it leaves out a policy that runs out of steps', SLOW, async () => {
  const report = await diff('PC p { while true { } OUTPUT "ALLOW"; }', policy('', 'true'));
  expect(renderDiff(report, false)).toMatch(
    /^proved.*\n {2}provided that the old policy ends within the guard's limits/,
  );
  expect(report.newly_blocked.assumes).toContain('the new policy');
});
