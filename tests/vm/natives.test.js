// The native fast paths against the PCD that defines them. The same BIR runs as PCD once its files have other names.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { NO_LIMITS } from '../../dist/vm/limits.js';
import { DEFINITIONS } from '../../dist/vm/natives/definitions.js';
import { nativeNameOf } from '../../dist/vm/natives/recognise.js';
import { NATIVES } from '../../dist/vm/natives/table.js';
import { ENGINES, runExport } from '../../dist/vm/run.js';
import { dictOf, putOwned, removeOwned } from '../../dist/vm/values/dict.js';
import { saturate } from '../../dist/vm/values/integer.js';
import { List } from '../../dist/vm/values/list.js';
import { record, tupleShape, UNIT } from '../../dist/vm/values/record.js';
import { showQuoted } from '../../dist/vm/values/show.js';
import { toStr } from '../../dist/vm/values/text.js';
import { Float } from '../../dist/vm/values/value.js';
import { currentDefinitions } from '../../scripts/record-natives.js';
import { programOf } from '../host/embed/support.js';
import { runs } from '../support/effort.js';
import { capturingHost } from '../support/run.js';
import { runBir, runSource } from './both-engines.js';

const IMPORTS = 'import "stdlib/array.pcd"; import "stdlib/json.pcd"; import "stdlib/string.pcd";';
const { bir } = programOf(`${IMPORTS}
struct Point { x, y }
enum Colour { Red }
fn parsed(text) { let value = parse(text); (value, value == parse(stringify(value))) }
fn written(value) { stringify(value) }
fn written_with(value, other) { stringify([Point { x: value, y: 1 }, [0, Colour::Red, |x| x][other]]) }
fn sorted(xs) { (sort(xs), xs) }
fn sorted_by(xs) { sort_by(range(0, len(xs)), |i| xs[i]) }
fn joined(xs, separator) { let text = join(xs, separator); (text, len(text)) }
fn pieces(text, separator) { map(split(text, separator), |piece| (piece, len(piece), piece == slice(piece + "", 0, 9999))) }`);
const NATIVE = loadBir(bir);
const DEFINED = loadBir(bir.replaceAll('"stdlib/', '"library/'));
const { host } = capturingHost();

function call(program, name, args, engine, limits = NO_LIMITS) {
  const { value, fault, steps } = runExport(
    program.exports.get(name),
    () => args,
    { host, engine, limits },
    (x) => x,
  );
  const stack = fault?.stack.map(({ name, line }) => `${name}:${line}`);
  return { steps, result: fault ? [fault.code, fault.message, stack] : showQuoted(value) };
}

/** Whether the native did the work. */
function compare(name, ...args) {
  const defined = call(DEFINED, name, args, 'jit');
  const [first, second] = ENGINES.map((engine) => call(NATIVE, name, args, engine));
  expect([first.result, second.result, second.steps]).toEqual([defined.result, defined.result, first.steps]);
  expect(first.steps).toBeLessThanOrEqual(defined.steps);
  return first.steps < defined.steps;
}

/** Also demands that both the native and the PCD behind it were reached often. */
function differential(name, arbitraries, count) {
  const taken = fc.sample(fc.tuple(...arbitraries), runs(count)).map((args) => compare(name, ...args));
  expect(taken.filter(Boolean).length).toBeGreaterThan(taken.length / 5);
  expect(taken).toContain(false);
}

const UNITS = ['a', 'b', 'é', '"', '\\', '/', '\n', '\b', '\0', '\x1f', '\x7f', '\u2028', '\uFF5E', '😀', ',', '1'];
const shortText = fc.string({ unit: fc.constantFrom(...UNITS), maxLength: 4 });
const text = fc.oneof(
  { weight: 30, arbitrary: shortText },
  fc.tuple(shortText, fc.constantFrom(20, 200, 3000)).map(([each, count]) => each.repeat(count)),
);
const string = text.map(toStr);
const integer = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.maxSafeInteger(),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(saturate),
);
const float = fc.oneof(fc.double(), fc.constantFrom(0, -0, 1, 2, 2 ** 53, NaN, Infinity)).map((x) => new Float(x));
const listOf = (item, maxLength = 12) => fc.array(item, { maxLength }).map((items) => new List(items));

