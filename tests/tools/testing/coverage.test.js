import { expect, test } from 'vitest';
import { PLATFORM } from '../../../dist/host/node/platform.js';
import { Coverage } from '../../../dist/tools/testing/coverage.js';
import { runTests } from '../../../dist/tools/testing/run-tests.js';
import { brikc, scratch } from '../../support/cli.js';

const POLICY = `fn limit() { 10 }
const LIMIT = limit();
fn unused() { 1 } // missed
fn kind(n: i64) -> string {
  match n {
    1 => "ALLOW",
    2 => "ASK: two", // missed
    3 => return "ASK: three",
    _ => { throw "odd"; } // missed
  }
}
PC policy(action: i64) {
  if action > LIMIT {
    OUTPUT "BLOCK: large";
  } else if action < 0 {
    OUTPUT "BLOCK: negative"; // missed
  }
  try { OUTPUT kind(action); } catch (problem) {
    OUTPUT f"BLOCK: {problem}"; // missed
  }
}
`;
const TESTS = `import "stdlib/test.pcd";
test "some" {
  assert_eq([output_of(#{"action": 1}), output_of(#{"action": 11})], ["ALLOW", "BLOCK: large"]);
  assert_eq(kind(3), "ASK: three");
}`;
const MISSED = POLICY.split('\n').flatMap((text, index) =>
  text.endsWith('// missed')
    ? { file: 'p.pcd', line: index + 1, column: text.search(/1|2|throw|OUTPUT/) + 1, text: text.trim() }
    : [],
);

test.each(['interp', 'jit'])('on %s, the rules that no test reached are listed', (engine) => {
  const coverage = new Coverage();
  const { results } = runTests({ path: 'p.pcd', content: POLICY + TESTS }, { platform: PLATFORM, engine, coverage });
  expect([...results]).toMatchObject([{ failure: null }]);
  expect(coverage.summary()).toEqual({ rules: 10, unreached: MISSED });
});

test('tests in several files add up', () => {
  const more = 'import "p.pcd"; test "more" { assert_eq(unused(), 1); }';
  const cwd = scratch({ 'p.pcd': POLICY, 'a.pcd': `import "p.pcd";\n${TESTS}`, 'b.pcd': more });
  const lines = MISSED.slice(1).map(({ line, column, text }) => `  p.pcd:${line}:${column}: ${text}\n`);
  expect(brikc(['test', '--coverage'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`The tests reach 6 of 10 rules. Not reached:\n${lines.join('')}`),
  });
});
