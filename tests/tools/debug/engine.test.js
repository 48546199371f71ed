// Slow: it runs every program of tests/programs, forwards and backwards.
import { expect, test } from 'vitest';
import { readImport } from '../../../dist/host/node/sources.js';
import { endingOf } from '../../../dist/tools/debug/ending.js';
import { Engine, Quit } from '../../../dist/tools/debug/engine.js';
import { Subject } from '../../../dist/tools/debug/subject.js';
import { NO_LIMITS } from '../../../dist/vm/limits.js';
import { printOutput, runCircuit } from '../../../dist/vm/run.js';
import { listCases } from '../../support/cases.js';
import { scratch } from '../../support/cli.js';
import { seeds } from '../../support/effort.js';
import { generate } from '../../support/generate.js';
import { capturingHost, compileSource, runBir } from '../../support/run.js';

const move = (name) => ({ kind: 'move', id: 1, move: name });
const ask = (name, ...args) => ({ kind: 'question', id: 1, name, args });

/** Debugs in this thread. `script` yields requests and gets their answers. Gives what `runBir` would. */
function debug(source, script, { path = 'main.pcd', limits, ...world } = {}) {
  const subject = new Subject({ path, content: source }, { read: readImport }, (id) => !id.startsWith('stdlib/'));
  const requests = script();
  let answer;
  const link = {
    send: (message) => (answer = message.kind === 'answer' ? message.result : { refused: message.message }),
    take: () => requests.next(answer).value ?? { kind: 'quit' },
    poll: () => undefined,
    isInterrupted: () => false,
  };
  const { host, written } = capturingHost(world);
  const engine = new Engine(subject, link, () => [], { ...NO_LIMITS, ...limits });
  const before = process.cwd();
  process.chdir(scratch());
  let outcome;
  try {
    engine.open();
    outcome = runCircuit(subject.circuit, () => [], engine.attach(host), printOutput);
    engine.finish(endingOf(outcome));
  } catch (thrown) {
    if (!(thrown instanceof Quit)) throw thrown;
  } finally {
    process.chdir(before);
  }
  return {
    stdout: written(1),
    stderr: written(2),
    steps: outcome?.steps,
    status: outcome && endingOf(outcome).status,
    fault: outcome?.fault,
  };
}

function* variables(frame = 0) {
  const all = {};
  for (const scope of yield ask('scopes', frame))
    if (scope.name !== 'Constants')
      for (const { name, value } of yield ask('children', scope.reference)) all[name] = value;
  return all;
}

function* seen(name) {
  const { frames, reason } = yield move(name);
  return { frames, isOver: reason === 'end' || reason === 'fault', variables: yield* variables() };
}

function* valueOf(text, frame = 0) {
  const { value, refused } = yield ask('evaluate', text, frame);
  return value ?? refused;
}

function* runTo(at, condition) {
  const { id } = yield ask('addBreakpoint', { at, condition });
  const stop = yield move('continue');
  yield ask('removeBreakpoint', id);
  return stop;
}

/** Goes forwards, back through the same states, to the end, and through the whole run once more. */
function* wander() {
  const states = [];
  while (states.length < 12 && !states.at(-1)?.isOver) states.push(yield* seen('step'));
  for (const state of states.slice(-4, -1).reverse()) expect(yield* seen('reverse-step')).toEqual(state);
  yield ask('evaluate', `to_string([${Object.keys(yield* variables()).join(', ')}])`, 0);
  const end = yield* seen('continue');
  yield move('back');
  expect(yield* seen('continue')).toEqual(end);
}

function expectSameAsRun(source, options) {
  const { bir } = compileSource(source, { path: options.path });
  const { fault, ...expected } = runBir(bir, { ...options, engine: 'interp', cwd: scratch() });
  const { fault: found, ...result } = debug(source, wander, options);
  expect(result).toEqual(expected);
  expect([found?.code, found?.message, found?.stack]).toEqual([fault?.code, fault?.message, fault?.stack]);
}

for (const { name, source, path, args, stdin } of listCases(['accepted', 'faults']))
  test(`as run does: ${name}`, () => expectSameAsRun(source, { path, args, stdin, limits: { steps: 200_000 } }));

test('as run does: generated programs', () => {
  for (const seed of seeds(15)) {
    const source = generate(seed);
    if (compileSource(source).bir !== null) expectSameAsRun(source, { limits: { steps: 50_000 } });
  }
});

const SCOPES = `const LIMIT = 10;
struct Point { x: i64, y: i64 = 7 }
enum Shape { Dot, Box(i64, i64) }
fn area(s) {
    match s {
        Shape::Dot => 0,
        Shape::Box(w, h) => w * h,
    }
}
fn noisy(n) {
    if n > 0 { MC_58.WRITE("noise"); }
    n
}
PC main {
    let x = "outer";
    let shape = Shape::Box(2, 3);
    let xs = [1];
    for x in [10, 20] {
        let xs = push(xs, x + area(shape));
    }
    let add = |k| {
        let sum = k + len(xs);
        noisy(sum)
    };
    let p = Point { x: add(-3) };
    OUTPUT (x, xs, p);
}`;

