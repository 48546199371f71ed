// Finds the kinds of value (i64, string, array and so on) that each register, function result and struct field of a
// whole program can hold. The JIT leaves out the checks that this makes needless, and keeps a register that only ever
// holds an f64 as a bare JavaScript number.
//
// Each of those places has a `Cell`: a set of kinds, as a bit mask, that starts empty. Each instruction is a rule that
// adds kinds to one cell from others; a call, for example, adds the kinds of its arguments to the callee's parameters.
// When a cell grows, the rules that read it run again. Cells never shrink and kinds are few, so this ends.
//
// The analysis ignores the order of instructions, and fields of the same name share a cell. What it cannot follow, such
// as an element of an array or an argument from outside, may be of any kind. So a set may be too large, which costs a
// check, but must never be too small.
import { FIRST_BOUNDARY_MONOMER } from '../operations/table.js';
import { canReachEnd } from '../analysis/completion.js';
import { livenessOf } from '../analysis/liveness.js';
import { slotsOf } from '../analysis/slots.js';
import {
  adaptersOf,
  type Assignment,
  type BirFunction,
  type Ending,
  forEachInstruction,
  type Instruction,
  type Jump,
  type Operand,
  type Program,
} from '../bir/program.js';
import type { Operation } from '../operations/operation.js';
import { kindOf } from '../values/kind-of.js';
import { ANY, Kind, NUMBER } from '../values/kinds.js';
import type { Shape } from '../values/record.js';
import type { Type } from '../values/type.js';
import { isTranslatable } from './bounds.js';
import { originsOf } from './tuples.js';

/** Beside `Kind.i64`: it may be a bigint. */
export const BIG = ANY + 1;
export const UNKNOWN = ANY | BIG;

/** A set of kinds that only grows. */
class Cell {
  kinds = 0;
  readonly readers: (() => void)[] = [];
}

export function kindsOfType(type: Type): number {
  return type.kind & Kind.i64 ? type.kind | BIG : type.kind;
}

/** What is left of `kinds` after a `check`. */
function conformed(kinds: number, type: Type): number {
  return (kinds & kindsOfType(type)) | (type.kind === Kind.f64 && kinds & Kind.i64 ? Kind.f64 : 0);
}

function resultOf(operation: Operation, args: readonly number[]): number {
  let result = 0;
  for (const { params, result: kinds } of operation.signatures) {
    if (params.length === args.length && params.every((mask, index) => mask & args[index])) result |= kinds;
  }
  if (!(result & Kind.i64) || operation.traits.smallResult) return result;
  const boundedByDivisor = operation.name === 'mod' && !(args[1] & BIG);
  const shrinks = ['div', 'shr', 'mod'].includes(operation.name) && !(args[0] & BIG);
  return boundedByDivisor || shrinks ? result : result | BIG;
}

/** Operators, built-ins and the monomers below the boundary give a map only if they were given one. */
function mayMakeMaps({ circuit, functions }: Program): boolean {
  let found = circuit?.inputs.some(({ type }) => type.kind & ~(NUMBER | Kind.string)) ?? false;
  const isSource = ({ group, monomer }: Operation): boolean =>
    monomer === undefined ? group === 'library' : monomer >= FIRST_BOUNDARY_MONOMER;
  for (const { body } of functions) {
    forEachInstruction(
      body,
      (each) => (found ||= each.op === 'map' || (each.op === 'operate' && isSource(each.operation))),
    );
  }
  return found;
}

export class Kinds {
  /** By function: a cell for each register, then one for its result. */
  private readonly cells: Cell[][];
  private readonly fields = new Map<string, Cell>();
  private readonly unbound = new Map<BirFunction, number[]>();
  private readonly work = new Set<() => void>();
  /** Functions that are called through a value or from outside, with any arguments. */
  readonly entries = new Set<BirFunction>();
  /** Whether an f64 is likely at all. It only picks fast paths. */
  meetsFloats: boolean;
  /** Whether a map is possible at all. If not, `field` gives only what structs hold, whatever its operand. */
  readonly meetsMaps: boolean;

  /** An `open` program may be entered at any export, with structs that it did not make. */
  constructor(program: Program, open: boolean) {
    this.meetsFloats = open;
    this.meetsMaps = open || mayMakeMaps(program);
    this.cells = program.functions.map((fn) => Array.from({ length: fn.registers.length + 1 }, () => new Cell()));
    const { circuit } = program;
    if (circuit !== undefined) {
      this.entries.add(circuit.fn);
      circuit.inputs.forEach(({ type }, index) => this.add(this.cells[circuit.fn.index][index], kindsOfType(type)));
    }
    if (open) this.openUp(program);
    for (const fn of program.functions) this.constrain(fn, open && program.exchangesValues);
    for (const update of this.work) {
      this.work.delete(update);
      update();
    }
  }

  of(fn: BirFunction, operand: Operand): number {
    if (typeof operand === 'number') return this.cells[fn.index][operand].kinds;
    return typeof operand.value === 'bigint' ? Kind.i64 | BIG : kindOf(operand.value);
  }

  resultOf(fn: BirFunction): number {
    return this.resultCell(fn).kinds;
  }

  /** The registers that can be read while they still hold `()`. */
  unboundIn(fn: BirFunction): readonly number[] {
    return this.unbound.get(fn) ?? [];
  }

