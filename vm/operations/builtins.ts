// The built-in functions: those that every program can call, and those that only the standard library can.
import { Fault } from '../fault.js';
import type { Host } from '../host.js';
import { descriptors } from '../io/descriptors.js';
import { currentRun, spendOnElements } from '../meter.js';
import { Dict, type Key, keysOf, valuesOf } from '../values/dict.js';
import { equal } from '../values/equal.js';
import { asInt, saturate, truncate, wrappingAdd, wrappingMultiply } from '../values/integer.js';
import { kindName } from '../values/kind-of.js';
import { List, pushItem } from '../values/list.js';
import { type Rec, slotsOf, UNIT } from '../values/record.js';
import { show, showQuoted } from '../values/show.js';
import { fromCodePoint, isStr, scan, toStr, unitsOf } from '../values/text.js';
import { Float, type Int, type Numeric, type Str, type Value } from '../values/value.js';
import * as access from './access.js';
import { define } from './operation.js';
import { isTrue, toDouble } from './operators.js';
import { trim } from './strings.js';

const INTEGER_TEXT = /^[+-]?\d+$/;
const FLOAT_TEXT = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** The value of up to 15 digits with nothing around them, which is most of what is read; else -1. */
function plainDigits(text: string): number {
  let value = text.length < 16 ? 0 : -1;
  for (let at = 0; value >= 0 && at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    value = digit >= 0 && digit <= 9 ? value * 10 + digit : -1;
  }
  return value;
}

function toInt(value: Numeric | Str): Int {
  const plain = typeof value === 'string' ? plainDigits(value) : -1;
  if (plain >= 0) return plain;
  if (value instanceof Float) return truncate(value.float);
  if (!isStr(value)) return asInt(value);
  const text = trim(scan(value));
  if (!INTEGER_TEXT.test(text)) return 0;
  return text.length < 16 || Math.abs(Number(text)) > 1e19 ? truncate(Number(text)) : saturate(BigInt(text));
}

function toFloat(value: Numeric | Str): Float {
  if (!isStr(value)) return new Float(toDouble(value));
  const text = trim(scan(value));
  return new Float(FLOAT_TEXT.test(text) ? Number(text) : 0);
}

function ord(s: Str): number {
  return unitsOf(access.index(s, 0) as Str).codePointAt(0) as number;
}

function chr(code: Int): Str {
  if (code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)) return fromCodePoint(code as number);
  throw new Fault('F_INDEX', `${code} is not the code point of a character`);
}

export function keys(x: Dict | Rec): List {
  spendOnElements(access.lengthOf(x));
  return new List(x instanceof Dict ? keysOf(x) : x.shape.fieldNames.map(toStr));
}

function values(x: Dict | Rec): List {
  spendOnElements(access.lengthOf(x));
  return new List(x instanceof Dict ? valuesOf(x) : slotsOf(x));
}

function assert(condition: Int | boolean, message?: Value): Value {
  if (isTrue(condition)) return UNIT;
  throw new Fault(
    'F_CONTRACT',
    message === undefined ? 'assertion failed' : `assertion failed: ${unitsOf(show(message))}`,
  );
}

/** Keeps both values, so that a test runner can show how they differ. */
export class UnequalFault extends Fault {
  constructor(
    readonly left: Value,
    readonly right: Value,
  ) {
    super('F_CONTRACT', `assertion failed: ${showQuoted(left)} != ${showQuoted(right)}`);
  }
}

function assertEqual(left: Value, right: Value): Value {
  if (equal(left, right)) return UNIT;
  throw new UnequalFault(left, right);
}

