// Slow: it waits for the solver.
import { describe, expect, test } from 'vitest';
import { auditAnalysis } from '../../dist/verify/audit/audit.js';
import { parsePolicy } from '../../dist/verify/audit/policy.js';
import { renderAudit } from '../../dist/verify/audit/render.js';
import { analyze } from '../../dist/compiler/compile.js';
import { readFiles } from '../../dist/host/embed/compile.js';
import { verifyAnalysis } from '../../dist/verify/verify.js';
import { brikc, scratch } from '../support/cli.js';
import { sharedTools } from './support.js';

const tools = sharedTools();

async function audit(content, rules, files = {}) {
  const analysis = analyze({ path: 'a.pcd', content }, { read: readFiles(files) });
  return auditAnalysis(analysis, await verifyAnalysis(analysis, tools), rules && parsePolicy(rules).policy);
}

const REVIEWED = '@reviewed_by(human: "reviewer")';
const PROVED = 'fn f(x: i64) ensures { result >= 0 } { if (x < 0) { 0 } else { x } }';

describe('an audit', { timeout: 120_000 }, () => {
  test('lists claims, effects and proofs', async () => {
    const { functions, passed } =
      await audit(`@authored_by(agent: "coder") @confidence(0.95) ${REVIEWED} @security_sensitive ${PROVED}
      fn g(n: i64) { MC_58.WRITE(10 / n) }
      PC c { OUTPUT f(1); }`);
    expect(passed).toBe(true);
    expect(functions).toMatchObject([
      {
        name: 'f',
        authored_by: 'coder',
        reviewed_by: 'reviewer',
        confidence: 0.95,
        security_sensitive: true,
        effects: [],
        proof: 'proved',
      },
      {
        name: 'g',
        authored_by: null,
        confidence: null,
        effective_confidence: 1,
        effects: ['stdout'],
        proof: 'refuted',
      },
      { name: 'c', kind: 'circuit', effective_confidence: 0.95, limited_by: 'f', proof: 'none' },
    ]);
  });

  test('shows what a proof assumes', async () => {
    const found = await audit('struct P { x: i64 }\nfn f(p) { p.x }\nfn g(p: P) { p.x }');
    expect(found.functions.map(({ assumes }) => assumes)).toEqual([expect.stringContaining('`.x`'), undefined]);
    expect(renderAudit(found, ({ length }) => length)).toMatch(/^f assumes that no argument brings a map/m);
  });

  test.each([
    ['a call', 'fn top() { weak(1) }'],
    ['recursion', 'fn top() { a(3) } fn a(n) { if (n > 0) { b(n - 1) } else { 0 } } fn b(n) { a(n) + weak(n) }'],
    ['a function value', 'fn top() { MC_25.CALL(weak, 1) }'],
    ['a closure', 'fn top() { || weak(1) }'],
    ['a constant', 'const C = weak(1); fn top() { C }'],
    ['a contract', 'fn top(x) requires { weak(x) } { x }'],
    ["a field's refinement", 'type T = i64 requires { weak(self) }; struct S { t: array<T> } fn top(s: S) { s }'],
  ])('follows confidence through %s, into other files', async (_, source) => {
    const lib = '@confidence(0.85) fn weak(x) { x }\n@confidence(0.8) fn unused() { 1 }';
    const { functions, violations } = await audit(`import "lib.pcd"; ${source}`, 'min_confidence=0.9', {
      'lib.pcd': lib,
    });
    expect(functions[0]).toMatchObject({ name: 'top', effective_confidence: 0.85, limited_by: 'weak' });
    expect(functions.at(-1)).toMatchObject({ name: 'weak', file: 'lib.pcd', proof: 'imported' });
    expect(violations[0]).toMatchObject({ rule: 'min_confidence', function: 'top' });
  });

  test.each([
    ['min_confidence=0.9', '@confidence(0.9) fn f() { 1 }', true],
    ['min_confidence=0.9', '@confidence(0.89) fn f() { 1 }', false],
    ['reviewed=all', `${REVIEWED} fn f() { 1 }`, true],
    ['reviewed=all', `${REVIEWED} fn f() { 1 } PC c { OUTPUT f(); }`, false],
    ['reviewed=all', '@reviewed_by(agent: "coder") fn f() { 1 }', false],
    ['contracts=all_verified', PROVED, true],
    ['contracts=all_verified', 'fn f(n: i64) requires { n > 0 } { 1 / n }', true],
    ['contracts=all_verified', `${PROVED} fn g(n: i64) { 1 / n }`, false],
    ['contracts=all_verified', `${PROVED} fn g(h: function) { h() }`, false],
    ['contracts=all_verified', `${PROVED} fn g(n: i64) requires { n != n } { n }`, false],
    ['contracts=all_verified', 'fn f(x: i64) { x / 2 }', false],
    ['contracts=all_verified', 'fn f(x: i64) requires { x > 0 } { x }', false],
    ['min_confidence=0', 'fn f( {', false],
  ])('%s on %s passes: %s', async (rules, source, passes) => {
    expect((await audit(source, rules)).passed).toBe(passes);
  });
});

test.each([
  '',
  'reviewed',
  'reviewed=some',
  'contracts=any',
  'min_confidence=',
  'min_confidence=1.1',
  'min_confidence=-1',
  'trust=1',
  'reviewed=all,reviewed=all',
])('the policy "%s" is refused', (rules) => expect(parsePolicy(rules)).toEqual({ problem: expect.any(String) }));

test.each([
  [['a.pcd'], 0, /^function +author.*\nf +- +- +0\.85 +0\.85 +- +none\n$/],
  [['a.pcd', '--policy', 'min_confidence=0.8'], 0, /the policy is met/],
  [['a.pcd', '--policy', 'min_confidence=0.9', '--policy', 'reviewed=all'], 1, /under 0\.9\nreviewed: f has no/],
  [['a.pcd', '--json', '--policy', 'contracts=all_verified'], 1, /"passed":false.*no contract to verify/],
  [['a.pcd', '--policy', 'reviewd=all'], 2, /"reviewd" is no rule/],
  [['low.pcd'], 1, /E_TRUST/],
])('brikc audit %j exits %i', (args, exit, pattern) => {
  const cwd = scratch({ 'a.pcd': '@confidence(0.85) fn f() { 1 }', 'low.pcd': '@confidence(0.5) fn f() { 1 }' });
  const { status, stdout, stderr } = brikc(['audit', ...args], { cwd });
  expect([status, stdout + stderr]).toEqual([exit, expect.stringMatching(pattern)]);
});
