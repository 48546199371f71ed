import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { LoopSite } from '../../dist/vm/interpreter/bytecode.js';
import { NO_LIMITS } from '../../dist/vm/limits.js';
import { printOutput, runCircuit } from '../../dist/vm/run.js';
import { listCases } from '../support/cases.js';
import { scratch } from '../support/cli.js';
import { capturingHost, compileSource } from '../support/run.js';

const none = () => [];
const loopsOf = ({ fn }) => fn.shape.routine.references.filter((each) => each instanceof LoopSite);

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

/** Expects a run that gets hot at once, and hands its loops over after some rounds, to do what the interpreter does. */
function expectSameWhenHandedOver(load, rounds, { limits = NO_LIMITS, ...given } = {}) {
  const run = (options) =>
    observe((host) => runCircuit(load(), none, { host, limits, ...options }, printOutput), given);
  const alone = run({ engine: 'interp' });
  for (const coldRounds of rounds) expect(run({ coldSteps: 0, coldRounds })).toEqual(alone);
  return alone;
}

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

const LEAVING = {
  'a jump out of two loops':
    'let n = 0.5; loop(9) { loop(9) as j { let n = n * 2.0; if j == 4 { MC_28.JUMP(2); } } } OUTPUT n;',
  'an output from inside':
    'let xs = []; for c in "abcdef" { let xs = push(xs, c); if c == "e" { OUTPUT (xs, 1.5); } } OUTPUT xs;',
  'a fault that is caught outside':
    'let x = 0.5; let xs = []; try { loop(9) as i { let x = x + 1.0; let xs = push(xs, 8 / (5 - i)); } } catch (_e) { } OUTPUT (x, xs);',
  'a fault that is not': 'let n = 0;\nwhile true {\nlet n = n + 1;\nlet _q = 1 / (5 - n);\n}\nOUTPUT n;',
  'a version that it keeps':
    'let xs = MC_16.ALLOC(40); let old = xs; loop(3) as r { loop(9) as i { let xs = set(xs, i, r); if i == 6 { let old = xs; } } let xs = set(xs, 0, 7); } OUTPUT (old, xs);',
};

describe('a run that changes engines', () => {
  test('does nothing twice', () => {
    const alone = expectSameWhenHandedOver(circuitOf(BUSY), [0, 1, 2], { stdin: 'one\ntwo\n' });
    expect(alone).toMatchObject({ stderr: 'ABC', files: [['log.txt', '012']] });
  });

  test('meets the limit on steps at the same place', () => {
    for (let steps = 1; steps < 150; steps += 7) {
      const alone = expectSameWhenHandedOver(circuitOf(BUSY), [0, 1], { limits: { ...NO_LIMITS, steps } });
      expect(alone.ending).toContain(`the limit of ${steps} steps is used up`);
    }
  });

  test.each(Object.entries(LEAVING))('leaves a loop with %s', (_, body) => {
    expectSameWhenHandedOver(circuitOf(`PC p { ${body} }`), [0, 1, 2, 3, 4, 10]);
  });

  test.each(listCases(['accepted', 'faults']).filter(({ source }) => !source.includes('MC_53')))(
    'is like any other: $name',
    ({ source, path, args, stdin }) => void expectSameWhenHandedOver(circuitOf(source, path), [1], { args, stdin }),
  );

  test.each([
    ['counts the time before', { reading: 60, translating: 0 }, 'fault'],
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
    expect(
      runCircuit(circuitOf(source)(), none, { ...options, supervise: slowly, coldSteps: 100 }, printOutput).kind,
    ).toBe(kind);
  });
});

describe('translation', () => {
  const run = (circuit, options) =>
    runCircuit(circuit, none, { host: capturingHost().host, ...options }, (value) => value).value;

  test('comes once, when the runs together have used up the budget', () => {
    const [circuit, supervise] = [circuitOf(COUNTING)(), vi.fn(translating)];
    const after = [1, 2, 3, 4].map(() => [run(circuit, { supervise, coldSteps: 250 }), supervise.mock.calls.length]);
    expect(after).toEqual([0, 0, 0, 1].map((count) => [4950, count]));
    expect(circuit.fn.shape.entry).not.toBeNull();
  });

  test('takes over a loop that is under way', () => {
    const circuit = circuitOf(COUNTING.replace('100', '100000'))();
    expect(run(circuit)).toBe(4999950000);
    expect(loopsOf(circuit).map(({ entry }) => typeof entry)).toEqual(['function']);
  });

  test('leaves only what may wait to the interpreter', () => {
    const source = `extern fn ask() -> i64;
      fn pure(n) { n + 1 }
      fn asking() { ask() }
      PC p { let n = 0; loop(100) { loop(100) { let n = pure(n); } if n < 0 { let n = asking(); } } OUTPUT n; }`;
    const circuit = circuitOf(source)();
    expect(run(circuit)).toBe(10000);
    const translated = circuit.fn.program.functions.filter(({ shape }) => shape.direct !== null);
    expect(translated.map(({ name }) => name)).toEqual(['pure']);
    expect(loopsOf(circuit).map(({ entry }) => entry !== null)).toEqual([true, false]);
  });

  test('is left out for good if it was stopped', () => {
    const [circuit, supervise] = [circuitOf(COUNTING)(), vi.fn(() => false)];
    const options = { supervise, coldSteps: 0 };
    expect([run(circuit, options), run(circuit, options), supervise.mock.calls.length]).toEqual([4950, 4950, 1]);
    expect(circuit.fn.shape.entry).toBeNull();
  });

  test('does not wait if the JIT is asked for', () => {
    const circuit = circuitOf(COUNTING)();
    expect(run(circuit, { engine: 'jit' })).toBe(4950);
    expect(circuit.fn.shape.entry).not.toBeNull();
  });
});

test('a loop gets hot although its steps run out inside an operation', () => {
  const circuit = circuitOf('PC p { let n = 0; loop(200) { let n = n + len(MC_16.ALLOC(8000)); } OUTPUT n; }')();
  const { host, written } = capturingHost();
  runCircuit(circuit, none, { host, limits: NO_LIMITS }, printOutput);
  expect(written(1)).toBe('1600000\n');
  expect(loopsOf(circuit).map(({ entry }) => typeof entry)).toEqual(['function']);
});
