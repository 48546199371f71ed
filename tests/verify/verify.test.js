// Slow: it waits for the solver.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { describe, expect, test } from 'vitest';
import { SolverProcess } from '../../dist/verify/node/solver-process.js';
import { verify } from '../../dist/verify/node/verify.js';
import { readFiles } from '../../dist/host/embed/compile.js';
import { annotateSource } from '../../dist/verify/annotate.js';
import { renderReport } from '../../dist/verify/render.js';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';
import { obligationsOf, platform, sharedTools, verifyText } from './support.js';

const tools = sharedTools();
const SLOW = 120_000;

const TRUE_CLAIM = 'fn f(x: i64) ensures { result >= 0 } { if (x < 0) { -x } else { x } }';
const CUBES = `fn f(x: i64, y: i64, z: i64) requires { x > 0 && y > 0 && z > 0 && x + y + z < 2000000 } {
    assert(x * x * x + y * y * y != z * z * z);
}`;

const statuses = (report) => obligationsOf(report).map(({ kind, line, status }) => `${line} ${kind} ${status}`);

describe('obligations', { timeout: SLOW }, () => {
  test('each belongs to its own function, whatever the first one takes', async () => {
    const report = await verifyText(
      tools,
      `domain Percent: Range [0, 100];
      fn capped(fee: i64, cap: Percent) ensures { result <= 100 } { if (fee > cap) { cap } else { fee } }
      fn count(xs: array<i64>) { len(xs) }
      PC capped_fee(fee: i64) { OUTPUT capped(fee, count([fee]) + fee); }`,
    );
    expect(report.functions.map(({ name, status }) => [name, status])).toEqual([
      ['capped', 'proved'],
      ['count', 'proved'],
      ['capped_fee', 'refuted'],
    ]);
    expect(statuses(report)).toEqual(['2 ensures proved', '4 refinement refuted']);
  });

  test('saturation is one only on request, and does not excuse what follows', async () => {
    const source = 'fn f(x: i64) ensures { result > x } {\n x + 1 }\nfn g(x: i64) requires { x < 9 } { x + 1 }';
    expect(statuses(await verifyText(tools, source))).toEqual(['1 ensures refuted']);
    const report = await verifyText(tools, source, { overflow: true });
    expect(statuses(report)).toEqual(['1 ensures refuted', '2 overflow refuted', '3 overflow proved']);
    expect(obligationsOf(report)[1].counterexample).toMatchObject({
      inputs: { x: '9223372036854775807' },
      fault: { code: null, line: 2 },
    });
  });

  test('saturation inside the library is found at the call', async () => {
    const report = await verifyText(tools, 'import "stdlib/math.pcd";\nfn f(x: i64) { abs(x) }', { overflow: true });
    expect(obligationsOf(report)).toMatchObject([
      { kind: 'call', counterexample: { inputs: { x: '-9223372036854775808' } } },
    ]);
  });

  test('an imported contract is used only if it is proved', async () => {
    const read = readFiles({
      'lib.pcd': 'fn good(x: i64) ensures { result > 0 } { 1 + x * 0 }\nfn bad(x: i64) ensures { result > 0 } { x }',
    });
    const report = await verifyText(
      tools,
      'import "lib.pcd";\nfn f(x: i64) { 1 / good(x) }\nfn g(x: i64) { 1 / bad(x) }',
      { read },
    );
    expect(statuses(report)).toEqual(['2 division proved', '3 call refuted', '3 division unknown']);
  });

  test('a counterexample has what the run read', async () => {
    const report = await verifyText(
      tools,
      `import "stdlib/io.pcd";
      PC c { assert(read_line() != "x" || MC_63.ENV("MODE") != "y" || get(args(), 1, "") != "z"); OUTPUT 1; }`,
    );
    expect(obligationsOf(report)[0].counterexample).toMatchObject({
      stdin: 'x\n',
      env: { MODE: 'y' },
      args: [expect.any(String), 'z'],
    });
    expect(renderReport(report, false)).toContain('standard input: "x\\n"');
  });

  test('a circuit that reads nothing is settled by its one run', async () => {
    const circuit = (limit) =>
      `PC c { let s = 0; loop(5000) as i { let s = (s * 31 + i) % 1009; }\n assert(s < ${limit}); OUTPUT s; }`;
    const unasked = { solver: () => Promise.resolve({ verdict: 'unknown', reason: 'no solver' }), platform };
    expect((await verifyText(unasked, circuit(1009))).status).toBe('proved');
    expect((await verifyText(unasked, circuit(0))).status).toBe('refuted');
  });

  test('helpers of tests are left out', async () => {
    const report = await verifyText(
      tools,
      'import "stdlib/test.pcd"; fn _run() { output_of(#{}) } fn _half(n: i64) { n / 2 }',
    );
    expect(report.functions.map(({ name }) => name)).toEqual(['_half']);
  });

  test('a function that is too large is unknown', async () => {
    const report = await verifyText(
      tools,
      `fn f(x: i64) {\n${'let x = if (x > 7) { x - 1 } else { x };'.repeat(9000)}\n1 / (x % 2 + 2) }`,
    );
    expect(report.status).toBe('unknown');
    expect(obligationsOf(report)[0].reason).toContain('too large');
  });
});

