// What becomes of the ownership flags of one function's registers at each instruction. See ownership.ts.
import { type Liveness, livenessOf } from '../analysis/liveness.js';
import { slotsOf } from '../analysis/slots.js';
import { givesFresh } from '../analysis/updates.js';
import type { Assignment, BirFunction, Operand } from '../bir/program.js';
import { operation } from './idioms.js';
import type { Ownership } from './ownership.js';

export class Flags {
  readonly tracked: ReadonlySet<number>;
  private readonly liveness: Liveness;

  constructor(
    private readonly fn: BirFunction,
    private readonly ownership: Ownership,
  ) {
    this.tracked = new Set([...fn.registers.keys()].filter((register) => ownership.isTracked(fn, register)));
    this.liveness = livenessOf(fn, this.tracked);
  }

  tracks(operand: Operand): operand is number {
    return typeof operand === 'number' && this.tracked.has(operand);
  }

  /** The flag that the instruction gets with an operand, as JavaScript. */
  passedTo(instruction: Assignment, position: number): string | false {
    const register = instruction.args[position];
    return (
      this.tracks(register) &&
      this.ownership.consumes(this.fn, instruction, position) &&
      this.isLastUse(instruction, register) &&
      `o${register}`
    );
  }

  /** For an update that stores into a table with owned rows: whether nothing else holds what it stores. */
  storedRow(update: Assignment, previous: Assignment | undefined): string | boolean {
    const row = update.args[update.args.length - 1];
    if (!operation(update, 'push', 'set') || typeof row !== 'number') return false;
    if (!this.ownership.hasOwnedRows(this.fn, update.args[0])) return false;
    if (this.tracks(row)) return this.isLastUse(update, row) && `o${row}`;
    return previous?.target === row && givesFresh(previous) && slotsOf(this.fn).reads[row] === 1;
  }

  /** The registers whose value the instruction may keep. */
  lostAt(instruction: Assignment): Operand[] {
    return instruction.args.filter(
      (operand, position) =>
        this.tracks(operand) &&
        !this.passedTo(instruction, position) &&
        !this.ownership.onlyReads(this.fn, instruction, position),
    );
  }

  /** Whether nothing reads the value once the instruction has it. Only a call can fault after changing it. */
  private isLastUse(instruction: Assignment, register: number): boolean {
    if (instruction.args.indexOf(register) !== instruction.args.lastIndexOf(register)) return false;
    const replacedAtOnce = instruction.op !== 'call' && instruction.target === register;
    return (
      !this.liveness.survives(instruction, register) &&
      (replacedAtOnce || !this.liveness.survivesFault(instruction, register))
    );
  }
}
