// Finds where the result of an f-string of several pieces is stored or returned. V8 keeps such a string as a tree of its
// pieces until it is read. That takes about three times the room, and the collector copies every piece.
import { slotsOf } from '../analysis/slots.js';
import { isUpdate } from '../analysis/updates.js';
import { type BirFunction, forEachInstruction, type Instruction, type Operand } from '../bir/program.js';
import { operation } from './idioms.js';

const LEAST_JOINS = 3;

/** The operands that are worth putting in one piece, by the instruction that keeps them. */
export function keptTemplates(fn: BirFunction): Map<Instruction, Operand[]> {
  const { writes } = slotsOf(fn);
  const joins = new Map<Operand, number>();
  const kept = new Map<Instruction, Operand[]>();
  forEachInstruction(fn.body, (instruction) => {
    const join = operation(instruction, 'add');
    if (join !== undefined && writes[join.target] === 1) {
      const [left] = join.args;
      const before = typeof left !== 'number' && typeof left.value === 'string' ? 0 : joins.get(left);
      if (before !== undefined) joins.set(join.target, before + 1);
    } else if (instruction.op === 'return' || instruction.op === 'record' || isUpdate(instruction)) {
      const templates = instruction.args.filter((operand) => (joins.get(operand) ?? 0) >= LEAST_JOINS);
      if (templates.length > 0) kept.set(instruction, templates);
    }
  });
  return kept;
}
