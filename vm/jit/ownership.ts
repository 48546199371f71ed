// Decides where generated code tracks that a register is the only holder of its array or map, so that an update can
// skip the hand-over. A tracked register has a flag: set by a fresh value, passed on by a last use, and cleared by any
// use that may keep the value. A cleared flag is always safe; it only costs the hand-over.
import { onlyReads, UPDATES } from '../analysis/updates.js';
import { type BirFunction, forEachInstruction, type Instruction, type Program } from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import { isTranslatable } from './bounds.js';
import type { Kinds } from './kinds.js';

/** Operations whose result nothing else holds. */
export const FRESH: ReadonlySet<string> = new Set([
  ...UPDATES,
  'slice',
  'keys',
  'values',
  'MC_16.ALLOC',
  'MC_22.ZERO',
  'MC_41.SPLIT',
]);

/** A register, or a function's result, in a set of those that one value can pass between. */
interface Holder {
  parent: Holder | null;
  updated: boolean;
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

  constructor(program: Program, kinds: Kinds) {
    const holder = (mask: number): Holder | undefined =>
      mask & (Kind.array | Kind.map) ? { parent: null, updated: false, kept: false, passedFrom: [] } : undefined;
    this.holders = program.functions.map((fn) =>
      isTranslatable(fn)
        ? [...fn.registers.map((_, register) => holder(kinds.of(fn, register))), holder(kinds.resultOf(fn))]
        : [],
    );
    const kept = new Set<Holder>();
    for (const fn of program.functions.filter(isTranslatable)) {
      forEachInstruction(fn.body, (instruction) => {
        this.connect(fn, instruction);
        this.findKept(fn, instruction, kept);
      });
    }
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

  /** Whether the instruction is done with this operand when it completes, and leaves it as it was. */
  onlyReads(instruction: Instruction, position: number): boolean {
    if (instruction.op === 'call') return this.holders[instruction.callee.index][position]?.kept === false;
    return onlyReads(instruction, position);
  }

  private connect(fn: BirFunction, instruction: Instruction): void {
    const own = this.holders[fn.index];
    const operand = (position: number): Holder | undefined => {
      const register = instruction.args[position];
      return typeof register === 'number' ? own[register] : undefined;
    };
    if (instruction.op === 'return') this.unite(operand(0), own.at(-1));
    if (instruction.op === 'move' || instruction.op === 'check') this.unite(operand(0), own[instruction.target]);
    if (instruction.op === 'operate' && UPDATES.has(instruction.operation.name)) {
      const source = operand(0);
      if (source !== undefined) rootOf(source).updated = true;
      this.unite(source, own[instruction.target]);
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
      const harmless = instruction.op === 'for' || (instruction.op === 'check' && instruction.target === register);
      if (parameter !== undefined) parameter.passedFrom.push(holder);
      else if (!harmless && !this.onlyReads(instruction, position)) kept.add(holder);
    });
  }

  private unite(a: Holder | undefined, b: Holder | undefined): void {
    if (a === undefined || b === undefined) return;
    const [first, second] = [rootOf(a), rootOf(b)];
    if (first === second) return;
    second.parent = first;
    first.updated ||= second.updated;
  }
}
