// Host functions: answered at once, awaited, or answered by hand.
import { describe, expect, test, vi } from 'vitest';
import { faulted, programOf, valued } from './support.js';

const SHOP = `struct Order { id: i64, cents: i64 }
extern fn search(query: string) -> array<i64>;
extern fn get_order(id: i64) -> Order;
fn cents_of(id) { get_order(id).cents }
fn guarded(id) { try { cents_of(id) } catch (e) { e } }
PC total(query: string) {
  let cents = 0;
  for id in search(query) { let cents = cents + cents_of(id); }
  OUTPUT cents;
}`;

const shop = programOf(SHOP);
const direct = { search: () => [1, 2, 3], get_order: (id) => ({ id, cents: id * 100 }) };
const later = (value, milliseconds = 0) => new Promise((resolve) => setTimeout(resolve, milliseconds, value));
const awaited = { search: () => later([1, 2, 3]), get_order: async (id) => direct.get_order(id) };
const never = () => new Promise(() => {});
const echo = programOf('extern fn ask(x) -> any; fn once(x) { ask(x) } fn many(n) { loop(n) as i { ask(i); } n }');

test('a program lists its host functions', () => {
  expect(shop.externs).toContainEqual({ name: 'get_order', params: [{ name: 'id', type: 'i64' }], result: 'Order' });
});

test.each([undefined, 'interp', 'jit'])(
  'every way to answer gives the same result and steps, on %s',
  async (engine) => {
    const result = shop.run({ query: 'late' }, { host: direct, engine });
    expect(result).toEqual(valued(600));
    expect(await shop.runAsync({ query: 'late' }, { host: awaited, engine })).toEqual(result);
    let step = shop.start({ query: 'late' }, { engine });
    while (step.kind === 'call') step = step.resume(direct[step.name](...step.args));
    expect(step).toEqual(result);
    expect(await shop.callAsync('cents_of', [7], { host: awaited, engine })).toEqual(valued(700));
  },
);

describe('a host function', () => {
  const ordering = (get_order, name = 'cents_of') => shop.callAsync(name, [1], { host: { get_order } });

  test('that is missing is denied before anything runs', async () => {
    const search = vi.fn();
    expect(await shop.runAsync({ query: '' }, { host: { search } })).toEqual(
      faulted('F_DENIED', 'get_order is not supplied'),
    );
    expect(search).not.toHaveBeenCalled();
    expect(programOf('extern fn toString() -> any; fn f() { toString() }').call('f', [], { host: {} })).toEqual(
      faulted('F_DENIED'),
    );
  });

  test.each([
    [() => Promise.reject(new Error('no such order')), 'no such order'],
    [() => Promise.reject('half \ud800'), 'half \ufffd'],
    [() => Promise.reject(Object.create(null)), 'not text'],
    [() => JSON.parse('{'), 'JSON'],
    [() => Object.defineProperty({}, 'id', { enumerable: true, get: () => JSON.parse('{') }), 'JSON'],
  ])('that fails is F_IO, which catch sees: %#', async (fn, message) => {
    expect(await ordering(fn)).toEqual(faulted('F_IO', message));
    expect(await ordering(fn, 'guarded')).toEqual(valued(expect.stringContaining(message)));
  });

  test.each([
    [{ id: 1, cents: '5' }, 'the answer of get_order.cents must be i64, got string'],
    [{ id: 1, cents: undefined }, 'lacks the field cents'],
    [undefined, 'must be Order, got ()'],
    [{ id: 1, cents: () => 1 }, 'the answer of get_order.cents is a function'],
  ])('that answers %j is F_TYPE', async (answer, message) => {
    expect(await ordering(async () => answer)).toEqual(faulted('F_TYPE', message));
  });

  test('cannot break a refinement', () => {
    const program = programOf(
      'domain Percent: Range [0, 100]; struct Share { n: Percent } extern fn get() -> Share; fn f() { get().n }',
    );
    expect(program.call('f', [], { host: { get: () => ({ n: 101 }) } })).toEqual(
      faulted('F_CONTRACT', 'the answer of get'),
    );
  });

  test('that hangs is ended by the signal, where the run waits', async () => {
    const controller = new AbortController();
    const runs = Array.from({ length: 20 }, () =>
      shop.runAsync({ query: '' }, { host: { ...direct, get_order: never }, signal: controller.signal }),
    );
    controller.abort();
    for (const result of await Promise.all(runs)) {
      expect(result).toEqual(faulted('F_LIMIT', 'interrupted'));
      expect(result.fault.stack.map(({ name }) => name)).toEqual(['get_order', 'cents_of', 'total']);
    }
    const search = vi.fn();
    expect(await shop.runAsync({ query: '' }, { host: { ...direct, search }, signal: controller.signal })).toEqual(
      faulted('F_LIMIT'),
    );
    expect(search).not.toHaveBeenCalled();
  });

  test('that always answers at once does not keep a timer from ending the run', async () => {
    const options = { host: { ask: async () => 1 }, signal: AbortSignal.timeout(1), limits: { calls: Infinity } };
    expect(await echo.callAsync('many', [1e15], options)).toEqual(faulted('F_LIMIT', 'interrupted'));
  });

  test('needs an asynchronous run to give a promise', () => {
    expect(echo.call('once', [1], { host: { ask: () => Promise.reject(new Error('late')) } })).toEqual(
      faulted('F_DENIED', 'runAsync'),
    );
    expect(() => echo.call('once', [1], { signal: AbortSignal.abort() })).toThrow('runAsync');
  });

  test('may be a method, run another program, and answer with a Date', async () => {
    const host = new (class {
      start = 40;
      ask(n) {
        return n === 0 ? new Date(this.start) : echo.call('once', [n - 1], { host: this }).value + 1;
      }
    })();
    expect(await echo.callAsync('once', [2], { host })).toEqual(valued(42));
  });

  test('is not given a function', () => {
    const program = programOf('extern fn ask(x) -> any; fn f() { ask([|| 1]) }');
    expect(program.call('f', [], { host: { ask() {} } })).toEqual(
      faulted('F_TYPE', 'an argument of ask holds the function'),
    );
  });
});