function mapOf(entries) {
  const dict = dictOf([], []);
  for (const [key, value, isRemoved] of entries) (isRemoved === 0 ? removeOwned : putOwned)(dict, key, value);
  return dict;
}

const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(string, integer, float, fc.boolean(), fc.constant(UNIT)),
    listOf(tie('value'), 4),
    fc.array(tie('value'), { maxLength: 3 }).map((parts) => record(tupleShape(parts.length), parts)),
    ...[string, fc.constantFrom('a', 'b'), fc.constantFrom(1, 2, '1'), integer].map((key) =>
      fc.array(fc.tuple(key, tie('value'), fc.nat(4)), { maxLength: 4 }).map(mapOf),
    ),
  ),
}));

const NUMBERS = `0 -0 7 -12 1.0 -0.0 1e3 1E+2 2.5e-3 1e999 999999999999999 9007199254740991 9007199254740993
  -9007199254740993 9223372036854775807 9223372036854775808 -9223372036854775808 -9223372036854775809
  123456789012345678901234567890`.split(/\s+/);
const ESCAPES = String.raw`\n \/ \" \\ \b \f \r \t \u0061 \u00E9 \u0000 \ud83d\uDE00 a b é 😀`.split(' ');
const BROKEN = [
  ...String.raw`\ud83d \ude00 \ud83d\u0041 \u12 \u+123 \x 01 - 1. .5 1e +1 tru nul`.split(' '),
  ...'{}[],:"\\\0\n\u00a0\ufeff',
  '',
];
const space = fc.constantFrom('', '', '', ' ', '\n\t\r');
const literal = fc.array(fc.constantFrom(...ESCAPES), { maxLength: 3 }).map((parts) => `"${parts.join('')}"`);
const { json } = fc.letrec((tie) => ({
  json: fc
    .tuple(space, fc.oneof({ maxDepth: 3 }, tie('scalar'), tie('array'), tie('object')), space)
    .map((parts) => parts.join('')),
  scalar: fc.oneof(fc.constantFrom(...NUMBERS, 'true', 'false', 'null'), literal, text.map(JSON.stringify)),
  array: fc.array(tie('json'), { maxLength: 4 }).map((items) => `[${items}]`),
  object: fc
    .array(
      fc.tuple(fc.oneof(fc.constantFrom('"a"', '"b"', '"ab"', '"2"', '"1"', '"__proto__"'), literal), tie('json')),
      { maxLength: 3 },
    )
    .map((entries) => `{${entries.map((entry) => entry.join(':'))}}`),
}));
const damaged = fc
  .tuple(json, fc.nat(), fc.nat(1), fc.constantFrom(...BROKEN))
  .map(([whole, at, count, piece]) => [...whole].toSpliced(at % (whole.length + 1), count, piece).join(''));

test('the natives were checked against the library as it is now', () => {
  // If this fails, the native is no longer used. Bring it in line with the PCD, and run scripts/record-natives.js.
  expect(currentDefinitions()).toEqual(DEFINITIONS);
  expect(NATIVE.functions.map(nativeNameOf).filter(Boolean).sort()).toEqual(Object.keys(NATIVES).sort());
  expect(DEFINED.functions.map(nativeNameOf).filter(Boolean)).toEqual([]);
});

