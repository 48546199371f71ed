// The operations of `Op.OnIntegers`. A call from a place of its own lets V8 inline each, which it cannot through the table.
import { orInts, shiftLeft, shiftRight, wrappingAdd, wrappingMultiply, xorInts } from '../values/integer.js';
import type { Int, Value } from '../values/value.js';

export const ON_INTEGERS = ['bit_xor', 'bit_or', 'shl', 'shr', 'wrapping_add', 'wrapping_mul'];

export function isInt(value: Value): value is Int {
  return typeof value === 'number' || typeof value === 'bigint';
}

/** V8 boxes a small result of large operands, and one such element changes how it stores a whole array. Never -0. */
export function unboxed(integer: number): number {
  return (integer | 0) === integer ? integer | 0 : integer;
}

/** `which` indexes `ON_INTEGERS`. */
export function onIntegers(which: number, a: Int, b: Int): Int {
  switch (which) {
    case 0:
      return xorInts(a, b);
    case 1:
      return orInts(a, b);
    case 2:
      return shiftLeft(a, b);
    case 3:
      return shiftRight(a, b);
    case 4:
      return wrappingAdd(a, b);
    default:
      return wrappingMultiply(a, b);
  }
}
