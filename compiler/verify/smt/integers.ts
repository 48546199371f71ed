// The VM's i64 arithmetic in unbounded integers. Every function is total, so intervals hold on dead paths too.
import { I64_MAX, I64_MIN } from '../../../vm/values/integer.js';
import {
  allOf,
  and,
  atMost,
  below,
  constantOf,
  implies,
  int,
  ite,
  least,
  minus,
  most,
  node,
  ONE,
  plus,
  same,
  scale,
  someBool,
  someInt,
  sum,
  type Term,
  ZERO,
} from './term.js';

export function smaller(a: Term, b: Term): Term {
  const isFirst = atMost(a, b);
  if (isFirst.id === 0) return ite(isFirst, a, b);
  return node('Int', 'min', [a, b], { low: least(a.low, b.low), high: least(a.high, b.high) });
}

export function larger(a: Term, b: Term): Term {
  const isFirst = atMost(b, a);
  if (isFirst.id === 0) return ite(isFirst, a, b);
  return node('Int', 'max', [a, b], { low: most(a.low, b.low), high: most(a.high, b.high) });
}

export function clamp(value: Term, low: Term, high: Term): Term {
  return smaller(larger(value, low), high);
}

export function saturated(exact: Term): Term {
  return clamp(exact, int(I64_MIN), int(I64_MAX));
}

export function fits(exact: Term): Term {
  return and(atMost(int(I64_MIN), exact), atMost(exact, int(I64_MAX)));
}

export function magnitude(a: Term): Term {
  return larger(a, scale(-1n, a));
}

export function product(a: Term, b: Term): Term {
  if (a.id === 0 || b.id === 0) return a.id === 0 ? scale(a.offset, b) : scale(b.offset, a);
  const corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
  const low = a === b ? most(0n, least(...corners)) : least(...corners);
  return node('Int', '*', a.id < b.id ? [a, b] : [b, a], { low, high: most(...corners) });
}

function floored(a: bigint, divisor: bigint): bigint {
  return a / divisor - (a % divisor < 0n ? 1n : 0n);
}

/** Rounds down. `divisor` is at least 1. */
export function floorDivide(a: Term, divisor: Term): Term {
  if (constantOf(divisor) === 1n) return a;
  const corners = [a.low, a.high].flatMap((end) => [floored(end, divisor.low), floored(end, divisor.high)]);
  return node('Int', 'div', [a, divisor], { low: least(...corners), high: most(...corners) });
}

/** Never negative. `divisor` is at least 1. */
export function modulo(a: Term, divisor: Term): Term {
  const turns = floorDivide(a, divisor);
  if (turns.id === 0) return minus(a, product(turns, divisor));
  const high = a.low >= 0n ? least(a.high, divisor.high - 1n) : divisor.high - 1n;
  return node('Int', 'mod', [a, divisor], { low: 0n, high });
}

function signedLike(sign: Term, value: Term): Term {
  return ite(atMost(ZERO, sign), value, scale(-1n, value));
}

function byMagnitude(a: Term, b: Term, divide: (a: Term, divisor: Term) => Term): Term {
  const divisor = larger(magnitude(b), ONE);
  return ite(atMost(ZERO, a), divide(a, divisor), scale(-1n, divide(scale(-1n, a), divisor)));
}

/** Truncates, and does not saturate. */
export function quotient(a: Term, b: Term): Term {
  return signedLike(b, byMagnitude(a, b, floorDivide));
}

export function remainder(a: Term, b: Term): Term {
  return byMagnitude(a, b, modulo);
}

export const powerOfTwo = (exponent: number): Term => int(1n << BigInt(exponent));

export function lowByte(a: Term): Term {
  return modulo(a, powerOfTwo(8));
}

export function wrapped(a: Term): Term {
  return plus(modulo(minus(a, int(I64_MIN)), powerOfTwo(64)), int(I64_MIN));
}

/** `atCount(count)`, where every count from `limit` on does the same and a negative one does not matter. */
export function byCount(count: Term, limit: number, atCount: (count: number) => Term): Term {
  const [first, last] = [count.low, count.high].map((end) => Number(least(most(end, 0n), BigInt(limit))));
  let result = atCount(last);
  for (let each = last - 1; each >= first; each--) result = ite(atMost(count, int(each)), atCount(each), result);
  return result;
}

/** Each run of set bits in the mask is one division and one remainder. */
function masked(a: Term, mask: bigint): Term {
  if (mask < 0n) return minus(a, masked(a, ~mask));
  const runs = [...[...mask.toString(2)].reverse().join('').matchAll(/1+/g)];
  return sum(
    runs.map(({ 0: run, index }) => [
      1n << BigInt(index),
      modulo(floorDivide(a, powerOfTwo(index)), powerOfTwo(run.length)),
    ]),
  );
}

/** Bitwise `and` of two unknown integers, from which `or` and `xor` follow. */
export class Bits {
  private readonly bits = new Map<Term, Term[]>();
  private readonly conjunctions = new Map<string, Term>();

  and(a: Term, b: Term): Term {
    if (a.id === 0 || b.id === 0) return a.id === 0 ? masked(b, a.offset) : masked(a, b.offset);
    if (a === b) return a;
    const key = [a.key, b.key].sort().join();
    let result = this.conjunctions.get(key);
    if (result === undefined) this.conjunctions.set(key, (result = this.define(a, b)));
    return result;
  }

  or(a: Term, b: Term): Term {
    return Bits.bounded(minus(plus(a, b), this.and(a, b)), a, b);
  }

  xor(a: Term, b: Term): Term {
    return Bits.bounded(minus(plus(a, b), scale(2n, this.and(a, b))), a, b);
  }

  /** The bits that both need, beside the sign. */
  private static width(...terms: Term[]): number {
    return most(...terms.flatMap(({ low, high }) => [high, ~low]), 0n).toString(2).length;
  }

  /** Changes no value; it tells the intervals what the sum hides. */
  private static bounded(result: Term, a: Term, b: Term): Term {
    const limit = 1n << BigInt(Bits.width(a, b));
    return clamp(result, int(a.low >= 0n && b.low >= 0n ? 0n : -limit), int(limit - 1n));
  }

  private static valueOf(bits: readonly Term[]): Term {
    const weight = (index: number): bigint => (index === bits.length - 1 ? -1n : 1n) << BigInt(index);
    return sum(bits.map((bit, index) => [weight(index), ite(bit, ONE, ZERO)]));
  }

  /** The sign is last. */
  private bitsOf(a: Term): Term[] {
    let bits = this.bits.get(a);
    if (bits === undefined) {
      bits = [...Array.from({ length: Bits.width(a) }, someBool), below(a, ZERO)];
      const definition = same(a, Bits.valueOf(bits));
      for (const bit of bits.slice(0, -1)) bit.facts.push(definition);
      this.bits.set(a, bits);
    }
    return bits;
  }

  private define(a: Term, b: Term): Term {
    const [left, right] = [this.bitsOf(a), this.bitsOf(b)];
    const both = Array.from({ length: Math.max(left.length, right.length) }, (_, index) =>
      allOf([left, right].map((bits) => bits[Math.min(index, bits.length - 1)])),
    );
    const exact = Bits.valueOf(both);
    const result = someInt(exact.low, exact.high);
    if (result.id === 0) return result;
    const shrinks = (operand: Term): Term =>
      implies(atMost(ZERO, operand), and(atMost(ZERO, result), atMost(result, operand)));
    result.facts.push(same(result, exact), shrinks(a), shrinks(b));
    return result;
  }
}