describe('trouble in the solver is never a proof', { timeout: SLOW }, () => {
  const reasonWith = async (script) => {
    const solver = new SolverProcess(undefined, join(scratch({ 'solver.js': script }), 'solver.js'));
    const report = await verifyText({ solver: solver.solve, platform }, TRUE_CLAIM).finally(() => solver.close());
    expect(report.status).toBe('unknown');
    return obligationsOf(report)[0].reason;
  };
  const onQuestion = (action) => `console.log('"ready"'); process.stdin.on('data', () => { ${action} });`;

  test.each([
    ['a crash at the start', 'throw new Error("no")'],
    ['a crash at a question', onQuestion('process.exit(0)')],
    ['an answer that is none', onQuestion('console.log("unsat")')],
  ])('%s', async (_, script) => expect(await reasonWith(script)).toBe('the solver crashed'));

  test('a model that does not replay', async () => {
    expect(await reasonWith(onQuestion('console.log(JSON.stringify({ verdict: "sat", values: "()" }))'))).toContain(
      'does not fault on the VM',
    );
  });

  test('a solver that hangs', async () => {
    const solver = new SolverProcess(undefined, join(scratch({ 'solver.js': onQuestion('') }), 'solver.js'));
    expect(await solver.solve({ script: '', wishes: [], wanted: [], milliseconds: 1 })).toEqual({
      verdict: 'unknown',
      reason: 'the solver ran out of time',
    });
  });

  test('an error before the verdict', async () => {
    const answer = await tools.solver({
      script: '(assert nonsense)(assert false)',
      wishes: [],
      wanted: [],
      milliseconds: 10_000,
    });
    expect(answer).toMatchObject({ verdict: 'unknown', reason: expect.stringContaining('the solver failed') });
  });

  test('a time-out', async () => {
    expect(obligationsOf(await verifyText(tools, CUBES, { timeout: 200 }))).toMatchObject([
      { status: 'unknown', reason: 'the solver ran out of time' },
    ]);
  });
});

