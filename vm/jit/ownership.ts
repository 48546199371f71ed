// Decides where generated code may update an array or map directly. An update normally makes a new version, in case
// something still holds the old one (the hand-over, see values/list.ts). That is needless when the register being
// updated is the value's only holder, its "owner".
//
// Ownership is tracked at run time, by a boolean flag beside the register. The flag is set when the register gets a
// newly made value, moves along with the value at the register's last use, and is cleared by any use that may keep a
// reference. A cleared flag is always safe: it only costs a hand-over. This file chooses which registers have a flag.
// It groups the registers, parameters and results that one value can pass between (by union-find), and tracks a group
// only if some member is updated. flags.ts says what each instruction does to the flags.
//
// The rows of a table, as in `set(g, i, set(g[i], j, v))`, have no register to carry a flag. Instead a row's `owner`
// field names the table that alone holds it. A use that may keep a row therefore clears the flag of the table. The next
// update then makes a new version of the table, which no row names as its owner.
import { slotsOf } from '../analysis/slots.js';
import { givesFresh, isUpdate, onlyReads } from '../analysis/updates.js';
import { type BirFunction, forEachInstruction, type Instruction, type Operand, type Program } from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import { isTranslatable } from './bounds.js';
import { exposesElements, Idioms, operation } from './idioms.js';
import type { Kinds } from './kinds.js';

/** A register, or a function's result, in a set of those that one value can pass between. */
interface Holder {
  parent: Holder | null;
  updated: boolean;
  hasOwnedRows: boolean;
  /** For a parameter: whether the call may keep it, and the parameters that are passed on to this one. */
  kept: boolean;
  readonly passedFrom: Holder[];
}

function rootOf(holder: Holder): Holder {
  let root = holder;
  while (root.parent !== null) {
    root.parent = root.parent.parent ?? root.parent;
    root = root.parent;
  }
  return root;
}

export class Ownership {
  private readonly holders: (Holder | undefined)[][];
  private readonly idioms = new Map<BirFunction, Idioms>();

  constructor(program: Program, kinds: Kinds) {
    const holder = (mask: number): Holder | undefined =>
      mask & (Kind.array | Kind.map)
        ? { parent: null, updated: false, hasOwnedRows: false, kept: false, passedFrom: [] }
        : undefined;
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
  }

  isTracked(fn: BirFunction, register: number): boolean {
    const holder = this.holders[fn.index][register];
    return holder !== undefined && rootOf(holder).updated;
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

  /** Whether the instruction is done with this operand when it completes, and leaves it as it was. */
  onlyReads(fn: BirFunction, instruction: Instruction, position: number): boolean {
    if (instruction.op === 'call') return this.holders[instruction.callee.index][position]?.kept === false;
    if (!onlyReads(instruction, position)) return false;
    return (
      !this.hasOwnedRows(fn, instruction.args[0]) ||
      !exposesElements(instruction) ||
      this.idiomsOf(fn).briefReads.has(instruction)
    );
  }

  /** Whether the instruction can use up its operand's flag, if that is the operand's last use. */
  consumes(fn: BirFunction, instruction: Instruction, position: number): boolean {
    if (instruction.op === 'call') return this.takesFlag(instruction.callee, position);
    if (position > 0) return false;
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
    if (instruction.op === 'return') this.unite(operand(0), own.at(-1));
    if (instruction.op === 'move' || instruction.op === 'check') this.unite(operand(0), own[instruction.target]);
    const source = operand(0);
    if (source !== undefined && operation(instruction, 'pop')) rootOf(source).updated = true;
    if (source !== undefined && instruction.op === 'operate' && isUpdate(instruction)) {
      rootOf(source).updated = true;
      this.unite(source, own[instruction.target]);
      const table = this.idiomsOf(fn).rowUpdates.get(instruction)?.args[0];
      const tableHolder = typeof table === 'number' ? own[table] : undefined;
      if (tableHolder !== undefined) rootOf(tableHolder).hasOwnedRows = true;
    }
    if (instruction.op === 'call') {
      const callee = this.holders[instruction.callee.index];
      instruction.args.forEach((_, position) => this.unite(operand(position), callee[position]));
      this.unite(callee.at(-1), own[instruction.target]);
    }
  }

  private findKept(fn: BirFunction, instruction: Instruction, kept: Set<Holder>): void {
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

  private unite(a: Holder | undefined, b: Holder | undefined): void {
    if (a === undefined || b === undefined) return;
    const [first, second] = [rootOf(a), rootOf(b)];
    if (first === second) return;
    second.parent = first;
    first.updated ||= second.updated;
    first.hasOwnedRows ||= second.hasOwnedRows;
  }
}
