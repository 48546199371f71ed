// Tuples, structs, enum values and functions: a shape and fixed slots `f0`, `f1`, … in one plain object, which is the
// cheapest thing that V8 can allocate.
import type { BirFunction } from '../bir/program.js';
import type { Routine } from '../interpreter/bytecode.js';
import { Kind } from './kinds.js';
import type { Type } from './type.js';
import type { Value } from './value.js';

export interface Rec {
  readonly shape: Shape;
  [slot: `f${number}`]: Value;
}

/** Calls a function value from generated code. */
export type Entry = (depth: number, self: Rec, ...args: Value[]) => Value;

export class Shape {
  /** The BIR name of the struct or enum, which tells apart two that print alike. */
  typeSymbol = '';
  fieldNames: readonly string[] = [];
  /** The declared type of each slot of a struct or variant. */
  fieldTypes: readonly Type[] = [];
  /** Checks the refinements of a value that comes from outside the program. */
  validator: BirFunction | null = null;
  /** For data from outside: what gives the value of each field that may be left out, and whether other keys may come. */
  defaults: readonly (BirFunction | null)[] = [];
  isOpen = false;
  /** For a function value, whose slots are its captures. */
  fn: BirFunction | null = null;
  arity = -1;
  /** How each engine calls it, once that engine has prepared it. */
  entry: Entry | null = null;
  /** As `entry`, for any function, but only for the calls that the program itself makes. */
  direct: Entry | null = null;
  routine: Routine | null = null;
  /** For a constant's function: its place among the constants of the run that computed it last. */
  constantPlace = 0;

  constructor(
    readonly kind: number,
    /** As printed: `Point`, `Shape::Box`, or the function's name. */
    readonly name: string,
    readonly size: number,
  ) {}
}

const COMMON_TUPLE_SIZES = 64;
const tupleShapes = Array.from({ length: COMMON_TUPLE_SIZES }, (_, size) => new Shape(Kind.tuple, '', size));

/** Longer tuples do not share one shape, so compare them with `sameShape`. */
export function tupleShape(size: number): Shape {
  return size < COMMON_TUPLE_SIZES ? tupleShapes[size] : new Shape(Kind.tuple, '', size);
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a === b || (a.kind === Kind.tuple && b.kind === Kind.tuple && a.size === b.size);
}

export function isShared(shape: Shape): boolean {
  return shape.kind !== Kind.tuple || shape.size < COMMON_TUPLE_SIZES;
}

export const UNIT: Rec = { shape: tupleShape(0) };

export function shapeOf(value: Value): Shape | undefined {
  return (value as Partial<Rec>).shape;
}

export function pair(f0: Value, f1: Value): Rec {
  return { shape: tupleShapes[2], f0, f1 };
}

export function record(shape: Shape, v: readonly Value[]): Rec {
  switch (shape.size) {
    case 0:
      return { shape };
    case 1:
      return { shape, f0: v[0] };
    case 2:
      return { shape, f0: v[0], f1: v[1] };
    case 3:
      return { shape, f0: v[0], f1: v[1], f2: v[2] };
    case 4:
      return { shape, f0: v[0], f1: v[1], f2: v[2], f3: v[3] };
    case 5:
      return { shape, f0: v[0], f1: v[1], f2: v[2], f3: v[3], f4: v[4] };
    case 6:
      return { shape, f0: v[0], f1: v[1], f2: v[2], f3: v[3], f4: v[4], f5: v[5] };
    case 7:
      return { shape, f0: v[0], f1: v[1], f2: v[2], f3: v[3], f4: v[4], f5: v[5], f6: v[6] };
  }
  const result: Rec = { shape, f0: v[0], f1: v[1], f2: v[2], f3: v[3], f4: v[4], f5: v[5], f6: v[6], f7: v[7] };
  for (let index = 8; index < shape.size; index++) result[`f${index}`] = v[index];
  return result;
}

export function slot(value: Rec, index: number): Value {
  switch (index) {
    case 0:
      return value.f0;
    case 1:
      return value.f1;
    case 2:
      return value.f2;
    case 3:
      return value.f3;
    case 4:
      return value.f4;
    case 5:
      return value.f5;
    case 6:
      return value.f6;
    case 7:
      return value.f7;
    default:
      return value[`f${index}`];
  }
}

export function slotsOf(value: Rec): Value[] {
  const slots: Value[] = [];
  for (let index = 0; index < value.shape.size; index++) slots.push(slot(value, index));
  return slots;
}