describe('embedding', { timeout: SLOW }, () => {
  test('a signal stops the solver', async () => {
    const work = verify({ path: 'a.pcd', content: CUBES }, { timeout: 3_600_000, signal: AbortSignal.timeout(1500) });
    await expect(work).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  test('it works on a worker thread', async () => {
    const module = pathToFileURL(join(ROOT, 'dist/verify/node/verify.js')).href;
    const worker = new Worker(
      `const { parentPort, workerData: { module, content } } = require('node:worker_threads');
      import(module).then(({ verify }) => verify({ path: 'a.pcd', content })).then(({ status }) => parentPort.postMessage(status));`,
      { eval: true, workerData: { module, content: TRUE_CLAIM } },
    );
    expect(await new Promise((resolve, reject) => worker.on('message', resolve).on('error', reject))).toBe('proved');
  });
});

test('proposed clauses close what was refuted', { timeout: SLOW }, async () => {
  const content = `fn share(a, b) { a / b }
    fn at(xs: array<i64>, i: i64) { xs[i] }
    fn positive(n: i64) requires { n > 0 } { n }
    fn gap(a: i64, b: i64) { positive(a - b) }
    fn withdraw(balance: i64, n: i64) ensures { result >= 0 && result <= balance } { balance - n }
    fn hopeless(x: i64) ensures { result != x } { x }`;
  const { proposals, open, source } = await annotateSource({ path: 'a.pcd', content }, tools);
  expect(Object.fromEntries(proposals.map((each) => [each.function, each.requires.toSorted()]))).toEqual({
    share: ['b != 0'],
    at: ['i >= 0 && i < len(xs)'],
    gap: ['(a - b) > 0'],
    withdraw: ['n <= balance', 'n >= 0'],
  });
  expect(open).toMatchObject([{ function: 'hopeless', kind: 'ensures' }]);
  const after = await verifyText(tools, source);
  expect(after.functions.filter(({ status }) => status !== 'proved').map(({ name }) => name)).toEqual(['hopeless']);
});

describe('the command', { timeout: SLOW }, () => {
  test('proves the showpiece, as the manual shows it', () => {
    const { status, stdout } = brikc(['verify', 'examples/policy_proved.pcd']);
    expect(status).toBe(0);
    expect(readFileSync(join(ROOT, 'docs/verify.md'), 'utf8')).toContain(stdout);
  });

  test('gives an action that slips through the faulty policy', () => {
    const { status, stdout } = brikc(['verify', '--json', 'examples/policy_faulty.pcd']);
    expect(status).toBe(1);
    const { inputs } = JSON.parse(stdout).functions.at(-1).obligations[0].counterexample;
    const settings = Object.entries(inputs).flatMap(([name, value]) => ['--input', `${name}=${JSON.parse(value)}`]);
    expect(brikc(['run', 'examples/policy_faulty.pcd', ...settings])).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('F_CONTRACT'),
    });
    expect(brikc(['run', 'examples/policy_proved.pcd', ...settings]).stdout).toBe('BLOCK\n');
  });

  test.each([
    [['plain.pcd'], 0, 'nothing to prove'],
    [['broken.pcd'], 1, 'E_SYNTAX'],
    [['broken.pcd', '--json'], 1, '"status":"error"'],
    [['missing.pcd'], 2, 'cannot read missing.pcd'],
    [['plain.bir'], 2, 'needs the PCD source'],
    [['plain.pcd', '--timeout', 'soon'], 2, 'milliseconds'],
  ])('%j exits %i', (args, exit, text) => {
    const cwd = scratch({ 'plain.pcd': 'PC a { OUTPUT 1; }', 'broken.pcd': 'PC a {', 'plain.bir': 'bir 1\nend bir\n' });
    const { status, stdout, stderr } = brikc(['verify', ...args], { cwd });
    expect([status, stdout + stderr]).toEqual([exit, expect.stringContaining(text)]);
  });
});

test('a missing annotation is the reason even if the time ran out as well', { timeout: 180_000 }, async () => {
  const process = new SolverProcess();
  // Only questions whose model would be shown are late; those about the annotation are not among them.
  const solver = (question) =>
    question.wishes.length > 0
      ? Promise.resolve({ verdict: 'unknown', reason: 'the solver ran out of time' })
      : process.solve(question);
  const larger = 'fn f(a, b) requires { b > 0 } ensures { result >= b } { if (a < b) { b } else { a } }';
  const report = await verifyText({ solver, platform }, larger).finally(() => process.close());
  expect(obligationsOf(report)).toMatchObject([{ status: 'unknown', reason: expect.stringContaining('`a: i64`') }]);
});