export const BUILTINS = define('builtin', [
  {
    usage: 'len(x)',
    firstOperand: 'inspects',
    smallResult: true,
    types: 'string|array|map|tuple -> i64',
    needs: 'a string, array, map or tuple',
    doc: 'The number of characters, elements or entries.',
    run: access.lengthOf,
  },
  {
    usage: 'push(a, x)',
    firstOperand: 'updates',
    takes: [0, 1],
    types: 'array, any -> array',
    doc: '`a` with `x` added at the end.',
    run: pushItem,
  },
  {
    usage: 'pop(a)',
    firstOperand: 'replaces',
    takes: [0],
    types: 'array -> tuple',
    doc: '`(rest, last)`; `F_INDEX` if `a` is empty.',
    run: access.pop,
  },
  {
    usage: 'get(x, k, fallback)',
    firstOperand: 'selects',
    types:
      'array|tuple, i64 -> any; string, i64 -> string; map, key -> any; array|tuple|string, i64, any -> any; map, key, any -> any',
    needs: 'an array, string or tuple and an i64, or a map and a key',
    doc: '`x[k]`, or the optional `fallback` if there is none. Without one, a missing map key gives `""`.',
    run: access.get,
  },
  {
    usage: 'set(x, k, v)',
    firstOperand: 'updates',
    takes: [0, 2],
    types: 'array, i64, any -> array; map, key, any -> map',
    doc: '`x` with `v` at an index that exists, or under a key.',
    run: access.set,
  },
  {
    usage: 'slice(x, from, to)',
    firstOperand: 'copies',
    freshResult: true,
    types: 'array, i64, i64 -> array; string, i64, i64 -> string',
    doc: 'The part from `from` up to `to`, both clamped to `0..len(x)`.',
    run: access.slice,
  },
  {
    usage: 'contains(x, part)',
    firstOperand: 'inspects',
    types: 'string, string -> bool; array, any -> bool; map, key -> bool',
    doc: 'Whether `x` has that substring, element or key.',
    run: access.contains,
  },
  {
    usage: 'has(x, k)',
    firstOperand: 'inspects',
    types: 'map, key -> bool; array, i64 -> bool',
    doc: 'Whether `x[k]` exists.',
    run: (x: Dict | List, key: Key) => access.element(x, key) !== undefined,
  },
  {
    usage: 'keys(m)',
    firstOperand: 'inspects',
    freshResult: true,
    types: 'map|struct -> array',
    doc: "A map's keys or a struct's field names, in order.",
    run: keys,
  },
  {
    usage: 'values(m)',
    firstOperand: 'copies',
    freshResult: true,
    types: 'map|struct -> array',
    doc: "A map's values or a struct's fields, in order.",
    run: values,
  },
  {
    usage: 'remove(x, k)',
    firstOperand: 'updates',
    takes: [0],
    types: 'map, key -> map; array, i64 -> array',
    doc: '`x` without that key, which may be missing, or without the element at that index.',
    run: access.remove,
  },
  { usage: 'char_at(s, i)', aliasOf: 'index', types: 'string, i64 -> string', doc: '`s[i]`.', run: access.index },
  {
    usage: 'find(x, part)',
    firstOperand: 'inspects',
    smallResult: true,
    types: 'string, string -> i64; array, any -> i64',
    doc: 'The first index of that substring or element, or -1.',
    run: access.find,
  },
  {
    usage: 'to_string(x)',
    firstOperand: 'inspects',
    types: 'any -> string',
    doc: 'The text of a value. A string is quoted only inside another value.',
    run: show,
  },
  {
    usage: 'to_int(x)',
    types: 'number|string -> i64',
    doc: 'Truncates a float (NaN is 0), or reads decimal digits with an optional sign and white space around them; other text is 0. Saturates.',
    run: toInt,
  },
  {
    usage: 'to_float(x)',
    types: 'number|string -> f64',
    doc: 'The nearest f64 to a number or to decimal text; other text is 0.0.',
    run: toFloat,
  },
  {
    usage: 'type_of(x)',
    firstOperand: 'inspects',
    types: 'any -> string',
    doc: 'One of `i64`, `f64`, `bool`, `string`, `array`, `map`, `tuple`, `struct`, `enum`, `function`.',
    run: kindName,
  },
  {
    usage: 'ord(s)',
    smallResult: true,
    types: 'string -> i64',
    doc: 'The code point of the first character; `F_INDEX` if there is none.',
    run: ord,
  },
  {
    usage: 'chr(n)',
    types: 'i64 -> string',
    doc: 'The character with that code point; `F_INDEX` if there is none.',
    run: chr,
  },
  {
    usage: 'wrapping_add(a, b)',
    types: 'int, int -> i64',
    doc: 'The low 64 bits of the sum.',
    run: (a: Int | boolean, b: Int | boolean) => wrappingAdd(asInt(a), asInt(b)),
  },
  {
    usage: 'wrapping_mul(a, b)',
    types: 'int, int -> i64',
    doc: 'The low 64 bits of the product.',
    run: (a: Int | boolean, b: Int | boolean) => wrappingMultiply(asInt(a), asInt(b)),
  },
  {
    usage: 'assert(condition, message)',
    types: 'int -> tuple; int, any -> tuple',
    needs: 'a bool or an i64 as its condition',
    doc: '`F_CONTRACT` unless the condition holds. The message is optional.',
    run: assert,
  },
  { usage: 'assert_eq(a, b)', types: 'any, any -> tuple', doc: '`F_CONTRACT` unless `a == b`.', run: assertEqual },
]);

/** The host of a test. Its runner runs the file's circuit for a map, and calls a function to see how it faults. */
export interface TestHost extends Host {
  askRunner(request: Dict | Rec): Value;
}

function askRunner(request: Dict | Rec): Value {
  const { host } = currentRun();
  return 'askRunner' in host ? (host as TestHost).askRunner(request) : noRunner();
}

export function noRunner(): never {
  throw new Fault('F_DENIED', 'this works only in a test that `brikc test` runs');
}

/** No monomer can look ahead in the input, list the arguments without the `env` effect, or reach a test runner. */
export const LIBRARY_BUILTINS = define('library', [
  {
    usage: '_at_eof()',
    types: '-> bool',
    effects: ['stdin'],
    doc: 'Whether standard input has ended.',
    run: () => descriptors().input.atEnd(),
  },
  {
    usage: '_args()',
    types: '-> array',
    effects: ['args'],
    doc: "The program's arguments.",
    run: () =>
      new List(
        currentRun()
          .host.world.args()
          .map((argument) => toStr(argument)),
      ),
  },
  {
    usage: '_ask_runner(request)',
    types: 'map|function -> tuple',
    doc: 'Hands a request of stdlib/test.pcd to the test runner.',
    touchesHost: true,
    run: askRunner,
  },
]);
