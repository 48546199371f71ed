// Slow: it runs programs until they reach each limit.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Sandbox } from '../../../dist/host/embed/sandbox.js';
import { NODE_GAUGES } from '../../../dist/host/node/gauges.js';
import { PLATFORM } from '../../../dist/host/node/platform.js';
import { loadBir } from '../../../dist/vm/bir/load.js';
import { NO_LIMITS } from '../../../dist/vm/limits.js';
import { ENGINES, printOutput, runCircuit } from '../../../dist/vm/run.js';
import { faulted, programOf, valued } from '../embed/support.js';
import { BRIKC, brikc, scratch } from '../../support/cli.js';
import { RUNAWAYS } from './runaways.js';

const MEMORY = 6 * 2 ** 20;
const LIMITS = {
  steps: [{ steps: 50_000 }, 'the limit of 50000 steps'],
  milliseconds: [{ milliseconds: 40 }, 'the time limit of 40 ms'],
  memoryBytes: [{ memoryBytes: MEMORY }, 'the memory limit of 6 MB'],
  outputBytes: [{ outputBytes: 10_000 }, 'the output limit of 10000 bytes'],
  depth: [{}, 'nest'],
};

const CASES = Object.entries(RUNAWAYS).flatMap(([name, { source, limits }]) =>
  limits.map((limit) => [name, limit, source]),
);

test.each(CASES)('%s is stopped by %s on both engines', (_name, limit, source) => {
  const [given, message] = LIMITS[limit];
  const { circuit } = loadBir(programOf(source).bir);
  const steps = ENGINES.map((engine) => {
    const host = new Sandbox(PLATFORM);
    if (limit === 'memoryBytes') NODE_GAUGES.memoryInUse(true);
    const outcome = runCircuit(circuit, () => [], { host, engine, limits: { ...NO_LIMITS, ...given } }, printOutput);
    expect(outcome).toEqual(faulted('F_LIMIT', message));
    expect(host.written(1).length + host.written(2).length).toBeLessThanOrEqual(given.outputBytes ?? Infinity);
    expect(programOf('PC next { OUTPUT 6 * 7; }').run({}, { engine })).toEqual(valued(42));
    return outcome.steps;
  });
  if (limit === 'steps') expect(steps[0]).toBe(steps[1]);
});

describe.each(ENGINES)('at the edge on %s', (engine) => {
  test('a run may use all of its steps and output, and no more', () => {
    const program = programOf('PC a { loop(30000) { MC_58.WRITE("é"); } OUTPUT "done"; }');
    const { steps } = program.run({}, { engine });
    const run = (limits) => program.run({}, { engine, limits });
    expect(run({ steps, outputBytes: 60_000 })).toEqual(valued('done'));
    expect(run({ steps: steps - 1 })).toEqual(faulted('F_LIMIT', 'steps'));
    expect(run({ outputBytes: 59_999 })).toEqual(faulted('F_LIMIT', 'output'));
  });

  test('garbage does not count as memory', () => {
    const program = programOf('PC a { let n = 0; loop(100) { let n = n + len(MC_16.ALLOC(100000)); } OUTPUT n; }');
    expect(program.run({}, { engine, limits: { memoryBytes: MEMORY } })).toEqual(valued(10_000_000));
  });

  test('what goes to files is output too', () => {
    const folder = scratch();
    const options = { engine, allow: { write: [folder] }, limits: { outputBytes: 100 } };
    for (const write of [
      'MC_57.WRITE_FILE(path, "0123456789")',
      'MC_33.WRITE(MC_34.OPEN(path, 3), "0123456789", 10)',
    ]) {
      const program = programOf(`PC a(path) { loop(11) { ${write}; } OUTPUT ""; }`);
      expect(program.run({ path: join(folder, 'out') }, options)).toEqual(faulted('F_LIMIT', 'output'));
    }
  });
});

