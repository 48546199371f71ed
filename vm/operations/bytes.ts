// MC_00 to MC_15. Each operand keeps its low 8 bits.
import { divisionByZero, lowByte } from '../values/integer.js';
import { pair } from '../values/record.js';
import type { Int, Value } from '../values/value.js';
import { define, type Definition } from './operation.js';

function binary(label: string, doc: string, run: (a: number, b: number) => Value, result = 'i64'): Definition {
  return {
    usage: `${label}(a, b)`,
    types: `int, int -> ${result}`,
    doc,
    run: (a: Int, b: Int) => run(lowByte(a), lowByte(b)),
  };
}

function unary(label: string, doc: string, run: (a: number) => number): Definition {
  return { usage: `${label}(a)`, types: 'int -> i64', doc, run: (a: Int) => run(lowByte(a)) };
}

function nonZero(divisor: number): number {
  if (divisor === 0) throw divisionByZero();
  return divisor;
}

function rotateLeft(a: number, count: number): number {
  return ((a << (count & 7)) | (a >> (8 - (count & 7)))) & 255;
}

const DEFINITIONS: readonly Definition[] = [
  binary('MC_00.ADD8', 'Adds two bytes, saturating at 255.', (a, b) => Math.min(a + b, 255)),
  binary('MC_01.SUB8', 'Subtracts two bytes, saturating at 0.', (a, b) => Math.max(a - b, 0)),
  binary('MC_02.MUL8', 'Multiplies two bytes, saturating at 255.', (a, b) => Math.min(a * b, 255)),
  binary(
    'MC_03.DIV8',
    '`(quotient, remainder)` of two bytes; faults on 0.',
    (a, b) => pair((a / nonZero(b)) | 0, a % b),
    'tuple',
  ),
  binary('MC_04.MOD8', 'The remainder of two bytes; faults on 0.', (a, b) => a % nonZero(b)),
  unary('MC_05.NEG8', '(256 - a) mod 256.', (a) => -a & 255),
  unary('MC_06.ABS8', 'The byte itself.', (a) => a),
  binary('MC_07.POW8', 'A byte to the power of a byte, saturating at 255.', (a, b) =>
    Math.round(Math.min(a ** b, 255)),
  ),
  binary('MC_08.AND8', 'The bits set in both bytes.', (a, b) => a & b),
  binary('MC_09.OR8', 'The bits set in either byte.', (a, b) => a | b),
  binary('MC_10.XOR8', 'The bits set in exactly one byte.', (a, b) => a ^ b),
  unary('MC_11.NOT8', 'Flips the 8 bits.', (a) => a ^ 255),
  binary('MC_12.SHL8', 'Shifts a byte left; 0 from a count of 8 on.', (a, b) => (b < 8 ? (a << b) & 255 : 0)),
  binary('MC_13.SHR8', 'Shifts a byte right; 0 from a count of 8 on.', (a, b) => (b < 8 ? a >> b : 0)),
  binary('MC_14.ROTL8', 'Rotates a byte left by the count mod 8.', rotateLeft),
  binary('MC_15.ROTR8', 'Rotates a byte right by the count mod 8.', (a, b) => rotateLeft(a, -b)),
];

export const BYTE_MONOMERS = define(
  'monomer',
  DEFINITIONS.map((each) => ({ ...each, smallResult: true })),
);
