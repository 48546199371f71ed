// Exact, saturating i64 arithmetic: in doubles while they are exact, else in bigints. What wraps, or works on bits, uses
// 32-bit halves, and so makes no bigint but its result.
import { Fault } from '../fault.js';
import * as halves from './halves.js';
import type { Int } from './value.js';

// V8 folds a constant of this module into the code, but reads an import anew each time.
const { highHalf, joinHalves, splitInt } = halves;

export const I64_MAX = 2n ** 63n - 1n;
export const I64_MIN = -(2n ** 63n);
export const SAFE = Number.MAX_SAFE_INTEGER;
const SAFE_MAX = BigInt(SAFE);
const SAFE_MIN = -SAFE_MAX;
const WORD = 2 ** 32;

export function saturate(n: bigint): Int {
  if (n > SAFE_MAX) return n > I64_MAX ? I64_MAX : n;
  if (n < SAFE_MIN) return n < I64_MIN ? I64_MIN : n;
  return Number(n);
}

export function asInt(value: Int | boolean): Int {
  return typeof value === 'boolean' ? +value : value;
}

export function lowByte(value: Int | boolean): number {
  return typeof value === 'bigint' ? Number(value & 255n) : +value & 255;
}

export function truncate(x: number): Int {
  if (Math.abs(x) <= SAFE) return Math.trunc(x) + 0;
  if (Number.isNaN(x)) return 0;
  return Number.isFinite(x) ? saturate(BigInt(x)) : x > 0 ? I64_MAX : I64_MIN;
}

export function addInts(a: Int, b: Int): Int {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a + b) <= SAFE) return a + b;
  return saturate(BigInt(a) + BigInt(b));
}

export function subtractInts(a: Int, b: Int): Int {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a - b) <= SAFE) return a - b;
  return saturate(BigInt(a) - BigInt(b));
}

/** Here and below, `+ 0` turns -0 into 0. */
export function multiplyInts(a: Int, b: Int): Int {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a * b) <= SAFE) return a * b + 0;
  return saturate(BigInt(a) * BigInt(b));
}

export function divisionByZero(): Fault {
  return new Fault('F_DIV_ZERO', 'division by zero');
}

/** The rounded quotient of two safe integers never crosses a whole number, so truncating it is exact. */
export function divideInts(a: Int, b: Int): Int {
  if (b === 0) throw divisionByZero();
  if (typeof a === 'number' && typeof b === 'number') return Math.trunc(a / b) + 0;
  return saturate(BigInt(a) / BigInt(b));
}

export function remainderInts(a: Int, b: Int): Int {
  if (b === 0) throw divisionByZero();
  if (typeof a === 'number' && typeof b === 'number') return a - Math.trunc(a / b) * b + 0;
  return saturate(BigInt(a) % BigInt(b));
}

export function andInts(a: Int, b: Int): Int {
  const low = splitInt(a);
  const high = highHalf[0];
  return joinHalves(low & splitInt(b), high & highHalf[0]);
}

export function orInts(a: Int, b: Int): Int {
  const low = splitInt(a);
  const high = highHalf[0];
  return joinHalves(low | splitInt(b), high | highHalf[0]);
}

export function xorInts(a: Int, b: Int): Int {
  const low = splitInt(a);
  const high = highHalf[0];
  return joinHalves(low ^ splitInt(b), high ^ highHalf[0]);
}

function shiftCount(count: Int): number {
  if (count < 0) throw new Fault('F_INDEX', `the shift count ${count} is negative`);
  return typeof count === 'number' && count < 64 ? count : 64;
}

export function shiftLeft(a: Int, count: Int): Int {
  const bits = shiftCount(count);
  const low = splitInt(a);
  if (bits >= 32) return joinHalves(0, bits === 64 ? 0 : low << bits);
  return bits === 0 ? a : joinHalves(low << bits, (highHalf[0] << bits) | (low >>> (32 - bits)));
}

export function shiftRight(a: Int, count: Int): Int {
  const bits = shiftCount(count);
  const low = splitInt(a);
  const high = highHalf[0];
  if (bits >= 32) return high >> Math.min(bits - 32, 31);
  return bits === 0 ? a : joinHalves((low >>> bits) | (high << (32 - bits)), high >> bits);
}

export function wrappingAdd(a: Int, b: Int): Int {
  const low = splitInt(a) >>> 0;
  const high = highHalf[0];
  const sum = low + (splitInt(b) >>> 0);
  return joinHalves(sum | 0, (high + highHalf[0] + +(sum >= WORD)) | 0);
}

export function wrappingMultiply(a: Int, b: Int): Int {
  const aLow = splitInt(a);
  const aHigh = highHalf[0];
  const bLow = splitInt(b);
  const low = Math.imul(aLow, bLow);
  // The product of the low halves is off by at most 2^11 as a double, so rounding gives its exact high half.
  const carry = Math.floor(((aLow >>> 0) * (bLow >>> 0) - (low >>> 0)) / WORD + 0.5);
  return joinHalves(low, (carry + Math.imul(aLow, highHalf[0]) + Math.imul(aHigh, bLow)) | 0);
}
