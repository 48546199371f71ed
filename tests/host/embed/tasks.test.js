import { describe, expect, test } from 'vitest';
import { faulted, programOf, valued } from './support.js';

const PRELUDE = 'import "stdlib/task.pcd"; extern fn ask(n: i64) -> i64;';
const circuit = (body) => programOf(`${PRELUDE} PC p { ${body} }`);
const turn = () => new Promise((resolve) => setTimeout(resolve));

/** The engines must agree. */
function run(body, limits) {
  const [first, second] = ['interp', 'jit'].map((engine) =>
    circuit(body).run({}, { host: { ask: (n) => n }, engine, limits }),
  );
  expect(second).toEqual(first);
  return first;
}

test('tasks switch only when they wait, and in the order in which they became ready', () => {
  const result = run(`let say = |word| || { loop(2) { MC_58.WRITE(word); MC_58.WRITE(word); MC_119.YIELD(); } word };
    let a = MC_112.SPAWN(say("a")); MC_112.SPAWN(say("b")); MC_58.WRITE("m");
    let first: string = MC_113.JOIN(a); let again: string = MC_113.JOIN(a); OUTPUT first + again;`);
  expect(result).toMatchObject({ value: 'aa', stdout: 'maabbaabb' });
});

test('channels keep order, a mutex excludes, and a counter gives its old value', () => {
  const result = run(`let (c, lock) = (MC_114.CHAN_NEW(), MC_117.MUTEX());
    for n in [1, 2] { MC_112.SPAWN(|| { MC_116.CHAN_RECV(lock); MC_115.CHAN_SEND(c, n); ask(n); MC_115.CHAN_SEND(c, -n); MC_115.CHAN_SEND(lock, 0) }); }
    let got = []; loop(4) { let n: i64 = MC_116.CHAN_RECV(c); let got = push(got, n); }
    OUTPUT (got, MC_118.ATOMIC(7, 5), MC_118.ATOMIC(7, 1), MC_118.ATOMIC(8, 1));`);
  expect(result).toEqual(valued([[1, -1, 2, -2], 0, 5, 0]));
});

test('an array that was sent does not change with its sender', () => {
  const result = run(`let c = MC_114.CHAN_NEW(); let xs = MC_16.ALLOC(20);
    loop(100) as i { let xs = set(xs, 0, i); MC_115.CHAN_SEND(c, xs); }
    let sum = 0; loop(100) { let got: array<i64> = MC_116.CHAN_RECV(c); let sum = sum + got[0]; } OUTPUT sum;`);
  expect(result).toEqual(valued(4950));
});

describe('faults', () => {
  test.each([
    ['a task that is joined', 'MC_113.JOIN(MC_112.SPAWN(|| 1 / ask(0))); OUTPUT 1;', 'F_DIV_ZERO', ''],
    ['a task that is never joined', 'MC_112.SPAWN(|| 1 / ask(0)); OUTPUT 1;', 'F_DIV_ZERO', ''],
    ['the same after a status', 'MC_112.SPAWN(|| 1 / ask(0)); MC_58.WRITE("x"); OUTPUT 0;', 'F_DIV_ZERO', ''],
    [
      'a contract in a task',
      'MC_112.SPAWN(|| assert(ask(0) > 0)); try { MC_119.YIELD(); ask(1); } catch (_e) { } OUTPUT 1;',
      'F_CONTRACT',
      '',
    ],
    [
      'a deadlock',
      'let c = MC_114.CHAN_NEW(); MC_113.JOIN(MC_112.SPAWN(|| { MC_116.CHAN_RECV(c); 0 })); OUTPUT 1;',
      'F_IO',
      'deadlock: the main task waits for task 1, task 1 waits on channel 1',
    ],
    ['no such task', 'MC_113.JOIN(0); OUTPUT 1;', 'F_IO', 'no task 0'],
    ['no such channel', 'MC_115.CHAN_SEND(-1, 0); OUTPUT 1;', 'F_IO', 'no channel -1'],
    ['a function with parameters', 'MC_112.SPAWN(|x| x); OUTPUT 1;', 'F_TYPE', 'without parameters'],
    ['a task without end', 'MC_112.SPAWN(|| { while true { MC_119.YIELD(); } }); OUTPUT 1;', 'F_LIMIT', 'steps'],
  ])('%s', (_, body, code, message) => {
    expect(run(body, { steps: 1e4 })).toEqual(faulted(code, message));
  });

  test('recursion through tasks is as deep as any other', () => {
    const program = programOf('@boundary fn again() -> i64 { MC_112.SPAWN(again) } PC p { OUTPUT again(); }');
    expect(program.run()).toEqual(faulted('F_LIMIT', '4096 deep'));
  });

  test('endless spawning meets the memory limit', () => {
    const result = circuit('while true { MC_112.SPAWN(|| 1); } OUTPUT 1;').run({}, { limits: { memoryBytes: 4e6 } });
    expect(result).toEqual(faulted('F_LIMIT', 'memory'));
  });

  test('one that was caught is over, and so is the wait of a deadlock', () => {
    const result = run(`let c = MC_114.CHAN_NEW(); let t = MC_112.SPAWN(|| 1 / ask(0));
      try { MC_113.JOIN(t); } catch (_e) { } try { MC_116.CHAN_RECV(c); } catch (_e) { }
      MC_112.SPAWN(|| { MC_116.CHAN_RECV(MC_114.CHAN_NEW()); 0 });
      MC_115.CHAN_SEND(c, 5); let n: i64 = MC_116.CHAN_RECV(c); OUTPUT n;`);
    expect(result).toEqual(valued(5));
  });
});