describe('limits', () => {
  test('calls are counted before the host is asked', () => {
    const ask = vi.fn();
    expect(echo.call('many', [3], { host: { ask }, limits: { calls: 3 } })).toEqual(valued(3));
    expect(echo.call('many', [4], { host: { ask }, limits: { calls: 3 } })).toEqual(faulted('F_LIMIT', '3 host calls'));
    expect(ask).toHaveBeenCalledTimes(6);
  });

  test('waiting uses up no time, and computing between the waits does', async () => {
    let clock = 0n;
    const now = vi.spyOn(process.hrtime, 'bigint').mockImplementation(() => (clock += 1_000_000n));
    const slow = () => void (clock += 10n ** 12n);
    const run = (count, ask) => echo.callAsync('many', [count], { host: { ask }, limits: { milliseconds: 1000 } });
    const results = [await run(20, slow), await run(20, () => later().then(slow)), await run(5000, async () => {})];
    now.mockRestore();
    expect(results).toEqual([valued(20), valued(20), faulted('F_LIMIT', 'time limit')]);
  });

  test('memory is what the run holds, whatever the host and other runs allocate meanwhile', async () => {
    const program = programOf(`extern fn ask() -> any;
      fn hoard(keeps) { let all = []; loop(100) { let xs = MC_16.ALLOC(50000); if keeps { let all = push(all, xs); } ask(); } len(all) }`);
    const kept = [];
    const options = {
      host: { ask: async () => void kept.push(new Array(20_000).fill(0)) },
      limits: { memoryBytes: 8e6 },
    };
    const results = await Promise.all([false, true].map((keeps) => program.callAsync('hoard', [keeps], options)));
    expect(results).toEqual([valued(0), faulted('F_LIMIT', 'memory limit')]);
  });

  test('an answer is charged', () => {
    const options = { host: { ask: () => new Array(1e5).fill([]) }, limits: { steps: 1e4 } };
    expect(echo.call('once', [0], options)).toEqual(faulted('F_LIMIT', 'steps'));
  });
});

test('a thousand runs wait at once, each with its own state', async () => {
  const waiting = [];
  const get_order = (id) => new Promise((resolve) => waiting.push(() => resolve({ id, cents: id })));
  const ids = Array.from({ length: 1000 }, (_, id) => id);
  const runs = ids.map((id) => shop.runAsync({ query: '' }, { host: { search: () => [id], get_order } }));
  expect(waiting).toHaveLength(1000);
  for (const answer of waiting.reverse()) answer();
  expect((await Promise.all(runs)).map(({ value }) => value)).toEqual(ids);
});

test('a wait may be deep in calls, closures and the library', async () => {
  const program = programOf(`import "stdlib/array.pcd"; extern fn ask(x: i64) -> i64;
    fn down(n) { if n == 0 { sum(map([1, 2, 3], |x| ask(x))) } else { down(n - 1) + 1 } }`);
  for (const engine of ['interp', 'jit'])
    expect(await program.callAsync('down', [4000], { host: { ask: async (x) => x * 10 }, engine })).toEqual(
      valued(4060),
    );
});

test('a step is answered once, and can be failed', () => {
  const step = shop.start({ query: 'late' }, { host: { search: direct.search } });
  expect(step).toMatchObject({ kind: 'call', name: 'get_order', args: [1] });
  expect(step.fail(new Error('refused'))).toEqual(faulted('F_IO', 'refused'));
  expect(() => step.resume({})).toThrow('answered already');
  expect(() => step.save()).toThrow('answered already');
});
