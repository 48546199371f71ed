// Formatting and reading numbers, against Python.
// Slow: it tries thousands of inputs for each function.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { agree, answers, orNull, python, sample, sequenceOf, textOf } from './agree.js';

const specOf = (precisions, kinds) =>
  sequenceOf(
    ['', '', '', '', '<', '>', '^', '=', '*^', '0=', '0>', 'é<'],
    ['', '', '', '+', '-', ' '],
    ['', '', '', '', '', 'z'],
    ['', '', '', '#'],
    ['', '', '0'],
    ['', '', '1', '4', '8', '9', '12', '25'],
    ['', '', '', ',', '_'],
    precisions,
    kinds,
  );
const PRECISIONS = ['', '.0', '.1', '.2', '.3', '.17', '.40'];
const formatted = (value) => orNull(`format_value(${value}, x[1])`, 'format');

test('floats are formatted as in Python', () => {
  const float = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc
      .integer({ min: -99_999, max: 99_999 })
      .chain((n) => fc.constantFrom(n / 8, n / 1000, n / 1e7, n * 50).map(String)),
    fc.constantFrom('0', '-0.0', '0.5', '9.5', '999999.5', '0.00009999999', '5e-324', '1e22', '1e999', '-1e999'),
  );
  const inputs = sample(fc.tuple(float, specOf(PRECISIONS, [...'eEfffFgGn%d'])), 4000);
  agree(formatted('to_float(x[0])'), inputs, python('return format(float(x[0]), x[1])', inputs));
});

test('integers and strings are formatted as in Python', () => {
  const integer = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-2000n, 20_000n)).map(String);
  const spec = fc.oneof(specOf([''], ['', '', ...'bcdnoxXs']), specOf(PRECISIONS, [...'defg%']));
  const numbers = sample(fc.tuple(integer, spec), 3000);
  agree(formatted('to_int(x[0])'), numbers, python('return format(int(x[0]), x[1])', numbers));
  const texts = sample(
    fc.tuple(textOf(['a', '😀']), fc.oneof(specOf(PRECISIONS, ['', 's', 'd']), textOf('<^05.s,', 4))),
  );
  agree(formatted('x[0]'), texts, python('return format(x[0], x[1])', texts));
});

test('numbers are read as in Python', () => {
  const inputs = sample(textOf([...'0019-+.e x', '922337203685477580', '7', '8'], 5), 4000);
  const fitting = 'return str(n) if -2**63 <= n < 2**63 else None';
  agree(orNull('to_string(parse_int(x))'), inputs, python(`n = int(x)\n${fitting}`, inputs));
  agree(
    orNull('format_value(parse_float(x), ".17e")'),
    inputs,
    python('return None if abs(float(x)) == float("inf") else format(float(x), ".17e")', inputs),
  );
  const cents = `from fractions import Fraction
if "e" in x: return None
float(x)
n = Fraction(x) * 100
if n.denominator != 1: return None
${fitting}`;
  agree(orNull('to_string(parse_decimal(x, 2))'), inputs, python(cents, inputs));
});

test('what is no number is never read as one', () => {
  const inputs = [null, true, [1], {}, '', 'NaN', 'inf', '0x10', '1_000', '1,000', '١'];
  const calls = ['parse_int(x)', 'parse_float(x)', 'parse_decimal(x, 2)'].map((call) => orNull(call));
  expect(answers(`[${calls}]`, inputs)).toEqual(inputs.map(() => [null, null, null]));
});

test('searching and trimming are those of Python', () => {
  const inputs = sample(fc.tuple(textOf([...'ab \n\u2003😀']), textOf('ab', 2)));
  const right = `s, part = x
return [s.split(), s.lstrip(), s.rstrip(), s.rfind(part), s.count(part), s.removeprefix(part), s.removesuffix(part)]`;
  agree(
    `{ let (s, part) = (x[0], x[1]);
       [words(s), trim_start(s), trim_end(s), rfind(s, part), count(s, part), strip_prefix(s, part), strip_suffix(s, part)] }`,
    inputs,
    python(right, inputs),
  );
});