describe('brikc run', () => {
  const run = (source, ...flags) => brikc(['run', 'a.pcd', ...flags], { cwd: scratch({ 'a.pcd': source }) });
  const stopped = (text) => expect.objectContaining({ status: 3, stderr: expect.stringMatching(`F_LIMIT.*${text}`) });

  test('has limits in the sandbox, and none outside', () => {
    const source = 'PC a { loop(100000001) { } OUTPUT "done"; }';
    expect(run(source, '--sandbox', '--timeout', 'none')).toEqual(stopped('100000000 steps'));
    expect(run(source).stdout).toBe('done\n');
  });

  test.each([
    ['--max-steps', '1_000', 'a tree of calls', '1000 steps'],
    ['--max-memory', '8', 'a doubling string', '8 MB'],
    ['--max-output', '1e3', 'a flood of output', '1000 bytes'],
  ])('takes %s %s', (flag, value, name, message) => {
    expect(run(RUNAWAYS[name].source, flag, value)).toEqual(stopped(message));
  });

  test.each(['0', '5s'])('refuses the limit %s', (value) => {
    expect(run('PC a { OUTPUT 1; }', '--timeout', value)).toMatchObject({ status: 2, stdout: '' });
  });

  test('holds the message of a fault to the output limit', () => {
    const { stderr } = run('PC a { let s = "x"; loop(20) { let s = s + s; } throw s; }', '--max-output', '2000');
    expect(stderr).toMatch(/F_THROW: x{2000}…\n/);
  });

  test.each(['a.pcd', 'a.bir'])('refuses %s past 16 MiB', (name) => {
    const cwd = scratch({ [name]: Buffer.alloc(2 ** 24 + 1, ' ') });
    expect(brikc(['run', name], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('16 MiB') });
  });

  test('refuses a source that would be slow to compile', () => {
    const source = `PC a { let x = 1; ${`let x = [${'x,'.repeat(400)}];\n`.repeat(19_000)} OUTPUT 1; }`;
    expect(run(source)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('E_TOO_LARGE') });
  });

  // No source within the compiler's budgets is slow on every machine, so here it is reading an import that never ends.
  test('stops a compilation that outlasts its time', () => {
    const cwd = scratch({ 'a.pcd': 'import "b.pcd"; PC a { OUTPUT 1; }' });
    const loader = new URL('../../../dist/host/node/load-program.js', import.meta.url);
    const script = `const { loadProgram } = await import(${JSON.stringify(loader.href)});
      await loadProgram('a.pcd', { milliseconds: 100, read() { for (;;); } });`;
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
      cwd,
      encoding: 'utf8',
      timeout: 60_000,
    });
    expect({ status, stdout, stderr }).toEqual(stopped('while compiling'));
  });

  /** Standard input stays open and silent, and nobody reads standard output. */
  async function runIgnored(body) {
    const cwd = scratch({ 'a.pcd': `PC a { ${body} OUTPUT ""; }` });
    execFileSync('mkfifo', [join(cwd, 'fifo')]);
    const child = spawn(process.execPath, [BRIKC, 'run', 'a.pcd', '--timeout', '300'], { cwd, timeout: 60_000 });
    const [[status], stderr] = await Promise.all([once(child, 'exit'), child.stderr.toArray()]);
    return { status, stderr: stderr.join('') };
  }

  test
    .skipIf(process.platform === 'win32')
    .each([
      'MC_59.READ_LINE();',
      'MC_56.READ("fifo");',
      'MC_32.READ(MC_34.OPEN("fifo", 2), 1);',
      'try { MC_57.WRITE_FILE("fifo", "x"); } catch (e) { }',
      'MC_34.OPEN("fifo", 1);',
      'while true { MC_58.WRITE("0123456789"); }',
    ])('ends the wait in %s at the time limit', async (body) => {
    expect(await runIgnored(body)).toEqual(stopped('300 ms'));
  });

  test.skipIf(process.platform === 'win32')('still waits for the writer of a named pipe under a time limit', () => {
    const cwd = scratch({ 'a.pcd': 'PC a { OUTPUT MC_56.READ("fifo"); }' });
    execFileSync('mkfifo', [join(cwd, 'fifo')]);
    spawn('sh', ['-c', 'sleep 1; echo late > fifo'], { cwd, timeout: 60_000 });
    expect(brikc(['run', 'a.pcd', '--timeout', '50000'], { cwd }).stdout).toBe('late\n');
  });
});
