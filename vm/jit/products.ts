// Finds `(a * b + c) % m` and its relatives, the core of hashes and generators, whose product is often past 2^53.
import type { Slots } from '../analysis/slots.js';
import type { Instruction, Operand } from '../bir/program.js';
import { operation } from './idioms.js';

export interface Product {
  readonly name: 'mod' | 'bit_and';
  /** a, b, c and m. */
  readonly operands: readonly Operand[];
  readonly target: number;
  readonly instructions: readonly Instruction[];
}

export function productAt(body: readonly Instruction[], start: number, { reads }: Slots): Product | undefined {
  const product = operation(body[start], 'mul');
  if (product === undefined || reads[product.target] !== 1) return undefined;
  const sum = operation(body[start + 1], 'add');
  if (sum !== undefined && (!sum.args.includes(product.target) || reads[sum.target] !== 1)) return undefined;
  const addend = sum?.args.find((operand) => operand !== product.target) ?? { value: 0 };
  const end = start + (sum === undefined ? 1 : 2);
  for (const name of ['mod', 'bit_and'] as const) {
    const last = operation(body[end], name);
    if (last?.args[0] !== (sum ?? product).target) continue;
    return {
      name,
      operands: [...product.args, addend, last.args[1]],
      target: last.target,
      instructions: body.slice(start, end + 1),
    };
  }
  return undefined;
}
