// Decides where generated code may update an array or map directly. An update normally makes a new version, in case
// something still holds the old one (the hand-over, see values/list.ts). That is needless when the register being
// updated is the value's only holder, its "owner".
//
// Ownership is tracked at run time, by a flag beside the register. The flag is set when the register gets a
// newly made value, moves along with the value at the register's last use, and is cleared by any use that may keep a
// reference. A cleared flag is always safe: it only costs a hand-over. This file chooses which registers have a flag.
// It groups the registers, parameters and results that one value can pass between (holders.ts), and tracks a group
// only if some member is updated. flags.ts says what each instruction does to the flags.
//
// A flag is a small integer: 1 for an owned array or map. That of a struct, tuple or variant has a "lane" of bits for
// each slot that is updated, which says that the slot's value can be reached only through this register. Making a
// record moves flags into lanes, and the last read of a slot moves one out again (see slot-reads.ts). An
// array that is only lent to a call has the flag 2 there (see loans.ts).
//
// The rows of a table, as in `set(g, i, set(g[i], j, v))`, have no register to carry a flag. Instead a row's `owner`
// field names the table that alone holds it. A use that may keep a row therefore clears the flag of the table. The next
// update then makes a new version of the table, which no row names as its owner.
import { slotsOf } from '../analysis/slots.js';
import { givesFresh, isUpdate, onlyReads } from '../analysis/updates.js';
import { type BirFunction, forEachInstruction, type Instruction, type Operand, type Program } from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import type { Shape } from '../values/record.js';
import { isTranslatable } from './bounds.js';
import { Holder, type Lane, lanesOf, rootOf, slotOf, unite } from './holders.js';
import { exposesElements, Idioms, operation } from './idioms.js';
import type { Kinds } from './kinds.js';
import { Loans } from './loans.js';
import { keyRead, type SlotKey, SlotReads } from './slot-reads.js';

const HOLDING = Kind.array | Kind.map | Kind.tuple | Kind.struct | Kind.enum;

export function keyStored(shape: Shape, position: number): SlotKey {
  return shape.fieldNames[position] ?? position;
}

export class Ownership {
  readonly loans: Loans;
  private readonly holders: (Holder | undefined)[][];
  private readonly idioms = new Map<BirFunction, Idioms>();
  private readonly slotReads = new Map<BirFunction, SlotReads>();

  constructor(program: Program, kinds: Kinds) {
    const holder = (mask: number): Holder | undefined => (mask & HOLDING ? new Holder() : undefined);
    this.holders = program.functions.map((fn) =>
      isTranslatable(fn)
        ? [...fn.registers.map((_, register) => holder(kinds.of(fn, register))), holder(kinds.resultOf(fn))]
        : [],
    );
    const kept = new Set<Holder>();
    const functions = program.functions.filter(isTranslatable);
    for (const fn of functions) forEachInstruction(fn.body, (instruction) => this.connect(fn, instruction));
    for (const fn of functions) forEachInstruction(fn.body, (instruction) => this.findKept(fn, instruction, kept));
    for (const each of kept) {
      each.kept = true;
      for (const source of each.passedFrom) kept.add(source);
    }
    this.loans = new Loans(
      functions,
      (fn, register) =>
        this.isTracked(fn, register) && this.lanesOf(fn, register).size === 0 && !this.hasOwnedRows(fn, register),
    );
  }

  isTracked(fn: BirFunction, register: number): boolean {
    const holder = this.holders[fn.index][register];
    return holder !== undefined && (rootOf(holder).updated || lanesOf(holder).size > 0);
  }

  lanesOf(fn: BirFunction, operand: Operand): ReadonlyMap<SlotKey, Lane> {
    return lanesOf(typeof operand === 'number' ? this.holders[fn.index][operand] : undefined);
  }

  slotReadsOf(fn: BirFunction): SlotReads {
    let reads = this.slotReads.get(fn);
    if (reads === undefined)
      this.slotReads.set(fn, (reads = new SlotReads(fn, (register) => this.lanesOf(fn, register).size > 0)));
    return reads;
  }

  /** Whether the function takes a flag for this parameter. */
  takesFlag(fn: BirFunction, parameter: number): boolean {
    return this.isTracked(fn, parameter) && this.holders[fn.index][parameter]?.kept === true;
  }

  /** Whether it tells its caller that its result is held by nothing else. */
  givesFlag(fn: BirFunction): boolean {
    return this.isTracked(fn, fn.registers.length);
  }

  idiomsOf(fn: BirFunction): Idioms {
    let idioms = this.idioms.get(fn);
    if (idioms === undefined) this.idioms.set(fn, (idioms = new Idioms(fn, slotsOf(fn))));
    return idioms;
  }