test('a name means what it means on that line', () => {
  debug(SCOPES, function* () {
    yield* runTo(19, 'x == 20');
    expect(yield* variables()).toEqual({ x: '20', shape: 'Shape::Box(2, 3)', xs: '[1, 16]' });
    yield move('step');
    yield move('step');
    expect(yield* variables()).toEqual({ s: 'Shape::Box(2, 3)', w: '2', h: '3' });
    expect(yield* valueOf('x', 1)).toBe('20');
    expect(yield* valueOf('x')).toBe('unknown name `x`');
    expect(yield move('out')).toMatchObject({ detail: 'area returned 6', frames: [{ line: 21 }] });
    expect(yield* valueOf('x')).toBe('"outer"');
    expect(yield* valueOf('p')).toBe('`p` has no value yet');
    yield* runTo(23);
    expect((yield ask('scopes', 0)).map(({ name }) => name)).toEqual(['Locals', 'Captured', 'Constants']);
    expect(yield* variables()).toEqual({ k: '-3', sum: '0', xs: '[1, 16, 26]' });
  });
  expect.assertions(9);
});

test('an expression may be anything pure, and leaves no trace', () => {
  const answers = [];
  const result = debug(SCOPES, function* () {
    yield* runTo(26);
    for (const text of [
      'area(shape) + area(Shape::Box(LIMIT, 2))',
      'p == Point { x: 0 }',
      '{ let xs = set(xs, 0, 99); xs }',
      'noisy(0)',
      'noisy(1)',
      'add(1)',
      'MC_53.RAND(5)',
      '{ OUTPUT 1; 2 }',
      'xs[9]',
      'let y = 1;',
      'xs +',
    ])
      answers.push(yield* valueOf(text));
    yield move('continue');
  });
  const effect = (name) => `fault F_DENIED: ${name} has an effect, and the debugger evaluates only pure expressions`;
  expect(answers).toEqual([
    '26',
    'true',
    '[99, 16, 26]',
    '0',
    effect('MC_58.WRITE'),
    effect('MC_58.WRITE'),
    effect('MC_53.RAND'),
    effect('OUTPUT'),
    'fault F_INDEX: index 9 is outside the array of length 3',
    'this is no expression: let y = 1;',
    'the expression is incomplete: xs +',
  ]);
  expect(result).toEqual(runBir(compileSource(SCOPES).bir));
});

test('each line stops once, and a loop in each round', () => {
  const source = `fn sign(n) {
    if n < 0 { -1 }
    else if n == 0 { 0 }
    else { 1 }
}
PC main {
    let i = 0; let j = 0;
    while i < 2 {
        let i = i + 1;
    }
    loop(2) { let j = j + 1; }
    loop(5) {
        break;
    }
    OUTPUT sign(j) + sign(-1);
}`;
  const lines = (name) => {
    const found = [];
    debug(source, function* () {
      if (name === 'back') yield move('continue');
      for (let stop; (stop = yield move(name)).reason !== 'end' && found.length < 30;) {
        if (stop.reason === 'start' && found.length > 0) return;
        found.push(stop.frames[0].line);
      }
    });
    return found;
  };
  const own = [7, 8, 9, 8, 9, 8, 11, 11, 11, 12, 13, 15];
  expect(lines('next')).toEqual(own);
  expect(lines('back')).toEqual(own.toReversed());
  expect(lines('step')).toEqual([...own, 2, 3, 4, 2]);
});

test('a condition that fails stops the run and says why, and one that is wrong is refused', () => {
  debug(SCOPES, function* () {
    expect(yield ask('addBreakpoint', { at: 19, condition: 'y > 1' })).toEqual({ refused: 'unknown name `y`' });
    expect(yield ask('addBreakpoint', { at: 99 })).toEqual({ refused: 'main.pcd has nothing to run from line 99' });
    expect(yield* runTo(19, 'xs[x] > 0')).toMatchObject({ detail: expect.stringContaining('failed: fault F_INDEX') });
    expect(yield* runTo(19, 'x')).toMatchObject({ detail: 'its condition failed: it gives i64, not bool' });
    expect(yield* runTo('noisy')).toMatchObject({ frames: [{ name: 'noisy', line: 11 }, { line: 23 }, { line: 25 }] });
  });
  expect.assertions(5);
});

test('a fault is shown in the calls that it leaves, caught or not, and in its own task', () => {
  const source = `fn divide(a, b) {
    let q = a
        / b;
    q
}
PC main {
    let first = try { divide(1, 0) } catch (_e) { 0 };
    let task = MC_112.SPAWN(|| divide(2, first));
    let result: i64 = MC_113.JOIN(task);
    OUTPUT result;
}`;
  debug(source, function* () {
    yield ask('stopOnFaults', { uncaught: true, caught: true });
    expect(yield move('continue')).toMatchObject({
      reason: 'fault',
      task: 0,
      frames: [{ name: 'divide' }, { line: 7 }],
    });
    expect(yield move('continue')).toMatchObject({ reason: 'fault', task: 1, frames: [{ line: 3 }, { line: 8 }] });
    expect(yield* variables()).toEqual({ a: '2', b: '0' });
    expect(yield move('reverse-continue')).toMatchObject({ reason: 'fault', task: 0 });
    expect(yield* variables()).toEqual({ a: '1', b: '0' });
    expect(yield move('reverse-continue')).toMatchObject({ reason: 'start', frames: [{ line: 7 }] });
  });
  expect.assertions(6);
});

test('a run of a million lines can be gone back into', () => {
  const source = `PC main {
    let xs = [];
    loop(500000) as i {
        let xs = push(xs, i);
        let last = i;
    }
    OUTPUT len(xs) + last;
}`;
  const { stdout, steps } = debug(source, function* () {
    yield* runTo(7);
    yield move('back');
    expect(yield* valueOf('(i, last, len(xs))')).toBe('(499999, 499998, 500000)');
    yield move('continue');
  });
  expect({ stdout, steps }).toEqual({ stdout: '999999\n', steps: runBir(compileSource(source).bir).steps });
});
