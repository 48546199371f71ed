// An i64 as two signed 32-bit halves, on which JavaScript computes without allocating. See jit/wide.ts.
import type { Int } from './value.js';

const WORD = 2 ** 32;
/** With a high half of less than this magnitude, an integer is safe. */
const SAFE_HIGH = 2 ** 21;

const whole = new BigInt64Array([1n]);
const lowOffset = new Int32Array(whole.buffer)[0] === 1 ? 0 : 4;
const lowHalf = new Int32Array(whole.buffer, lowOffset, 1);

/** A function that gives both halves returns the low one, and leaves the high one here for its caller to take at once. */
export const highHalf = new Int32Array(whole.buffer, 4 - lowOffset, 1);

/** Gives both halves. They mean nothing for a value that is no integer. */
export function splitInt(n: unknown): number {
  if (typeof n === 'bigint') {
    whole[0] = n;
    return lowHalf[0];
  }
  if (typeof n !== 'number') return 0;
  highHalf[0] = Math.floor(n / WORD);
  return n | 0;
}

export function joinHalves(low: number, high: number): Int {
  if (high < SAFE_HIGH && (high > -SAFE_HIGH || (high === -SAFE_HIGH && low !== 0))) return high * WORD + (low >>> 0);
  lowHalf[0] = low;
  highHalf[0] = high;
  return whole[0];
}

/**
 * `n mod m`, from 0 up to `m`, which is at most 2^50. `rough` is a double near `n`, and `low` its low half. In doubles
 * the remainder is off by less than 2^13; its low 32 bits, which are exact, correct that.
 */
export function correctedModulo(rough: number, low: number, m: number): number {
  const quotient = Math.floor(rough / m);
  const near = rough - quotient * m;
  const exact = near + ((low - Math.imul(quotient, m) - (near | 0)) | 0);
  return exact - Math.floor(exact / m) * m;
}

/** `%` by an `m` from 1 to 2^50. */
export function remainderOfHalves(low: number, high: number, m: number): number {
  const modulo = correctedModulo(high * WORD + (low >>> 0), low, m);
  // No branch on the sign, which is as good as random in a hash.
  return modulo - m * ((high >>> 31) & +(modulo !== 0));
}