  /** Whether the instruction is done with this operand when it completes, and leaves it as it was. A read of a slot counts, since the slot has a flag of its own. */
  onlyReads(fn: BirFunction, instruction: Instruction, position: number): boolean {
    if (instruction.op === 'call') return this.holders[instruction.callee.index][position]?.kept === false;
    if (instruction.op === 'is' || keyRead(instruction) !== undefined) return true;
    if (instruction.op === 'check') return this.slotReadsOf(fn).spreads.has(instruction);
    if (!onlyReads(instruction, position)) return false;
    if (exposesElements(instruction) && this.lanesOf(fn, instruction.args[0]).size > 0) return false;
    return (
      !this.hasOwnedRows(fn, instruction.args[0]) ||
      !exposesElements(instruction) ||
      this.idiomsOf(fn).briefReads.has(instruction)
    );
  }

  /** Whether the instruction keeps nothing of the register's value, not even one of its slots. */
  borrows(fn: BirFunction, instruction: Instruction, register: number): boolean {
    const looksInside = instruction.op === 'check' || keyRead(instruction) !== undefined;
    return !looksInside && this.onlyReads(fn, instruction, instruction.args.indexOf(register));
  }

  /** Whether the instruction can use up its operand's flag, if that is the operand's last use. */
  consumes(fn: BirFunction, instruction: Instruction, position: number): boolean {
    if (instruction.op === 'call') return this.takesFlag(instruction.callee, position);
    if (instruction.op === 'record')
      return this.lanesOf(fn, instruction.target).has(keyStored(instruction.shape, position));
    if (position > 0 || this.slotReadsOf(fn).spreads.has(instruction)) return false;
    if (operation(instruction, 'pop')) return !this.hasOwnedRows(fn, instruction.args[0]);
    return instruction.op === 'move' || instruction.op === 'check' || isUpdate(instruction);
  }

  /** Whether nothing else holds the instruction's result. */
  isFresh(fn: BirFunction, instruction: Instruction): boolean {
    return instruction.op === 'part' ? this.idiomsOf(fn).poppedRests.has(instruction) : givesFresh(instruction);
  }

  hasOwnedRows(fn: BirFunction, operand: Operand): boolean {
    const holder = typeof operand === 'number' ? this.holders[fn.index][operand] : undefined;
    return holder !== undefined && rootOf(holder).hasOwnedRows;
  }

  private connect(fn: BirFunction, instruction: Instruction): void {
    const own = this.holders[fn.index];
    const operand = (position: number): Holder | undefined => {
      const register = instruction.args[position];
      return typeof register === 'number' ? own[register] : undefined;
    };
    if (instruction.op === 'return') unite(operand(0), own.at(-1));
    if (instruction.op === 'move' || instruction.op === 'check') unite(operand(0), own[instruction.target]);
    const source = operand(0);
    const key = keyRead(instruction);
    if (source !== undefined && key !== undefined && 'target' in instruction)
      unite(slotOf(source, key), own[instruction.target]);
    if (instruction.op === 'record') {
      const record = own[instruction.target];
      if (record !== undefined && instruction.shape.fn === null)
        instruction.args.forEach((_, at) => unite(slotOf(record, keyStored(instruction.shape, at)), operand(at)));
    }
    if (source !== undefined && operation(instruction, 'pop')) rootOf(source).updated = true;
    if (source !== undefined && instruction.op === 'operate' && isUpdate(instruction)) {
      rootOf(source).updated = true;
      unite(source, own[instruction.target]);
      const table = this.idiomsOf(fn).rowUpdates.get(instruction)?.args[0];
      const tableHolder = typeof table === 'number' ? own[table] : undefined;
      if (tableHolder !== undefined) rootOf(tableHolder).hasOwnedRows = true;
    }
    if (instruction.op === 'call') {
      const callee = this.holders[instruction.callee.index];
      instruction.args.forEach((_, position) => unite(operand(position), callee[position]));
      unite(callee.at(-1), own[instruction.target]);
    }
  }

  private findKept(fn: BirFunction, instruction: Instruction, kept: Set<Holder>): void {
    const read = this.slotReadsOf(fn).byInstruction.get(instruction);
    const record = read !== undefined && read.record < fn.params ? this.holders[fn.index][read.record] : undefined;
    if (read !== undefined && record !== undefined && lanesOf(record).has(read.key)) {
      const { user, target } = read;
      const parameter = user.op === 'call' ? this.holders[user.callee.index][user.args.indexOf(target)] : undefined;
      if (parameter !== undefined) parameter.passedFrom.push(record);
      else if (!this.borrows(fn, user, target)) kept.add(record);
    }
    instruction.args.forEach((register, position) => {
      const holder =
        typeof register === 'number' && register < fn.params ? this.holders[fn.index][register] : undefined;
      if (holder === undefined) return;
      const parameter = instruction.op === 'call' ? this.holders[instruction.callee.index][position] : undefined;
      // A walk ends before the call does, and a check in place leaves the value where it is.
      const walks = instruction.op === 'for' && !this.hasOwnedRows(fn, register);
      const harmless = walks || (instruction.op === 'check' && instruction.target === register);
      if (parameter !== undefined) parameter.passedFrom.push(holder);
      else if (!harmless && !this.onlyReads(fn, instruction, position)) kept.add(holder);
    });
  }
}
