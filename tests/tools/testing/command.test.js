// Slow: it starts many processes.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../support/cases.js';
import { brikc, scratch } from '../../support/cli.js';

const FILES = {
  'a.pcd':
    'test "adds" { assert_eq(1 + 1, 2); }\ntest "lists" {\n  MC_58.WRITE("hi\\u{1b}");\n  assert_eq([1, 2], [1, 3]);\n}',
  'lib/b.pcd': 'test "adds too" { assert(true); }',
  'lib/unfinished.pcd': 'fn f( {',
};

test('reports every test below the folder, with the line and a diff', () => {
  expect(brikc(['test'], { cwd: scratch(FILES) })).toEqual({
    status: 1,
    stderr: '',
    stdout: `a.pcd
  ok    adds
  FAIL  lists
        a.pcd:4: assert_eq failed
        - left:  [1, 2]
        + right: [1, 3]
        at [1]:
        - 2
        + 3
        stdout:
          hi\uFFFD
lib/b.pcd
  ok    adds too

2 passed, 1 failed
`,
  });
});

test('--filter and --json', () => {
  const { status, stdout } = brikc(['test', '--filter', 'adds', '--json'], { cwd: scratch(FILES) });
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    ok: true,
    passed: 2,
    failed: 0,
    tests: [{ name: 'adds', file: 'a.pcd', line: 1, status: 'passed' }, { name: 'adds too' }],
  });
});

test('no test, or a file that does not compile, is a failure', () => {
  const cwd = scratch({ ...FILES, 'plain.pcd': 'PC a { OUTPUT 1; }', 'lib/c.pcd': 'test "t" { 1 + ; }' });
  const none = { status: 1, stdout: expect.stringContaining('no test found') };
  expect(brikc(['test', 'plain.pcd'], { cwd })).toMatchObject(none);
  expect(brikc(['test', 'a.pcd', '--filter', 'absent'], { cwd })).toMatchObject(none);
  expect(brikc(['test', 'lib'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('1 passed, 0 failed, 1 file did not compile'),
    stderr: expect.stringContaining('E_SYNTAX'),
  });
  expect(brikc(['test', 'absent.pcd'], { cwd }).status).toBe(2);
});

test('a file without a circuit runs the one that it imports, and their values are alike', () => {
  const cwd = scratch({
    'move.pcd': 'struct P { x: i64 } PC move(p: P) { OUTPUT P { x: p.x + 1 }; }',
    'tests/move.pcd': `import "stdlib/test.pcd"; import "../move.pcd" as tested; struct P { x: i64 }
      test "moves" {
        let own = P { x: 2 };
        let moved = output_of(#{"p": tested.P { x: 1 }});
        assert_eq((moved == own, moved), (false, tested.P { x: 2 }));
      }`,
  });
  expect(brikc(['test'], { cwd })).toMatchObject({ status: 0, stdout: expect.stringContaining('1 passed') });
});

test('the limits can be set', () => {
  const cwd = scratch({ 'a.pcd': 'test "spins" { while true {} }' });
  expect(brikc(['test', '--max-steps', '999'], { cwd }).stdout).toContain('the limit of 999 steps');
});

test('the tests in the library, the examples and the manual pass', () => {
  const blocks = ['testing', 'tutorial']
    .flatMap((page) => [...readFileSync(join(ROOT, 'docs', `${page}.md`), 'utf8').matchAll(/```pcd\n([^]*?)```/g)])
    .filter(([, code]) => !code.includes('//~'))
    .map(([, code], index) => [`${index}.pcd`, code]);
  const { stdout } = brikc(['test', '--json', 'stdlib', 'examples', scratch(Object.fromEntries(blocks))]);
  const { ok, tests, diagnostics } = JSON.parse(stdout);
  expect([diagnostics, tests.filter(({ failure }) => failure), ok]).toEqual([[], [], true]);
  expect(tests.some(({ file }) => /\/\d+\.pcd$/.test(file))).toBe(true);
});