describe('host calls', () => {
  test.each([
    ['parallel_map(xs, ask)', 5],
    ['parallel_map_limit(xs, 2, ask)', 2],
  ])('of %s overlap, and the results keep their order', async (call, width) => {
    const [open, widths] = [[], []];
    const ask = (n) => new Promise((resolve) => widths.push(open.push(() => resolve(n * 10))));
    const result = circuit(`let xs = [1, 2, 3, 4, 5]; OUTPUT ${call};`).runAsync({}, { host: { ask } });
    for (; open.length > 0; await turn()) open.pop()();
    expect([await result, Math.max(...widths)]).toEqual([valued([10, 20, 30, 40, 50]), width]);
  });

  test('stop being made once one has failed', async () => {
    const asked = [];
    const ask = async (n) => (asked.push(n) === 2 ? Promise.reject(new Error('down')) : n);
    const result = await circuit('OUTPUT parallel_map_limit([1, 2, 3, 4], 1, ask);').runAsync({}, { host: { ask } });
    expect([result, asked]).toEqual([faulted('F_IO', 'down'), [1, 2]]);
  });

  const SPINNING =
    'MC_112.SPAWN(|| MC_118.ATOMIC(0, ask(3))); while MC_118.ATOMIC(0, 0) == 0 { MC_119.YIELD(); } OUTPUT MC_118.ATOMIC(0, 0);';

  test('are answered while another task only yields', async () => {
    const program = circuit(SPINNING);
    expect(await program.runAsync({}, { host: { ask: (n) => turn().then(() => n) } })).toEqual(valued(3));
    expect(run(SPINNING)).toEqual(valued(3));
    expect(program.restore(program.start().save()).resume(3)).toEqual(valued(3));
  });

  test('come one by one as steps, each of which can be saved', () => {
    const program = circuit('OUTPUT parallel_map([1, 2, 3], ask);');
    const asked = [];
    let step = program.start();
    while (step.kind === 'call') {
      step = program.restore(step.save());
      step = step.resume(asked.push(...step.args) * 10);
    }
    expect([step, asked]).toEqual([valued([10, 20, 30]), [1, 2, 3]]);
  });
});

test('an answer is copied before the next call can change it', () => {
  const cart = [];
  const program = programOf(
    'import "stdlib/task.pcd"; extern fn add(n: i64) -> array<i64>; PC p { OUTPUT parallel_map([1, 2, 3], add); }',
  );
  expect(program.run({}, { host: { add: (n) => (cart.push(n), cart) } })).toEqual(valued([[1], [1, 2], [1, 2, 3]]));
});

test('no task calls the host once the signal is aborted', async () => {
  const controller = new AbortController();
  const asked = [];
  const ask = (n) => (controller.abort(), asked.push(n));
  const program = circuit('OUTPUT parallel_map([1, 2, 3], ask);');
  expect(await program.runAsync({}, { host: { ask }, signal: controller.signal })).toEqual(
    faulted('F_LIMIT', 'interrupted'),
  );
  expect(asked).toEqual([1]);
});
