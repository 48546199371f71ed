// Whether an operation updates the array or map that is its first operand, or only reads it. Both engines use this to
// decide where they can update in place.
import type { Instruction } from '../bir/program.js';
import { onlyReadsFirst } from '../operations/traits.js';

export function onlyReads(instruction: Instruction, position: number): boolean {
  return instruction.op === 'operate' && position === 0 && onlyReadsFirst(instruction.operation.traits);
}

export function isUpdate(instruction: Instruction): boolean {
  return instruction.op === 'operate' && instruction.operation.traits.firstOperand === 'updates';
}

/** Whether nothing else holds its result. */
export function givesFresh(instruction: Instruction): boolean {
  return (
    instruction.op === 'array' ||
    instruction.op === 'map' ||
    isUpdate(instruction) ||
    (instruction.op === 'operate' && instruction.operation.traits.freshResult === true)
  );
}
