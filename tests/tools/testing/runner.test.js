import { describe, expect, test } from 'vitest';
import { PLATFORM } from '../../../dist/host/node/platform.js';
import { SANDBOX_LIMITS } from '../../../dist/host/embed/limits.js';
import { runTests } from '../../../dist/tools/testing/run-tests.js';
import { ENGINES } from '../../../dist/vm/run.js';
import { runSource } from '../../support/run.js';

const IMPORTS = ['test', 'io', 'array', 'fmt'].map((name) => `import "stdlib/${name}.pcd";`).join(' ');

/** The results, which both engines must agree on. */
function resultsOf(source, limits = {}) {
  const [first, second] = ENGINES.map((engine) => {
    const options = { platform: PLATFORM, engine, limits: { ...SANDBOX_LIMITS, ...limits } };
    const tested = runTests({ path: 'in/a.pcd', content: `${IMPORTS} ${source}` }, options);
    expect(tested.diagnostics?.map(({ message }) => message)).toBeUndefined();
    return [...tested.results];
  });
  if (!limits.milliseconds) expect(first).toEqual(second);
  return first;
}

const failureOf = (body, items = '', limits = {}) => resultsOf(`${items} test "t" { ${body} }`, limits)[0].failure;

describe('a test', () => {
  test('fails at its own line, with the calls and what it printed, and the next one still runs', () => {
    const results = resultsOf(`fn half(n) {
      return 1 / n; }
      test "first" { println("so far");
        half(0); }
      test "second" { assert(true); }`);
    expect(results).toMatchObject([
      { name: 'first', file: 'in/a.pcd', line: 3, status: 'failed', stdout: 'so far\n' },
      { name: 'second', status: 'passed', failure: null },
    ]);
    expect(results[0].failure).toMatchObject({ code: 'F_DIV_ZERO', file: 'in/a.pcd', line: 2, diff: null });
    expect(results[0].failure.stack.map(({ name, line }) => `${name}:${line}`)).toEqual(['half:2', 'the test:4']);
  });

  test.each(['OUTPUT 1;', 'leave();', 'MC_29.HALT(0);', 'fault_of(|| leave());'])('fails if %s ends it', (body) => {
    expect(failureOf(body, 'fn leave() { OUTPUT 0; }').message).toMatch(/ended the test before its end/);
  });

  test('has files of its own, and none of the disk', () => {
    const results = resultsOf(`test "a" { write_file("x", "1"); assert_eq(read_file("./x"), "1"); }
      test "b" { assert(!exists("x") && !exists("package.json")); assert_eq(fault_of(|| read_file("x")), "F_IO"); }`);
    expect(results.map(({ failure }) => failure)).toEqual([null, null]);
  });

  test('can open, append to and seek in its files', () => {
    const body = `write_bytes("f", [1, 2]); let f = MC_34.OPEN("f", 3); MC_33.WRITE(f, [3], 1);
      assert_eq(fault_of(|| MC_32.READ(f, 1)), "F_IO");
      let f = MC_34.OPEN("f", 2); MC_36.SEEK(f, 1, 2); MC_33.WRITE(f, [5], 1); MC_35.CLOSE(f);
      assert_eq(read_bytes("f"), [1, 2, 3, 0, 5]); assert_eq(MC_34.OPEN("g", 0), -1);
      write_bytes("f", [9]); assert_eq(read_bytes("f"), [9]);`;
    expect(failureOf(body)).toBeNull();
  });

  test('cannot run commands, and sees no variable of the process', () => {
    expect(failureOf('MC_60.EXEC("true");').code).toBe('F_DENIED');
    expect(failureOf('assert_eq(MC_63.ENV("PATH"), "");')).toBeNull();
  });

  test.each([
    'while true {}',
    'fault_of(fn() { while true {} });',
    'run_circuit(#{"inputs": #{"n": 1000000}});',
    'loop(1000) { run_circuit(#{"inputs": #{"n": 1000}}); }',
  ])('is stopped by its step limit: %s', (body) => {
    expect(failureOf(body, 'PC a(n) { loop(n) {} OUTPUT 0; }', { steps: 50_000 })).toMatchObject({
      code: 'F_LIMIT',
      message: 'the limit of 50000 steps is used up',
    });
  });

  test('is stopped by its time limit inside the circuit', () => {
    const limits = { steps: Infinity, milliseconds: 50 };
    expect(failureOf('run_circuit(#{});', 'PC a { while true {} }', limits).message).toMatch(/limit of 50 ms/);
  });
});