describe('a native gives the value or the fault that the PCD gives, in no more steps', () => {
  test('parse', () => differential('parsed', [fc.oneof(json, damaged).map(toStr)], 1500));

  test('parse, on repeated keys, deep values and every kind of damage', () => {
    const wide = (extra) => `{${Array.from({ length: 40 }, (_, at) => `"k${at}":${at}`)}${extra}}`;
    const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
    const good = [
      `[${wide('')},${wide(',"x":1')},{"k0":1}]`,
      nested(512),
      '\ufeff1',
      '[{"a\\"":1},{"a\\"":2}]',
      ...NUMBERS,
    ];
    const bad = [
      ...[wide(',"k3":1'), `[${wide('')},${wide(',"k39":1')}]`, '[{"a":1,"b":2},{"a":1,"a":2}]', '{"a":1,"\\u0061":2}'],
      ...[nested(513), '\ufeff\ufeff1', '[{"a\\"":1},{"a"":2}]', '[{"a\\n":1},{"a\n":2}]', '[1,]', '{"a":1,}'],
      ...BROKEN,
    ];
    expect(good.filter((each) => !compare('parsed', toStr(each)))).toEqual([]);
    expect(bad.filter((each) => compare('parsed', toStr(each)))).toEqual([]);
    for (const each of BROKEN) compare('parsed', toStr(`"${each}"`));
    compare('parsed', 1);
  });

  test('stringify', () => {
    differential('written', [anyValue], 800);
    differential('written_with', [anyValue, fc.nat(2)], 150);
    const long = new List([toStr('é"😀'.repeat(20_000)), new Float(NaN)]);
    expect([compare('written', long.items[0]), compare('written', long)]).toEqual([true, false]);
  });

  test.each(['sorted', 'sorted_by'])('%s', (name) => {
    const items = [
      fc.integer(),
      fc.maxSafeInteger(),
      integer,
      fc.oneof(integer, float, fc.boolean()),
      string,
      anyValue,
    ];
    differential(name, [fc.oneof(...items.map((item) => listOf(item)), anyValue)], 600);
  });

  test('join', () => {
    const items = [string, fc.oneof(string, integer, fc.boolean()), anyValue];
    differential(
      'joined',
      [fc.oneof(...items.map((item) => listOf(item)), anyValue), fc.oneof({ weight: 9, arbitrary: string }, integer)],
      500,
    );
  });

  test('split', () => {
    for (const [whole, separator] of fc.sample(fc.tuple(text, shortText), runs(200))) {
      const pieces = separator === '' ? [...whole] : whole.split(separator);
      const expected = pieces.map((piece) =>
        record(tupleShape(3), [toStr(piece), [...piece].length, [...piece].length <= 9999]),
      );
      expect(call(NATIVE, 'pieces', [toStr(whole), toStr(separator)], 'jit').result).toBe(
        showQuoted(new List(expected)),
      );
    }
  });
});

test('a native gets an f64 as an f64, and leaves its argument and its result apart', () => {
  expect(runSource(`${IMPORTS} PC a { OUTPUT stringify(1.0); }`).stdout).toBe('1.0\n');
  const source = `${IMPORTS} PC a { let a = range(0, 20); let b = sort(a); let b = set(b, 0, 9); let a = set(a, 1, 8); OUTPUT (a[0], b[1]); }`;
  expect(runSource(source).stdout).toBe('(0, 1)\n');
});

test('the step limit stops a native that writes a vast value', () => {
  const source = `${IMPORTS} PC a { let a = [1]; loop(80) { let a = [a, a]; } OUTPUT stringify(a); }`;
  expect(runSource(source, { steps: 100_000 }).fault.message).toContain('100000 steps');
});

test.each([
  ['a helper', 'sort([1, 3, 2])', /= lt (%\S+ %\S+)/g, '= gt $1', /^(?!\[1, 2, 3\])/],
  ['a constant', 'parse("[[1]]")', / 512\n/, ' 1\n', /nested more than 1 deep/],
  ['a literal', 'stringify([1, 2])', /","/g, '";"', /\[1;2\]/],
  ['a type', 'parse("1")', /("the result of parse"|"parameter text of parse") string/, '$1 i64', /must be i64/],
])('a library function runs as written once %s in its BIR is edited', (_name, expression, old, edited, expected) => {
  const original = programOf(`${IMPORTS} PC a { OUTPUT ${expression}; }`).bir;
  const { stdout, fault } = runBir(original.replace(old, edited));
  expect(fault?.message ?? stdout).toMatch(expected);
});

test('no change to one instruction of a library function goes unnoticed', () => {
  const lines = programOf(`${IMPORTS} PC a { OUTPUT join([1], ""); }`).bir.split('\n');
  const start = lines.findIndex((line) => line.startsWith('fn @join'));
  const edits = [
    (line) => line.replace(/ 0$/, ' 0.0'),
    (line) => line.replace('""', '0'),
    (line) => line.replace(/(= \w+) (%\S+) (%\S+)$/, '$1 $3 $2'),
    (line) => line.replace(/^\s*else$/, ''),
    (line) => line.replace('return', 'output'),
  ];
  const edited = lines.flatMap((line, at) =>
    at > start ? edits.filter((edit) => edit(line) !== line).map((edit) => lines.with(at, edit(line))) : [],
  );
  expect(edited.length).toBeGreaterThan(8);
  for (const each of edited) {
    expect(loadBir(each.join('\n')).functions.map(nativeNameOf).filter(Boolean)).toEqual([]);
  }
});
