// What becomes of the ownership flags of one function's registers at each instruction. See ownership.ts.
import { type Liveness, livenessOf } from '../analysis/liveness.js';
import { slotsOf } from '../analysis/slots.js';
import { givesFresh } from '../analysis/updates.js';
import type { Assignment, BirFunction, Instruction, Operand } from '../bir/program.js';
import type { Lane } from './holders.js';
import { operation } from './idioms.js';
import { keyStored, type Ownership } from './ownership.js';
import type { SlotKey, SlotRead, SlotReads } from './slot-reads.js';

export class Flags {
  readonly tracked: ReadonlySet<number>;
  private readonly liveness: Liveness;
  private readonly slotReads: SlotReads;
  /** Each tracked slot of a register lives and dies by itself, under a number past those of the registers. */
  private readonly slotNumbers = new Map<Operand, Map<SlotKey, number>>();

  constructor(
    private readonly fn: BirFunction,
    private readonly ownership: Ownership,
  ) {
    this.tracked = new Set([...fn.registers.keys()].filter((register) => ownership.isTracked(fn, register)));
    this.slotReads = ownership.slotReadsOf(fn);
    let next = fn.registers.length;
    for (const register of this.tracked) {
      const keys = [...ownership.lanesOf(fn, register).keys()];
      if (keys.length > 0) this.slotNumbers.set(register, new Map(keys.map((key) => [key, next++])));
    }
    const partsOf = (register: Operand): number[] => [...(this.slotNumbers.get(register)?.values() ?? [])];
    const parts = { partsOf, readBy: (instruction: Instruction) => this.readBy(instruction, partsOf) };
    const all = [...this.tracked].flatMap((register) => [register, ...partsOf(register)]);
    this.liveness = livenessOf(fn, all, this.slotNumbers.size > 0 ? parts : undefined);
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

  /** Whether the value of the first operand is read again. */
  staysInUse(instruction: Assignment): boolean {
    const [first] = instruction.args;
    return this.tracks(first) && this.liveness.survives(instruction, first);
  }

  /** The flag of the result of an instruction other than a call. */
  resultOf(instruction: Assignment): string {
    if (this.ownership.isFresh(this.fn, instruction)) return '1';
    if (instruction.op === 'move' || instruction.op === 'check') return this.passedTo(instruction, 0) || '0';
    if (instruction.op === 'record') {
      const lanes = this.ownership.lanesOf(this.fn, instruction.target);
      const moved = instruction.args.flatMap((_, position) => {
        const [lane, flag] = [lanes.get(keyStored(instruction.shape, position)), this.passedTo(instruction, position)];
        return lane && flag ? `(${flag} & ${lane.mask}) << ${lane.shift}` : [];
      });
      return moved.join(' | ') || '0';
    }
    const read = this.slotReads.byInstruction.get(instruction);
    return read?.user === instruction && this.laneOf(read) !== undefined ? 'taken' : '0';
  }

  /**
   * Statements to go before an instruction that may keep or update what was read from a slot. The record loses the
   * flag of that slot, which goes with the value if nothing reads the slot again.
   */
  takenFor(user: Assignment): string[] {
    const reads = this.slotReads.byUser.get(user) ?? [];
    return reads.flatMap((read) => {
      const { record, key, target } = read;
      const lane = this.laneOf(read);
      const isOwnRead = this.slotReads.byInstruction.get(user) === read;
      if (lane === undefined || (!isOwnRead && this.ownership.borrows(this.fn, user, target))) return [];
      const slot = this.slotNumbers.get(record)?.get(key) as number;
      const isLast =
        !this.liveness.survives(user, slot) &&
        !this.liveness.survivesFault(user, slot) &&
        (isOwnRead || !user.args.includes(record)) &&
        reads.every((other) => other === read || other.record !== record || other.key !== key);
      const flag = isLast ? `o${record} >> ${lane.shift} & ${lane.mask}` : '0';
      const moves = isOwnRead ? `taken = ${flag}; ` : this.tracks(target) ? `o${target} = ${flag}; ` : '';
      return `${moves}o${record} &= ${~(lane.mask << lane.shift)};`;
    });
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

  private laneOf({ record, key }: SlotRead): Lane | undefined {
    return this.ownership.lanesOf(this.fn, record).get(key);
  }

  /** A slot counts as read both where it is read and where that value is used. Any other use reads all slots. */
  private readBy(instruction: Instruction, partsOf: (register: Operand) => number[]): Operand[] {
    const { byInstruction, byUser, spreads } = this.slotReads;
    const own = byInstruction.get(instruction);
    const reads = [...(own ? [own] : []), ...(byUser.get(instruction) ?? [])];
    return [
      ...instruction.args,
      ...(own || spreads.has(instruction) ? [] : instruction.args.flatMap(partsOf)),
      ...reads.flatMap(({ record, key }) => [record, this.slotNumbers.get(record)?.get(key) ?? record]),
    ];
  }

  /** Whether nothing reads the value once the instruction has it. Only a call can fault after changing it. */
  private isLastUse(instruction: Assignment, register: number): boolean {
    if (instruction.args.indexOf(register) !== instruction.args.lastIndexOf(register)) return false;
    if (this.slotReads.byUser.get(instruction)?.some(({ record }) => record === register)) return false;
    const replacedAtOnce = instruction.op !== 'call' && instruction.target === register;
    return (
      !this.liveness.survives(instruction, register) &&
      (replacedAtOnce || !this.liveness.survivesFault(instruction, register))
    );
  }
}
