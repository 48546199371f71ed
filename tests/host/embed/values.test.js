import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { faulted, programOf, valued } from './support.js';

const program = programOf(`
  type Port = i64 requires { self >= 1 && self <= 65535 };
  struct Server { port: Port, load: f64 }
  enum Shape { Dot, Box(i64, i64) }
  fn same(x) { x }
  fn shown(x) { to_string([x]) }
  fn next(n: i64) { n + 1 }
  fn float(x: f64) { x }
  fn typed(servers: array<Server>, shapes: (Shape, Shape)) { (to_string((servers, shapes)), servers, shapes) }
  fn closure() { [|x| x] }
  fn wide() { let a = [1]; loop(80) { let a = [a, a]; } a }
  fn deep(n) { let a = []; loop(n - 1) { let a = [a]; } a }`);

const nested = (levels) => JSON.parse('['.repeat(levels) + ']'.repeat(levels));

describe.each(['interp', 'jit'])('on %s', (engine) => {
  const call = (name, ...args) => program.call(name, args, { engine, limits: { steps: 100_000 } });

  test.each([
    [null, '()'],
    [true, 'true'],
    [2 ** 53 - 1, '9007199254740991'],
    [2 ** 53, '9007199254740992.0'],
    [2n ** 53n + 1n, '9007199254740993'],
    [-(2n ** 63n), '-9223372036854775808'],
    [0.1, '0.1'],
    [NaN, 'NaN'],
    ['a😀', '"a😀"'],
    [{ b: [1, {}], '😀': null }, '#{"b": [1, #{}], "😀": ()}'],
    [new Map().set(1, 'a').set('1', 'b'), '#{1: "a", "1": "b"}'],
  ])('%o crosses both ways', (value, shown) => {
    expect(call('shown', value).value).toBe(`[${shown}]`);
    expect(call('same', value).value).toStrictEqual(value);
  });

  test('an i64 is a number exactly while a number can hold it', () => {
    expect(call('next', 5n).value).toBe(6);
    expect(call('next', 2 ** 53 - 1).value).toBe(2n ** 53n);
    expect(call('next', 2 ** 53)).toEqual(faulted('F_TYPE', 'must be i64, got f64'));
    expect(call('same', -0).value).toBe(0);
    expect(call('float', -0).value).toBe(-0);
  });

  test('__proto__ is only a key', () => {
    const { value } = call('same', JSON.parse('{"__proto__": {"admin": true}, "constructor": 1}'));
    expect(Object.keys(value)).toEqual(['__proto__', 'constructor']);
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(value.admin).toBeUndefined();
  });

  test('only own keys count, and objects of another realm are plain too', () => {
    const heir = Object.create(Object.assign(Object.create(null), { inherited: 1 }));
    expect(call('shown', Object.assign(heir, { own: 2 })).value).toBe('[#{"own": 2}]');
    expect(call('shown', runInNewContext('({ a: [1] })')).value).toBe('[#{"a": [1]}]');
  });

  test('declared types turn data into structs, tuples and enums, and check refinements', () => {
    const [servers, shapes] = [[{ load: 1, port: 80 }], ['Dot', { Box: [2, 3] }]];
    const shown = '([Server { port: 80, load: 1.0 }], (Shape::Dot, Shape::Box(2, 3)))';
    expect(call('typed', servers, shapes)).toEqual(valued([shown, servers, shapes]));
    expect(call('typed', [{ load: 1, port: 0 }], shapes)).toEqual(faulted('F_CONTRACT', 'Port'));
    expect(call('typed', [{ load: 1 }], shapes)).toEqual(faulted('F_TYPE', 'servers[0] lacks the field port'));
  });

  const cycle = { list: [] };
  cycle.list.push(cycle);
  test.each([
    [undefined, 'x is undefined'],
    [{ a: [1, undefined] }, 'x.a[1] is undefined'],
    [new Array(2), 'x[0] is undefined'],
    [cycle, 'x.list[0] contains itself'],
    [{ 'a b': '\udc00' }, 'x["a b"] holds half of a surrogate pair'],
    [{ '\ud800': 1 }, 'holds half of a surrogate pair'],
    ['cut short \ud83d', 'x holds half of a surrogate pair'],
    [2n ** 63n, 'does not fit in an i64'],
    [[new Set()], 'x[0] is an instance of Set'],
    [new (class {})(), 'x is an instance of a class:'],
    [Object.create({ a: 1 }), 'x inherits from another object'],
    [[Object.create(Object.create(Object.create(null)))], 'x[0] inherits from another object'],
    [[new Date(NaN)], 'x[0] is an invalid Date'],
    [() => 1, 'is a function'],
    [new Map([[0.5, 1]]), 'neither a string nor an integer'],
    [new Map().set(1, 1).set(1n, 2), 'one key twice'],
  ])('refusal %#: $1', (value, message) => {
    expect(call('same', value)).toEqual(faulted('F_TYPE', message));
  });

  test('a function cannot leave', () => {
    expect(call('closure')).toEqual(faulted('F_TYPE', 'function'));
  });

  test('a value may nest 1024 deep in both directions', () => {
    expect(JSON.stringify(call('same', nested(1024)).value)).toHaveLength(2048);
    expect(call('same', nested(1025))).toEqual(faulted('F_TYPE', 'nests more than 1024'));
    expect(call('deep', 1025)).toEqual(faulted('F_LIMIT', 'nests more than 1024'));
  });

  test('conversion is under the limits in both directions', () => {
    let wide = [1];
    for (let level = 0; level < 80; level++) wide = [wide, wide];
    expect(call('same', wide)).toEqual(faulted('F_LIMIT', 'steps'));
    expect(call('wide')).toEqual(faulted('F_LIMIT', 'steps'));
  });
});
