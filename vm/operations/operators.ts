// The operations behind PCD's operators, such as `+` and `<`.
import { magnitude, equal } from '../values/equal.js';
import * as int from '../values/integer.js';
import { List } from '../values/list.js';
import { orderSequences } from '../values/order.js';
import { joinLists } from '../values/list-parts.js';
import { show } from '../values/show.js';
import { concat, isStr } from '../values/text.js';
import { compareStrs } from '../values/text-search.js';
import { Float, type Int, type Numeric, type Str, type Value } from '../values/value.js';
import { index } from './access.js';
import { define, type Definition } from './operation.js';

type Integer = Int | boolean;

export function toDouble(value: Numeric): number {
  return value instanceof Float ? value.float : Number(value);
}

export function isTrue(value: Integer): boolean {
  return value !== false && value !== 0;
}

function numeric(
  onInts: (a: Int, b: Int) => Int,
  onFloats: (a: number, b: number) => number,
): (a: Numeric, b: Numeric) => Numeric {
  return (a, b) =>
    typeof a === 'object' || typeof b === 'object'
      ? new Float(onFloats(toDouble(a), toDouble(b)))
      : onInts(int.asInt(a), int.asInt(b));
}

const addNumbers = numeric(int.addInts, (a, b) => a + b);

export function add(a: Value, b: Value): Value {
  if (isStr(a) || isStr(b)) return concat(show(a), show(b));
  return a instanceof List ? joinLists(a, b as List) : addNumbers(a as Numeric, b as Numeric);
}

const ARITHMETIC = 'int, int -> i64; f64, number -> f64; number, f64 -> f64';

function arithmetic(name: string, symbol: string, doc: string, run: Definition['run']): Definition {
  return { name, usage: `${symbol}(a, b)`, types: ARITHMETIC, needs: 'two numbers', doc, run };
}

function bitwise(name: string, symbol: string, doc: string, onInts: (a: Int, b: Int) => Int): Definition {
  const run = (a: Integer, b: Integer): Int => onInts(int.asInt(a), int.asInt(b));
  return { name, usage: `${symbol}(a, b)`, types: 'int, int -> i64', needs: 'two integers', doc, run };
}

function ordering(name: string, symbol: string, doc: string, holds: (a: Int, b: Int) => boolean): Definition {
  return {
    name,
    usage: `${symbol}(a, b)`,
    types: 'number, number -> bool; string, string -> bool; array, array -> bool; tuple, tuple -> bool',
    needs: 'two numbers, strings, arrays or tuples',
    doc,
    run: (a: Value, b: Value) => {
      if (isStr(a)) return holds(compareStrs(a, b as Str), 0);
      if (typeof a === 'object' && !(a instanceof Float)) return holds(orderSequences(a, b), 0);
      return holds(magnitude(a), magnitude(b as Numeric));
    },
  };
}

export const OPERATORS = define('operator', [
  {
    name: 'add',
    usage: '+(a, b)',
    firstOperand: 'extends',
    types: `${ARITHMETIC}; string, any -> string; any, string -> string; array, array -> array`,
    needs: 'two numbers, two arrays, or a string on either side',
    doc: 'Adds, saturating; joins two arrays; with a string on either side, joins the text of both.',
    run: add,
  },
  arithmetic(
    'sub',
    '-',
    'Subtracts, saturating.',
    numeric(int.subtractInts, (a, b) => a - b),
  ),
  arithmetic(
    'mul',
    '*',
    'Multiplies, saturating.',
    numeric(int.multiplyInts, (a, b) => a * b),
  ),
  arithmetic(
    'div',
    '/',
    'Divides. Integers truncate, and fault on zero.',
    numeric(int.divideInts, (a, b) => a / b),
  ),
  arithmetic(
    'mod',
    '%',
    'The remainder, with the sign of `a`. Integers fault on zero.',
    numeric(int.remainderInts, (a, b) => a % b),
  ),
  {
    name: 'neg',
    usage: '-(a)',
    types: 'int -> i64; f64 -> f64',
    needs: 'a number',
    doc: 'Negates, saturating.',
    run: (a: Numeric) => (a instanceof Float ? new Float(-a.float) : int.subtractInts(0, int.asInt(a))),
  },
  {
    name: 'not',
    usage: '!(a)',
    types: 'int -> bool',
    needs: 'a bool or an i64',
    doc: 'Whether `a` is false or 0.',
    run: (a: Integer) => !isTrue(a),
  },
  {
    name: 'truth',
    usage: 'a condition(a)',
    types: 'int -> bool',
    needs: 'a bool or an i64',
    doc: 'Whether `a` is true or not 0. It is the test of `if`, `while`, `&&` and `||`.',
    run: isTrue,
  },
  {
    name: 'bit_not',
    usage: '~(a)',
    types: 'int -> i64',
    needs: 'an integer',
    doc: 'Flips all 64 bits.',
    run: (a: Integer) => int.subtractInts(-1, int.asInt(a)),
  },
  bitwise('bit_and', '&', 'The bits set in both.', int.andInts),
  bitwise('bit_or', '|', 'The bits set in either.', int.orInts),
  bitwise('bit_xor', '^', 'The bits set in exactly one.', int.xorInts),
  bitwise('shl', '<<', 'Shifts left, dropping bits. A negative count is `F_INDEX`.', int.shiftLeft),
  bitwise('shr', '>>', 'Shifts right, keeping the sign. A negative count is `F_INDEX`.', int.shiftRight),
  {
    name: 'eq',
    usage: '==(a, b)',
    firstOperand: 'inspects',
    types: 'any, any -> bool',
    doc: 'Structural equality; numbers and bools compare by value.',
    run: equal,
  },
  {
    name: 'ne',
    usage: '!=(a, b)',
    firstOperand: 'inspects',
    types: 'any, any -> bool',
    doc: 'The opposite of `==`.',
    run: (a: Value, b: Value) => !equal(a, b),
  },
  ordering(
    'lt',
    '<',
    'Less than; strings go by code point, and arrays and tuples element by element.',
    (a, b) => a < b,
  ),
  ordering('le', '<=', 'At most.', (a, b) => a <= b),
  ordering('gt', '>', 'Greater than.', (a, b) => a > b),
  ordering('ge', '>=', 'At least.', (a, b) => a >= b),
  {
    name: 'index',
    usage: '[](x, k)',
    firstOperand: 'selects',
    types: 'array|tuple, i64 -> any; string, i64 -> string; map, key -> any',
    needs: 'an array, string or tuple and an i64, or a map and a key',
    doc: 'An element, a character or the value of a key; `F_INDEX` if there is none.',
    run: index,
  },
]);
