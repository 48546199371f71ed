// The VM's i64 arithmetic, written as terms over the solver's unbounded integers. Every function here gives a value for
// all operands, even those on which the VM would fault, so a term's interval also holds on paths that no run takes.
import { I64_MAX, I64_MIN } from '../../vm/values/integer.js';
import {
  bool,
  not,
  or,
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
  someInt,
  sum,
  type Term,
  within,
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

type BitOperator = 'and' | 'or' | 'xor';

const ON_BITS: Record<BitOperator, (a: Term, b: Term) => Term> = { and, or, xor: (a, b) => not(same(a, b)) };

/** Each follows from `and`. */
const FROM_AND: Record<BitOperator, (a: Term, b: Term, both: Term) => Term> = {
  and: (_a, _b, both) => both,
  or: (a, b, both) => minus(plus(a, b), both),
  xor: (a, b, both) => minus(plus(a, b), scale(2n, both)),
};

/** The bits that all of them need, beside the sign. */
function widthOf(...terms: Term[]): number {
  return most(...terms.flatMap(({ low, high }) => [high, ~low]), 0n).toString(2).length;
}

/** The sign is the last bit. */
function valueOfBits(bits: readonly Term[]): Term {
  const weight = (index: number): bigint => (index === bits.length - 1 ? -1n : 1n) << BigInt(index);
  return sum(bits.map((bit, index) => [weight(index), ite(bit, ONE, ZERO)]));
}

/** Bitwise operators. An integer is taken apart once, and a result remembers its bits. */
export class Bits {
  private readonly bits = new Map<Term, Term[]>();
  private readonly shifts = new Map<Term, number>();
  private readonly wholes = new Map<Term, Term>();
  private readonly results = new Map<string, Term>();

  /** Notes a multiple of 2 to the `count`, so that packing fields into it is seen as the sum that it is. */
  shifted(value: Term, count: number): Term {
    if (value.id !== 0) this.shifts.set(value, count);
    return value;
  }

  combine(operator: BitOperator, a: Term, b: Term): Term {
    const general = this.byBits(operator, a, b);
    const [high, low] = (this.shifts.get(a) ?? 0) >= (this.shifts.get(b) ?? 0) ? [a, b] : [b, a];
    const count = this.shifts.get(high);
    if (count === undefined) return general;
    const packed = ite(within(low, powerOfTwo(count)), saturated(FROM_AND[operator](a, b, ZERO)), general);
    return this.shifts.has(low) ? this.shifted(packed, this.shifts.get(low) as number) : packed;
  }

  private byBits(operator: BitOperator, a: Term, b: Term): Term {
    if (b.id === 0 && !this.bits.has(a)) {
      // The clamp changes no value; it tells the intervals what the sum hides.
      const limit = 1n << BigInt(widthOf(a, b));
      return clamp(
        FROM_AND[operator](a, b, masked(a, b.offset)),
        int(a.low >= 0n && b.low >= 0n ? 0n : -limit),
        int(limit - 1n),
      );
    }
    if (a.id < b.id) return this.byBits(operator, b, a);
    if (a === b) return FROM_AND[operator](a, a, a);
    const key = `${operator} ${a.key} ${b.key}`;
    let result = this.results.get(key);
    if (result === undefined) this.results.set(key, (result = this.define(operator, a, b)));
    return result;
  }

  private bitsOf(a: Term): Term[] {
    const width = widthOf(a);
    if (a.id === 0)
      return Array.from({ length: width + 1 }, (_, index) => bool(((a.offset >> BigInt(index)) & 1n) === 1n));
    let bits = this.bits.get(a);
    if (bits === undefined) {
      // From the top down, by comparison: the solver finds these bits at once, where it would search for a sum's.
      bits = [below(a, ZERO)];
      let rest = plus(a, scale(1n << BigInt(width), ite(bits[0], ONE, ZERO)));
      for (let index = width - 1; index >= 0; index--) {
        bits.unshift(atMost(powerOfTwo(index), rest));
        rest = minus(rest, scale(1n << BigInt(index), ite(bits[0], ONE, ZERO)));
      }
      // The rest is 0, which the solver would have to work out bit by bit.
      this.wholes.set(a, same(rest, ZERO));
      this.bits.set(a, bits);
    }
    return bits;
  }

  private define(operator: BitOperator, a: Term, b: Term): Term {
    const [left, right] = [this.bitsOf(a), this.bitsOf(b)];
    const at = (bits: Term[], index: number): Term => bits[Math.min(index, bits.length - 1)];
    const bits = Array.from({ length: Math.max(left.length, right.length) }, (_, index) =>
      ON_BITS[operator](at(left, index), at(right, index)),
    );
    const exact = valueOfBits(bits);
    if (exact.id === 0) return exact;
    const result = someInt(exact.low, exact.high);
    const shrinks = (operand: Term): Term =>
      implies(atMost(ZERO, operand), and(atMost(ZERO, result), atMost(result, operand)));
    const definition = and(same(result, exact), ...[a, b].flatMap((operand) => this.wholes.get(operand) ?? []));
    result.rules.push({ count: ONE, hints: [ZERO], isCostly: true, holds: () => definition });
    result.facts.push(...(operator === 'and' ? [shrinks(a), shrinks(b)] : []));
    if (operator === 'or') result.facts.push(same(result, FROM_AND.or(a, b, this.byBits('and', a, b))));
    this.bits.set(result, bits);
    return result;
  }
}
