// Slow: it checks every module, and runs its tests on both engines.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyze } from '../../dist/compiler/compile.js';
import { PLATFORM } from '../../dist/host/node/platform.js';
import { runTests } from '../../dist/tools/testing/run-tests.js';
import { ENGINES } from '../../dist/vm/run.js';
import { ROOT } from '../support/cases.js';
import { brikc } from '../support/cli.js';
import { runSource } from '../support/run.js';
import { IMPORTS } from './agree.js';

const MODULES = readdirSync(join(ROOT, 'stdlib')).map((file) => `stdlib/${file}`);

const OPEN = ['stdlib/task.pcd'];

test.each(MODULES)('%s has no warning, and is certified unless it needs Extended monomers', (module) => {
  expect(JSON.parse(brikc(['check', '--json', module]).stdout)).toMatchObject({
    certified: !OPEN.includes(module),
    diagnostics: [],
  });
});

test('all modules can be imported together, and only the mock module offers a constant', () => {
  const content = MODULES.filter((module) => !module.includes('/_'))
    .map((module) => `import "${module}";`)
    .join('\n');
  const offers = [...analyze({ path: 'case.pcd', content }).program.entry.imported];
  expect(offers.filter(([, found]) => found.length > 1).map(([name]) => name)).toEqual([]);
  // A new constant would turn a name that a program binds in a pattern into a comparison.
  expect(offers.filter(([, [{ definition }]]) => definition.kind === 'const').map(([name]) => name)).toEqual([
    'HTTP_GET',
  ]);
});

const EXAMPLES = ['hello', 'word_counter', 'kv_store', 'json_tool', 'link_checker'].map(
  (name) => `examples/${name}.pcd`,
);

/** A private module may leave its tests to the public one that imports it. */
const TESTED = MODULES.filter((module) => !module.includes('/_') || /^test /m.test(readFileSync(join(ROOT, module))));

test.each([...TESTED, ...EXAMPLES])('the test blocks of %s pass on both engines', (file) => {
  const path = join(ROOT, file);
  for (const engine of ENGINES) {
    const options = { platform: PLATFORM, engine };
    const results = [...runTests({ path, content: readFileSync(path) }, options).results];
    expect(results).not.toEqual([]);
    expect(results.filter(({ status }) => status !== 'passed')).toEqual([]);
  }
});

test.each([
  'parse(stringify(map(range(0, n), |i| #{"😀": [i % 10, "a\\n"]})))',
  'parse(stringify(repeat("\\"😀", n)))',
  'replace(join(split(repeat("a😀,", n), ","), ";"), "a", "bc")',
  'lines(repeat("a\\r\\n", n))',
  'format(repeat("{} {{", n), range(0, n))',
  'normalize(repeat("a/b/../", n))',
  'format(repeat("{:>2} {:", n), range(0, n))',
  'words(repeat("ab ", n))',
  'unique(map(range(0, n), |i| (i, [#{"a": i / 2.0}])))',
  'group_by(range(0, n), |i| i % 2)',
  '[parse_int(repeat("0", n)), rfind(repeat("a", n), repeat("a", n / 2) + "b")]',
  '[is_match(repeat("a", n), "^(a|aa)*(a*)*b")]',
  'find_all(repeat("a", n), "a*b|a")',
  'captures("", repeat("(a|[[:b]c)", n / 10))',
  'parse_csv(to_csv(filled(n, ["é\\"", ""])))',
  'parse_url("http://a" + repeat(".b", n) + repeat("/é/..", n)).host',
  'percent_decode(percent_encode(from_base64(to_base64(repeat("é", n)))))',
  '[parse_duration(repeat("1.5s", n)), compare_versions("1.0.0-" + repeat("a.", n) + "a", "1.0.0")]',
  'stringify_pretty(filled(n, ["é"]), 2)',
  'flatten(map(range(0, n), |i| [i, i]))',
])('the steps of %s grow linearly', (expression) => {
  const [small, large] = [1000, 10_000].map((n) =>
    runSource(`${IMPORTS} PC growth { let n = ${n}; OUTPUT len(${expression}); }`),
  );
  expect([small.status, large.status]).toEqual([0, 0]);
  expect(large.steps).toBeLessThan(small.steps * 11);
});
