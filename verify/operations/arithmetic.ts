// Operators on numbers, comparisons, and the byte monomers.
import { I64_MAX, I64_MIN } from '../../vm/values/integer.js';
import * as i64 from '../smt/integers.js';
import { atMost, below, int, ite, minus, not, ONE, plus, same, scale, type Term, ZERO, someBool } from '../smt/term.js';
import { compareNumbers, type Numeric, toFloat, truthOf, type Whole } from '../values/numbers.js';
import { boolean, choose, integer, just, type Sym, tuple, UNIT } from '../values/symbolic.js';
import { type Application, caseOf, type OperationModel, type OperationModels, textIn, wholeIn } from './operation.js';

type OnIntegers = (it: Application, ...operands: Term[]) => Term;

const BYTE_MAX = int(255);

const truthIn = (operand: Sym): Term => truthOf(caseOf<Whole>(operand));
const isWhole = ({ only }: Sym): boolean => only?.kind === 'i64' || only?.kind === 'bool';

function onIntegers(compute: OnIntegers): OperationModel {
  return (it, ...operands) =>
    operands.every(isWhole) ? integer(compute(it, ...operands.map(wholeIn))) : it.unmodelled();
}

function saturating(compute: OnIntegers): OperationModel {
  return onIntegers((it, ...operands) => {
    const exact = compute(it, ...operands);
    it.mishap('overflow', not(i64.fits(exact)));
    if (exact.high > I64_MAX) it.edge(exact, int(I64_MAX));
    if (exact.low < I64_MIN) it.edge(exact, int(I64_MIN));
    return i64.saturated(exact);
  });
}

function divisor(it: Application, b: Term): Term {
  it.edge(b, ZERO);
  it.mishap('division', same(b, ZERO));
  return b;
}

export function nonNegative(it: Application, n: Term): Term {
  it.edge(n, ZERO);
  it.mishap('index', below(n, ZERO));
  return i64.larger(n, ZERO);
}

function onBytes(compute: OnIntegers): OperationModel {
  return onIntegers((it, ...operands) => {
    for (const operand of operands) it.edge(operand, BYTE_MAX);
    const exact = compute(it, ...operands.map(i64.lowByte));
    if (exact.high > 255n) it.edge(exact, BYTE_MAX);
    if (exact.low < 0n) it.edge(exact, ZERO);
    return i64.clamp(exact, ZERO, BYTE_MAX);
  });
}

const shiftedLeft = (a: Term, count: number): Term => scale(1n << BigInt(count), a);
const shiftedRight = (a: Term, count: number): Term => i64.floorDivide(a, i64.powerOfTwo(count));

function rotatedLeft(a: Term, count: Term): Term {
  return i64.byCount(i64.modulo(count, int(8)), 7, (by) =>
    plus(i64.lowByte(shiftedLeft(a, by)), shiftedRight(a, 8 - by)),
  );
}

/** From the eighth power on, every base but 0 and 1 saturates. */
function bytePower(base: Term, exponent: Term): Term {
  return i64.byCount(exponent, 8, (count) => {
    if (count < 2) return count === 0 ? ONE : base;
    return i64.byCount(base, 16, (value) => int(Math.min(value ** count, 255)));
  });
}

function ordering(relation: '<' | '<=', isReversed: boolean): OperationModel {
  return (it, first, second) => {
    const [a, b] = isReversed ? [second, first] : [first, second];
    if (a.only?.kind !== 'string' && !isWhole(a) && a.only?.kind !== 'f64') {
      // Arrays or tuples, whose elements may have no order.
      it.mishap('other', someBool());
      return it.unmodelled();
    }
    if (a.only?.kind === 'string') {
      const { texts } = it.universe;
      return boolean(
        relation === '<' ? texts.isBefore(textIn(a), textIn(b)) : not(texts.isBefore(textIn(b), textIn(a))),
      );
    }
    if (isWhole(a) && isWhole(b)) it.edge(wholeIn(a), wholeIn(b));
    return boolean(compareNumbers(relation, caseOf<Numeric>(a), caseOf<Numeric>(b)));
  };
}

function equal(it: Application, a: Sym, b: Sym): Term {
  if (a.only?.kind === 'i64' && b.only?.kind === 'i64') it.edge(wholeIn(a), wholeIn(b));
  return it.universe.equal(a, b);
}