describe('run_circuit', () => {
  test('gives the circuit its inputs, arguments, variables and standard input', () => {
    const circuit = `struct P { x: f64 } PC a(p: P) { eprintln("e"); print("o");
      OUTPUT (p, args(), MC_63.ENV("V"), read_line()); }`;
    const body = `let run = run_circuit(#{"inputs": #{"p": #{"x": 1}}, "args": ["a"], "env": #{"V": "v"}, "stdin": "s"});
      assert_eq(run.output, (P { x: 1.0 }, ["a"], "v", "s"));
      assert_eq((run.stdout, run.stderr, run.status, run.fault), (f"o{run.output}\\n", "e\\n", 0, ""));`;
    expect(failureOf(body, circuit)).toBeNull();
  });

  test('reports an exit status and a fault', () => {
    const circuit = 'PC a(n: i64) requires { n < 9 } { println(1 / n); OUTPUT 2; }';
    const body = `let run = |n| run_circuit(#{"inputs": #{"n": n}});
      assert_eq((run(1).status, run(1).stdout), (2, "1\\n"));
      assert_eq((run(0).status, run(0).fault, run(9).fault), (3, "F_DIV_ZERO", "F_CONTRACT"));
      assert(contains(run(0).stderr, run(0).message));`;
    expect(failureOf(body, circuit)).toBeNull();
    expect(failureOf('output_of(#{"n": 0});', circuit).message).toMatch(/the circuit faulted\n.*F_DIV_ZERO/);
  });

  test("leaves the test's own values as they were", () => {
    const body = 'let xs = range(0, 50); assert_eq(output_of(#{"xs": xs})[0], 7); assert_eq(xs, range(0, 50));';
    expect(failureOf(body, 'PC a(xs) { let xs = set(xs, 0, 7); OUTPUT xs; }')).toBeNull();
  });

  test.each([
    ['#{"input": 1}', 'not "input"'],
    ['#{}', 'needs the input "n" (i64)'],
    ['#{"inputs": #{"n": 1, "m": 2}}', 'no input "m"'],
    ['#{"inputs": #{"n": "1"}}', 'must be i64'],
    ['#{"inputs": 1}', 'a map for "inputs"'],
    ['#{"args": "a"}', 'an array for "args"'],
    ['#{"stdin": 1}', 'a string for "stdin"'],
  ])('%s is a mistake of the test, which nothing hides', (given, message) => {
    const body = `try { fault_of(|| run_circuit(${given})); } catch {}`;
    expect(failureOf(body, 'PC a(n: i64) { OUTPUT n; }').message).toContain(message);
  });

  test('needs a circuit, and a test runner', () => {
    expect(failureOf('run_circuit(#{});').message).toMatch(/has a circuit to run/);
    expect(runSource(`${IMPORTS} PC a { OUTPUT output_of(#{}); }`).fault.code).toBe('F_DENIED');
  });
});

describe('the diff of assert_eq', () => {
  test.each([
    ['1, "1"', [{ at: '', left: ['1'], right: ['"1"'] }]],
    ['[1, 2, 3, 4], [1, 4]', [{ at: '[1]', left: ['2', '3'], right: [] }]],
    ['range(0, 99999), set(range(0, 99999), 7777, 0)', [{ at: '[7777]', left: ['7777'], right: ['0'] }]],
    ['[P { x: (1, 2) }], [P { x: (1, 3) }]', [{ at: '[0].x[1]', left: ['2'], right: ['3'] }]],
    ['"a\\nb\\nc", "a\\nb \\nc"', [{ at: 'line 2', left: ['"b\\n"'], right: ['"b \\n"'] }]],
    [
      'repeat("x", 999) + "a", repeat("x", 999)',
      [{ at: '', left: [`…${'x'.repeat(30)}a"`], right: [`…${'x'.repeat(30)}"`] }],
    ],
    [
      '#{"a": 1, "b": 2}, #{"b": 2, "c": 3}',
      [
        { at: '["a"]', left: ['1'], right: [] },
        { at: '["c"]', left: [], right: ['3'] },
      ],
    ],
  ])('%s', (operands, hunks) => {
    const { diff, message } = failureOf(`assert_eq(${operands});`, 'struct P { x }');
    expect(diff.hunks).toEqual(hunks);
    expect(message.length + diff.left.length).toBeLessThan(3000);
  });
});
