// The operators: how tightly each binds, and which BIR operation it stands for.
import type { Binary, BinaryOperator, UnaryOperator } from './ast.js';

/** Loosest first. */
const LEVELS = [
  ['||'],
  ['&&'],
  ['==', '!='],
  ['<', '<=', '>', '>='],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];

/** How tightly each infix operator binds, from 1. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((operators, index) => operators.map((operator) => [operator, index + 1] as const)),
);

/** Whether it is like `a < b <= c`. */
export function isComparisonChain({ links }: Binary): boolean {
  return links.length > 1 && PRECEDENCE.get(links[0].operator) === PRECEDENCE.get('<');
}

/** Each operator's name in the operation table. */
export const BINARY_OPERATIONS: Readonly<Record<BinaryOperator, string>> = {
  '==': 'eq',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'le',
  '>': 'gt',
  '>=': 'ge',
  '|': 'bit_or',
  '^': 'bit_xor',
  '&': 'bit_and',
  '<<': 'shl',
  '>>': 'shr',
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '/': 'div',
  '%': 'mod',
};

export const UNARY_OPERATIONS: Readonly<Record<UnaryOperator, string>> = { '-': 'neg', '!': 'not', '~': 'bit_not' };
