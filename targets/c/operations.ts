// Calls to the runtime's functions for the operation table.
import type { Operation } from '../../vm/operations/operation.js';
import { ANY } from '../../vm/values/kinds.js';
import { guardOf } from '../guards.js';
import { runtimeName } from '../runtimes.js';
import type { Constants } from './constants.js';
import { kindMask, stringLiteral } from './terms.js';

/** The operands that a function takes over, even if it faults. It borrows all others. */
export function takenBy({ traits }: Operation): readonly number[] {
  return traits.takes ?? (traits.firstOperand === 'extends' ? [0] : []);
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
