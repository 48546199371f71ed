import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { ENGINES, runExport } from '../../dist/vm/run.js';
import { ROOT } from '../support/cases.js';
import { brikc } from '../support/cli.js';
import { capturingHost, compileSource, runSource } from '../support/run.js';

const MODULES = readdirSync(join(ROOT, 'stdlib')).map((file) => `stdlib/${file}`);

test.each(MODULES)('%s is certified, without a warning', (module) => {
  expect(JSON.parse(brikc(['check', '--json', module]).stdout)).toMatchObject({ certified: true, diagnostics: [] });
});

const EXAMPLES = ['hello', 'word_counter', 'kv_store', 'json_tool'].map((name) => `examples/${name}.pcd`);

test.each([...MODULES, ...EXAMPLES])('the test blocks of %s pass on both engines', (file) => {
  const path = join(ROOT, file);
  const { bir } = compileSource(readFileSync(path, 'utf8'), { path, tests: true });
  for (const engine of ENGINES) {
    const blocks = [...loadBir(bir).exports].filter(([name]) => name.startsWith('test.'));
    expect(blocks).not.toEqual([]);
    for (const [name, block] of blocks) {
      const outcome = runExport(
        block,
        () => [],
        { host: capturingHost().host, engine },
        () => null,
      );
      expect(outcome, name).toMatchObject({ kind: 'output' });
    }
  }
});

test.each([
  'parse(stringify(map(range(0, n), |i| #{"😀": [i % 10, "a\\n"]})))',
  'parse(stringify(repeat("\\"😀", n)))',
  'replace(join(split(repeat("a😀,", n), ","), ";"), "a", "bc")',
  'lines(repeat("a\\r\\n", n))',
  'format(repeat("{} {{", n), range(0, n))',
  'normalize(repeat("a/b/../", n))',
  'flatten(map(range(0, n), |i| [i, i]))',
])('the steps of %s grow linearly', (expression) => {
  const imports = ['array', 'fmt', 'json', 'path', 'string'].map((name) => `import "stdlib/${name}.pcd";`).join('\n');
  const [small, large] = [1000, 10_000].map((n) =>
    runSource(`${imports} PC growth { let n = ${n}; OUTPUT len(${expression}); }`),
  );
  expect([small.status, large.status]).toEqual([0, 0]);
  expect(large.steps).toBeLessThan(small.steps * 11);
});
