// Whether an operation updates the array or map that is its first operand, or only reads it. Both engines use this to
// decide where they can update in place.
import type { Instruction } from '../bir/program.js';

/** They give a changed version of it, which nothing else holds. */
const UPDATES: ReadonlySet<string> = new Set(['push', 'set', 'remove', 'MC_18.STORE', 'MC_21.SWAP']);

/** They neither keep it nor take it over. */
const READS: ReadonlySet<string> = new Set(
  'index get len has contains find keys values slice eq ne type_of to_string MC_17.LOAD MC_19.LEN_MEM MC_43.LEN'.split(
    ' ',
  ),
);

export function onlyReads(instruction: Instruction, position: number): boolean {
  return instruction.op === 'operate' && position === 0 && READS.has(instruction.operation.name);
}

export function isUpdate(instruction: Instruction): boolean {
  return instruction.op === 'operate' && UPDATES.has(instruction.operation.name);
}

const FRESH: ReadonlySet<string> = new Set([
  ...UPDATES,
  'slice',
  'keys',
  'values',
  'MC_16.ALLOC',
  'MC_22.ZERO',
  'MC_41.SPLIT',
]);

/** Whether nothing else holds its result. */
export function givesFresh(instruction: Instruction): boolean {
  return (
    instruction.op === 'array' ||
    instruction.op === 'map' ||
    (instruction.op === 'operate' && FRESH.has(instruction.operation.name))
  );
}