  private openUp(program: Program): void {
    for (const fn of program.exports.values()) this.enter(fn);
    for (const shape of program.shapes.values()) {
      for (const fn of adaptersOf(shape)) this.enter(fn);
      shape.fieldNames.forEach((name, index) => this.add(this.field(name), kindsOfType(shape.fieldTypes[index])));
    }
  }

  private enter(fn: BirFunction): void {
    this.entries.add(fn);
    for (let index = 0; index < fn.params; index++) this.add(this.cells[fn.index][index], UNKNOWN);
  }

  private constrain(fn: BirFunction, foreignFields: boolean): void {
    const suspects = [...slotsOf(fn).unbound];
    const unbound =
      suspects.length > 0 && isTranslatable(fn) ? suspects.filter(livenessOf(fn, suspects).atEntry) : suspects;
    this.unbound.set(fn, unbound);
    for (const register of unbound) this.add(this.cells[fn.index][register], Kind.tuple);
    if (canReachEnd(fn)) this.add(this.resultCell(fn), Kind.tuple);
    forEachInstruction(fn.body, (instruction) => {
      if (instruction.op === 'field' && foreignFields) this.add(this.field(instruction.name), UNKNOWN);
      this.constrainInstruction(fn, instruction);
    });
  }

  private constrainInstruction(fn: BirFunction, instruction: Instruction): void {
    const own = this.cells[fn.index];
    const args = instruction.args.map((operand) => this.cellOf(fn, operand));
    const origins = instruction.op === 'part' ? originsOf(fn, instruction.args[0]) : undefined;
    if (instruction.op === 'part' && origins?.every(({ parts }) => instruction.index < parts.length)) {
      for (const origin of origins)
        this.flow(this.cellOf(origin.fn, origin.parts[instruction.index]), own[instruction.target]);
    } else if ('target' in instruction) this.constrainAssignment(instruction, args, own[instruction.target]);
    else if (instruction.op === 'loop') this.add(own[instruction.counter], Kind.i64);
    else if (instruction.op === 'try') this.add(own[instruction.message], Kind.string);
    else if (instruction.op === 'for')
      this.flow(args[0], own[instruction.counter], (kinds) => (kinds === Kind.string ? kinds : UNKNOWN));
    else if (instruction.op === 'return' || (instruction.op === 'output' && fn.outermost))
      this.flow(args[0], this.resultCell(fn));
    else instruction.op satisfies Jump['op'] | Ending['op'] | 'block' | 'if' | 'while';
  }

  private constrainAssignment(instruction: Assignment, args: Cell[], target: Cell): void {
    switch (instruction.op) {
      case 'move':
        return this.flow(args[0], target);
      case 'check':
        return this.flow(args[0], target, (kinds) => conformed(kinds, instruction.type));
      case 'array':
      case 'map':
        return this.add(target, Kind[instruction.op]);
      case 'is':
        return this.add(target, Kind.bool);
      case 'apply':
      case 'part':
        return this.add(target, UNKNOWN);
      case 'field':
        if (this.meetsMaps) this.flow(args[0], target, (kinds) => (kinds & Kind.map ? UNKNOWN : 0));
        return this.flow(this.field(instruction.name), target);
      case 'record':
        this.store(instruction.shape, args);
        return this.add(target, instruction.shape.kind);
      case 'call':
      case 'once':
        args.forEach((cell, index) => this.flow(cell, this.cells[instruction.callee.index][index]));
        return this.flow(this.resultCell(instruction.callee), target);
      case 'operate': {
        const { operation } = instruction;
        if (operation.signatures[0].result === Kind.f64) this.meetsFloats = true;
        return this.whenGrown(args, () =>
          this.add(
            target,
            resultOf(
              operation,
              args.map((cell) => cell.kinds),
            ),
          ),
        );
      }
      default:
        return instruction satisfies never;
    }
  }

  private store(shape: Shape, args: Cell[]): void {
    const { fn } = shape;
    if (fn !== null) {
      this.enter(fn);
      args.forEach((cell, index) => this.flow(cell, this.cells[fn.index][fn.params + index]));
    }
    shape.fieldNames.forEach((name, index) =>
      this.flow(args[index], this.field(name), (kinds) => conformed(kinds, shape.fieldTypes[index])),
    );
  }

  private flow(from: Cell, to: Cell, through?: (kinds: number) => number): void {
    this.whenGrown([from], () =>
      this.add(to, through === undefined || from.kinds === 0 ? from.kinds : through(from.kinds)),
    );
  }

  private whenGrown(cells: readonly Cell[], update: () => void): void {
    for (const cell of cells) cell.readers.push(update);
    update();
  }

  private add(cell: Cell, kinds: number): void {
    if (kinds === Kind.f64) this.meetsFloats = true;
    if ((cell.kinds | kinds) === cell.kinds) return;
    cell.kinds |= kinds;
    for (const reader of cell.readers) this.work.add(reader);
  }

  private cellOf(fn: BirFunction, operand: Operand): Cell {
    if (typeof operand === 'number') return this.cells[fn.index][operand];
    const cell = new Cell();
    this.add(cell, this.of(fn, operand));
    return cell;
  }

  private field(name: string): Cell {
    let cell = this.fields.get(name);
    if (cell === undefined) this.fields.set(name, (cell = new Cell()));
    return cell;
  }

  private resultCell(fn: BirFunction): Cell {
    return this.cells[fn.index][fn.registers.length];
  }
}
