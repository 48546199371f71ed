import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { NO_LIMITS } from '../../dist/vm/limits.js';
import { printOutput, runCircuit } from '../../dist/vm/run.js';
import { Trial } from '../../dist/vm/trial.js';
import { listCases } from '../support/cases.js';
import { scratch } from '../support/cli.js';
import { capturingHost, compileSource } from '../support/run.js';

const none = () => [];

function translating(translate) {
  translate();
  return true;
}

function circuitOf(source, path) {
  const { bir, errors } = compileSource(source, { path });
  expect(errors).toEqual([]);
  return () => loadBir(bir).circuit;
}

/** All that a run in a new folder does: its outcome, its calls of the world in order, and the files that it leaves. */
function observe(run, given = {}) {
  const { host, written } = capturingHost(given);
  const calls = [];
  const noted = Object.entries(host.world).map(([name, method]) => [
    name,
    (...args) => (calls.push(name), method(...args)),
  ]);
  const [before, folder] = [process.cwd(), scratch()];
  process.chdir(folder);
  try {
    const { fault, ...outcome } = run({ ...host, world: Object.fromEntries(noted) });
    const files = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]);
    const ending = [outcome.kind, outcome.status, outcome.steps, fault?.code, fault?.message, fault?.stack];
    return { ending, stdout: written(1), stderr: written(2), calls, files };
  } finally {
    process.chdir(before);
  }
}

/** Expects a trial that ends after each of `cuts(steps)` to do just what the interpreter alone does. */
function expectSameWhenCut(load, cuts, { limits = NO_LIMITS, ...given } = {}) {
  const alone = observe((host) => runCircuit(load(), none, { host, limits, engine: 'interp' }, printOutput), given);
  for (const steps of cuts(alone.ending[2])) {
    const trial = new Trial(load(), translating, steps);
    expect(observe((host) => trial.run(none, { host, limits }, printOutput), given)).toEqual(alone);
  }
  return alone;
}

const everyStep = (steps) => Array.from({ length: steps + 2 }, (_, at) => at);

const BUSY = `PC busy {
  MC_58.WRITE(f"got {MC_59.READ_LINE()}\\n");
  let fd = MC_34.OPEN("log.txt", 3);
  loop(3) as i {
    MC_33.WRITE(fd, [48 + i], 1);
    MC_33.WRITE(2, [65 + i], 1);
    try { MC_56.READ("missing.txt"); } catch (e) { MC_58.WRITE(e); }
  }
  OUTPUT MC_59.READ_LINE() + MC_56.READ("log.txt");
}`;

const COUNTING = 'PC counting { let n = 0; loop(100) as i { let n = n + i; } OUTPUT n; }';

describe('a run that starts again', () => {
  test('does nothing twice, whatever step its trial ends at', () => {
    const alone = expectSameWhenCut(circuitOf(BUSY), everyStep, { stdin: 'one\ntwo\n' });
    expect(alone).toMatchObject({ stderr: 'ABC', files: [['log.txt', '012']] });
  });

  test('meets the limit on steps at the same place', () => {
    const limits = { ...NO_LIMITS, steps: 60 };
    const alone = expectSameWhenCut(circuitOf(BUSY), everyStep, { stdin: 'one\n', limits });
    expect(alone.ending).toContain('the limit of 60 steps is used up');
  });

  test.each(listCases(['accepted', 'faults']).filter(({ source }) => !source.includes('MC_53')))(
    'is like any other: $name',
    ({ source, path, args, stdin }) => {
      const cuts = (steps) => [steps >> 1, steps - 1].filter((cut) => cut >= 0 && cut < 250_000);
      expectSameWhenCut(circuitOf(source, path), cuts, { args, stdin });
    },
  );

  test.each([
    ['counts the time of its trial', { reading: 60, translating: 0 }, 'fault'],
    ['does not count the time to translate', { reading: 30, translating: 500 }, 'output'],
  ])('%s', (_, takes, kind) => {
    let clock = 0;
    const { host } = capturingHost();
    const world = { ...host.world, env: () => ((clock += takes.reading), 'x') };
    const source = 'PC slow { MC_63.ENV("A"); loop(500) { } MC_63.ENV("B"); MC_63.ENV("C"); OUTPUT "done"; }';
    const slowly = (translate) => ((clock += takes.translating), translating(translate));
    const options = {
      host: { ...host, world, gauges: { ...host.gauges, now: () => clock } },
      limits: { ...NO_LIMITS, milliseconds: 100 },
    };
    expect(new Trial(circuitOf(source)(), slowly, 100).run(none, options, printOutput).kind).toBe(kind);
  });
});

describe('translation', () => {
  const run = (trial, options) => trial.run(none, { host: capturingHost().host, ...options }, (value) => value).value;

  test('comes once, when the runs together have outlasted the trial', () => {
    const [circuit, supervise] = [circuitOf(COUNTING)(), vi.fn(translating)];
    const trial = new Trial(circuit, supervise, 250);
    const after = [1, 2, 3, 4].map(() => [run(trial), supervise.mock.calls.length]);
    expect(after).toEqual([0, 0, 1, 1].map((count) => [4950, count]));
    expect(circuit.fn.shape.entry).not.toBeNull();
  });

  test('is left out for good if it was stopped', () => {
    const [circuit, supervise] = [circuitOf(COUNTING)(), vi.fn(() => false)];
    const trial = new Trial(circuit, supervise, 10);
    expect([run(trial), run(trial), supervise.mock.calls.length]).toEqual([4950, 4950, 1]);
    expect(circuit.fn.shape.entry).toBeNull();
  });

  test('does not wait if the JIT is asked for', () => {
    const circuit = circuitOf(COUNTING)();
    expect(run(new Trial(circuit, translating), { engine: 'jit' })).toBe(4950);
    expect(circuit.fn.shape.entry).not.toBeNull();
  });
});
