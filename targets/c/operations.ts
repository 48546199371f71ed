// Calls to the runtime's functions for the operation table.
import type { Operation } from '../../vm/operations/operation.js';
import { ANY } from '../../vm/values/kinds.js';
import { guardOf } from '../guards.js';
import { runtimeName } from '../runtimes.js';
import type { Lack } from '../unit.js';
import type { Constants } from './constants.js';
import { kindMask, stringLiteral } from './terms.js';

/** The operands that a function takes over, even if it faults. It borrows all others. */
const TAKEN: Readonly<Record<string, readonly number[] | undefined>> = {
  add: [0],
  'MC_40.CONCAT': [0],
  push: [0, 1],
  pop: [0],
  set: [0, 2],
  'MC_18.STORE': [0, 2],
  'MC_21.SWAP': [0],
  remove: [0],
};

export const lackOfC: Lack = ({ name }) => {
  if (/^MC_5[01]\./.test(name)) return 'its C library has no AES-GCM';
  if (/^MC_5[45]\./.test(name)) return 'its C library has no Ed25519';
  return name === 'MC_47.MATCH' ? 'its C library has no regular expressions that run in linear time' : undefined;
};

export const lackOfWasi: Lack = (operation) =>
  operation.effects.includes('process') ? 'WASI has no processes' : lackOfC(operation);

export function takenBy({ name }: Operation): readonly number[] {
  return TAKEN[name] ?? [];
}

function directCall(operation: Operation, operands: readonly string[]): string {
  return `${runtimeName(operation)}(${operation.parameters.map((_, position) => operands[position] ?? 'NONE').join(', ')})`;
}

function checkedFunction(operation: Operation, count: number, constants: Constants): string {
  return constants.named('checked', `${operation.name}/${count}`, (name) => {
    const operands = ['a', 'b', 'c'].slice(0, count);
    const guard = guardOf(operation, new Array<number>(count).fill(ANY));
    const fits = guard?.alternatives.map(
      (tests) => `(${tests.map(({ position, mask }) => `${operands[position]}.tag & ${kindMask(mask)}`).join(' && ')})`,
    );
    const described = [...operands, 'NONE', 'NONE'].slice(0, 3);
    const taken = [...takenBy(operation).map((position) => operands[position]), 'NONE', 'NONE'].slice(0, 2);
    return [
      `OUTLINE Value ${name}(${operands.map((operand) => `Value ${operand}`).join(', ')}) {`,
      `  if (${fits?.join(' || ')}) return ${directCall(operation, operands)};`,
      `  return abandon(mistyped(${stringLiteral(guard?.opening ?? '')}, ${described.join(', ')}), ${taken.join(', ')});`,
      '}',
    ].join('\n');
  });
}

/** `operands` are boxed, and of those `kinds`. The result is no value after a fault. */
export function operationCall(
  operation: Operation,
  operands: readonly string[],
  kinds: readonly number[],
  constants: Constants,
): string {
  if (guardOf(operation, kinds) === undefined) return directCall(operation, operands);
  return `${checkedFunction(operation, operands.length, constants)}(${operands.join(', ')})`;
}