function assert(it: Application, holds: Term): Sym {
  it.mishap('assert', not(holds));
  return UNIT;
}

export const addNumbers = saturating((_, a, b) => plus(a, b));

const quotient8 = onBytes((it, a, b) => i64.quotient(a, divisor(it, b)));
const remainder8 = onBytes((it, a, b) => i64.remainder(a, divisor(it, b)));

export const ARITHMETIC: OperationModels = {
  sub: saturating((_, a, b) => minus(a, b)),
  mul: saturating((_, a, b) => i64.product(a, b)),
  div: saturating((it, a, b) => i64.quotient(a, divisor(it, b))),
  mod: onIntegers((it, a, b) => i64.remainder(a, divisor(it, b))),
  neg: saturating((_, a) => scale(-1n, a)),
  not: (_, a) => boolean(not(truthIn(a))),
  truth: (_, a) => boolean(truthIn(a)),
  bit_not: onIntegers((_, a) => minus(int(-1), a)),
  bit_and: onIntegers(({ universe }, a, b) => universe.bits.combine('and', a, b)),
  bit_or: onIntegers(({ universe }, a, b) => universe.bits.combine('or', a, b)),
  bit_xor: onIntegers(({ universe }, a, b) => universe.bits.combine('xor', a, b)),
  shl: onIntegers((it, a, count) =>
    i64.byCount(nonNegative(it, count), 64, (by) => it.universe.bits.shifted(i64.wrapped(shiftedLeft(a, by)), by)),
  ),
  shr: onIntegers((it, a, count) => i64.byCount(nonNegative(it, count), 64, (by) => shiftedRight(a, by))),
  wrapping_add: onIntegers((_, a, b) => i64.wrapped(plus(a, b))),
  wrapping_mul: onIntegers((_, a, b) => i64.wrapped(i64.product(a, b))),
  eq: (it, a, b) => boolean(equal(it, a, b)),
  ne: (it, a, b) => boolean(not(equal(it, a, b))),
  lt: ordering('<', false),
  le: ordering('<=', false),
  gt: ordering('<', true),
  ge: ordering('<=', true),
  assert: (it, condition) => assert(it, truthIn(condition)),
  assert_eq: (it, a, b) => assert(it, equal(it, a, b)),
  to_float: (it, a) => (isWhole(a) ? just(toFloat(caseOf<Whole>(a))) : a.only?.kind === 'f64' ? a : it.unmodelled()),
  'MC_00.ADD8': onBytes((_, a, b) => plus(a, b)),
  'MC_01.SUB8': onBytes((_, a, b) => minus(a, b)),
  'MC_02.MUL8': onBytes((_, a, b) => i64.product(a, b)),
  'MC_03.DIV8': (it, a, b) => tuple([quotient8(it, a, b), remainder8(it, a, b)]),
  'MC_04.MOD8': remainder8,
  'MC_05.NEG8': onBytes((_, a) => i64.lowByte(scale(-1n, a))),
  'MC_06.ABS8': onBytes((_, a) => a),
  'MC_07.POW8': onBytes((_, a, b) => bytePower(a, b)),
  'MC_07.CLAMP': onIntegers((_, v, low, high) => ite(below(v, low), low, ite(atMost(v, high), v, high))),
  'MC_08.AND8': onBytes(({ universe }, a, b) => universe.bits.combine('and', a, b)),
  'MC_09.OR8': onBytes(({ universe }, a, b) => universe.bits.combine('or', a, b)),
  'MC_10.XOR8': onBytes(({ universe }, a, b) => universe.bits.combine('xor', a, b)),
  'MC_11.NOT8': onBytes((_, a) => minus(BYTE_MAX, a)),
  'MC_12.SHL8': onBytes((_, a, count) => i64.byCount(count, 8, (by) => i64.lowByte(shiftedLeft(a, by)))),
  'MC_13.SHR8': onBytes((_, a, count) => i64.byCount(count, 8, (by) => shiftedRight(a, by))),
  'MC_14.ROTL8': onBytes((_, a, count) => rotatedLeft(a, count)),
  'MC_15.ROTR8': onBytes((_, a, count) => rotatedLeft(a, scale(-1n, count))),
  'MC_24.IF': (_, condition, a, b) => choose(truthIn(condition), a, b),
  'MC_30.NOOP': () => integer(ZERO),
};
