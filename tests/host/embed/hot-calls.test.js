// A hot function is called by a shorter way (prepared-call.ts, object-readers.ts). Any option leads the general way.
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { Place } from '../../../dist/host/embed/object-readers.js';
import { PreparedCall } from '../../../dist/host/embed/prepared-call.js';
import { SANDBOX_LIMITS } from '../../../dist/host/embed/limits.js';
import { meter, Run } from '../../../dist/vm/meter.js';
import { faulted, programOf, valued } from './support.js';

const SOURCE = `import "stdlib/io.pcd" { println };
  const NAMES = ["a", "b"];
  struct Point { x: i64, y: f64 }
  fn shown(x) { f"{x} {contains(NAMES, "b")}" }
  fn same(x) { x }
  fn size(x) { len(get(x, "a")) }
  fn grown(x) { len(set(x, "more", 1)) }
  fn point(p: Point, scale: f64) { p.y * scale }
  fn noisy(n) { if n > 0 { println(n); } n }
  fn leaves(n) { if n > 0 { OUTPUT "left"; } 1 / (n + 1) }
  fn deep(n) { if n == 0 { 0 } else { 1 + deep(n - 1) } }
  fn fills(n) { let s = "x"; loop(n) { let s = s + s; } len(s) }
  fn spins(n) { loop(n) { } n }`;

const reference = programOf(SOURCE);

function heated(name, ...samples) {
  const program = programOf(SOURCE);
  program.call(name, samples[0], { engine: 'jit' });
  for (const args of samples) for (let round = 0; round < 200; round++) program.call(name, args);
  return program;
}

const inFull = (name, args) => reference.call(name, args, { engine: 'interp' });
const wide = Object.fromEntries([...'abcdefghijklmnopq'].map((key) => [key, key]));
const usual = () => ({ a: 'x', b: { c: 1 }, d: 2 });
const awkward = () => JSON.parse('{"__proto__":1,"\\"]; throw 1; //":2,"0":3}');

const VALUES = [
  ...['', 'é', '😀', 'a\ud800', 'long enough \udc00', '\ud000\u0800', 'x'.repeat(600), `${'x'.repeat(70)}😀`],
  ...[undefined, null, -0, 0.5, 2n ** 63n, Symbol(), () => 1, [1, undefined], new Date(5), new Set(), usual()],
];

const ARGUMENTS = [
  ...VALUES.flatMap((value) => [
    () => value,
    () => ({ ...usual(), a: value }),
    () => ({ ...usual(), b: { c: value } }),
  ]),
  ...[usual, awkward, () => wide, () => ({ ...wide, q: undefined }), () => ({})],
  () => ({ d: 2, a: 'x', b: 1 }),
  () => ({ a: 'x', b: 1 }),
  () => ({ ...usual(), e: 1 }),
  ...[Object.create(null), new (class Thing {})(), [], new Map([['z', 1]]), runInNewContext('({})')].map(
    (base) => () => Object.assign(base, usual()),
  ),
  () => Object.create(usual()),
  () => Object.defineProperty(usual(), 'a', { enumerable: false }),
  () => new Proxy(usual(), {}),
  () => Object.freeze(usual()),
  () => ((loop) => (loop.b = loop))(usual()),
  () => ({
    get a() {
      delete this.d;
      return 'x';
    },
    b: 1,
    d: 2,
  }),
];

test.each(['shown', 'same', 'size', 'grown'])('%s gives the same results, faults and steps once hot', (name) => {
  const program = heated(name, [usual()], [wide], [awkward()]);
  for (const make of ARGUMENTS) expect(program.call(name, [make()])).toEqual(inFull(name, [make()]));
});

test('the shorter way is taken, with readers for the argument and its field', () => {
  const program = heated('shown', [usual()]);
  const [call, convert] = [vi.spyOn(PreparedCall.prototype, 'call'), vi.spyOn(Place.prototype, 'convert')];
  program.call('shown', [usual()]);
  expect(call).toHaveBeenCalledOnce();
  expect(convert.mock.calls.map(([value]) => value)).toEqual([usual(), { c: 1 }, 1, 2]);
  vi.restoreAllMocks();
});

test('a field that an object only inherits is not read', () => {
  const program = heated('shown', [usual()]);
  Object.prototype.d = 2;
  try {
    expect(program.call('shown', [{ a: 'x', b: 1 }]).value).not.toContain('"d"');
  } finally {
    delete Object.prototype.d;
  }
});

test.each([
  ['noisy', [0], [[1], [0], [2], [], [1, 2]]],
  ['leaves', [0], [[1], [0], [-1], [0]]],
  ['deep', [1], [[4000], [5000], [3]]],
  ['fills', [1], [[40], [20], [2]]],
  ['spins', [1], [[100_000], [1]]],
  ['point', [{ x: 1, y: 2 }, 2], [[{ x: 1, y: 0.5 }, 3], [{ x: 0.5, y: 1 }, 3], [{ x: 1, y: 1 }]]],
])('nothing of one call of %s shows in the next', (name, sample, calls) => {
  const program = heated(name, sample);
  for (const args of calls) expect(program.call(name, args)).toEqual(inFull(name, args));
});

test('the limit on steps holds for each call alone', () => {
  const program = heated('spins', [1]);
  const most = SANDBOX_LIMITS.steps * 0.6;
  expect([most, most, most * 2].map((n) => program.call('spins', [n]))).toEqual([
    valued(most),
    valued(most),
    faulted('F_LIMIT', 'steps'),
  ]);
});

test('a getter is read once, and may call the program again or throw', () => {
  const program = heated('shown', [usual()]);
  const inner = [];
  const reading = (get) => [Object.defineProperty(usual(), 'a', { get })];
  const again = () => (inner.push(program.call('shown', [wide])), 'x');
  expect(program.call('shown', reading(again))).toEqual(inFull('shown', [usual()]));
  expect(inner).toEqual([inFull('shown', [wide])]);
  expect(() =>
    program.call(
      'shown',
      reading(() => JSON.parse('{')),
    ),
  ).toThrow(SyntaxError);
  expect(program.call('shown', [usual()])).toEqual(inFull('shown', [usual()]));
});

test('renewing a run resets every field that it has', () => {
  const given = [{}, SANDBOX_LIMITS, {}, () => 0];
  const run = new Run(...given);
  for (const [field, value] of Object.entries(run)) if (!given.includes(value)) run[field] = 'used';
  run.renew();
  expect(run).toStrictEqual(new Run(...given));
});

test('a call that finds the stack full leaves no run behind', () => {
  const program = heated('spins', [1]);
  const descend = () => {
    try {
      return descend();
    } catch {
      return program.call('spins', [1]);
    }
  };
  descend();
  expect(meter.run).toBeUndefined();
  expect(program.call('spins', [1])).toEqual(inFull('spins', [1]));
});
