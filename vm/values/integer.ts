// Exact, saturating i64 arithmetic: in doubles while they are exact, else in bigints.
import { Fault } from '../fault.js';
import type { Int } from './value.js';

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

export function wrap(n: bigint): Int {
  return saturate(BigInt.asIntN(64, n));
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

function high(n: number): number {
  return Math.floor(n / WORD);
}

/** Joins the halves of a bitwise result; only -2^53 falls outside the safe integers. */
function join(highHalf: number, lowHalf: number): Int {
  const n = highHalf * WORD + (lowHalf >>> 0);
  return n >= -SAFE ? n : BigInt(n);
}

export function andInts(a: Int, b: Int): Int {
  if (typeof a === 'number' && typeof b === 'number') return join(high(a) & high(b), a & b);
  return saturate(BigInt(a) & BigInt(b));
}

export function orInts(a: Int, b: Int): Int {
  if (typeof a === 'number' && typeof b === 'number') return join(high(a) | high(b), a | b);
  return saturate(BigInt(a) | BigInt(b));
}

export function xorInts(a: Int, b: Int): Int {
  if (typeof a === 'number' && typeof b === 'number') return join(high(a) ^ high(b), a ^ b);
  return saturate(BigInt(a) ^ BigInt(b));
}

const POWERS_OF_TWO = Array.from({ length: 65 }, (_, exponent) => 2 ** exponent);

function shiftCount(count: Int): number {
  if (count < 0) throw new Fault('F_INDEX', `the shift count ${count} is negative`);
  return count > 64 ? 64 : Number(count);
}

export function shiftLeft(a: Int, count: Int): Int {
  const bits = shiftCount(count);
  if (typeof a === 'number' && Math.abs(a * POWERS_OF_TWO[bits]) <= SAFE) return a * POWERS_OF_TWO[bits];
  return wrap(BigInt(a) << BigInt(bits));
}

export function shiftRight(a: Int, count: Int): Int {
  const bits = shiftCount(count);
  return typeof a === 'number' ? Math.floor(a / POWERS_OF_TWO[bits]) : saturate(a >> BigInt(bits));
}
