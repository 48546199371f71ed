// An inferred type is a set of values: the kinds that may occur, and what more is known about some of them.
// Types are immutable and small (see MAX_SIZE), so every operation on one takes bounded time.
import { ANY, Kind } from '../../../vm/values/kinds.js';
import type { Builtin, Variable } from '../../syntax/symbols.js';
import type { Closure, EnumDecl, FunctionDecl, StructDecl } from '../../syntax/ast.js';

/** One more bit beside the VM's kinds: the `""` that `get` gives for a missing key, which `x != ""` rules out. */
export const BLANK = ANY + 1;

/** Past either limit, a type loses its innermost detail. That ends `let a = (a, a)` and recursion that nests. */
const MAX_DEPTH = 4;
const MAX_SIZE = 96;

/** A mix of collections and more kinds than this, such as parsed JSON, is as good as unknown. */
const MAX_KINDS = 5;

export type Callable = FunctionDecl | Builtin | Closure;

/** A tuple's length, a declaration, or 0 for an array or map. A string's tag is the variable that it is `type_of`. */
export type Tag = number | StructDecl | EnumDecl | Callable | Variable;

export interface Shape {
  readonly kind: number;
  readonly tag: Tag;
  /** The element; the key and value; the parts, fields or captures. Empty if only the tag is known. */
  readonly parts: readonly Type[];
  /** Whether an array or map is known not to be empty. */
  readonly isFilled: boolean;
}

export class Type {
  readonly depth: number = 0;
  readonly size: number = 1;
  /** Worked out on first use. */
  hash: number | undefined = undefined;

  /** A kind with no shape stands for all values of that kind. */
  constructor(
    readonly kinds: number,
    readonly shapes: readonly Shape[],
  ) {
    for (const { parts } of shapes) {
      this.size++;
      for (const part of parts) {
        this.size += part.size;
        this.depth = Math.max(this.depth, part.depth + 1);
      }
    }
  }
}

export const NONE: readonly never[] = [];
const PLAIN: Type[] = [];

/** All values of those kinds. */
export function ofKinds(kinds: number): Type {
  const mask = kinds & Kind.string ? kinds & ANY : kinds;
  return (PLAIN[mask] ??= new Type(mask, NONE));
}

export const NEVER = ofKinds(0);
export const UNKNOWN = ofKinds(ANY);
export const I64 = ofKinds(Kind.i64);
export const F64 = ofKinds(Kind.f64);
export const BOOL = ofKinds(Kind.bool);
export const STRING = ofKinds(Kind.string);

/** The kinds as the VM sees them. */
export function kindsOf({ kinds }: Type): number {
  return kinds & BLANK ? (kinds & ANY) | Kind.string : kinds;
}

export function shapeOf(kind: number, tag: Tag, parts: readonly Type[] = NONE, isFilled = false): Shape {
  return { kind, tag, parts, isFilled };
}

/** Without what lies deeper than `depth`. */
export function cut(type: Type, depth: number): Type {
  return type.depth <= depth ? type : shallower(type, depth);
}

function shallower(type: Type, depth: number): Type {
  const shapes = type.shapes.map(({ kind, tag, parts, isFilled }) =>
    shapeOf(kind, tag, depth === 0 ? NONE : parts.map((part) => cut(part, depth - 1)), isFilled),
  );
  return new Type(type.kinds, shapes);
}

export function typeOf(kinds: number, shapes: readonly Shape[]): Type {
  if (shapes.length === 0) return ofKinds(kinds);
  let type = cut(new Type(kinds & Kind.string ? kinds & ANY : kinds, shapes), MAX_DEPTH);
  while (type.size > MAX_SIZE) type = type.depth === 0 ? ofKinds(kinds) : cut(type, type.depth - 1);
  return type;
}

export function shaped(kind: number, tag: Tag, parts?: readonly Type[], isFilled?: boolean): Type {
  return typeOf(kind, [shapeOf(kind, tag, parts, isFilled)]);
}

export function arrayOf(element: Type, isFilled = false): Type {
  return shaped(Kind.array, 0, [element], isFilled);
}

export function mapOf(key: Type, value: Type, isFilled = false): Type {
  return shaped(Kind.map, 0, [key, value], isFilled);
}

export function tupleOf(parts: readonly Type[]): Type {
  return parts.includes(NEVER) ? NEVER : shaped(Kind.tuple, parts.length, parts);
}

export const UNIT = tupleOf([]);

/** The kinds of which nothing more is known. */
export function plainKinds({ kinds, shapes }: Type): number {
  for (const { kind } of shapes) kinds &= ~kind;
  return kinds;
}

export function findShape({ shapes }: Type, kind: number, tag: Tag): Shape | undefined {
  for (const shape of shapes) if (shape.tag === tag && shape.kind === kind) return shape;
  return undefined;
}

/** The values of `type` that have one of those kinds. */
export function restrict(type: Type, mask: number): Type {
  const kinds = type.kinds & (mask & Kind.string ? mask | BLANK : mask & ~BLANK);
  return kinds === type.kinds ? type : ofShapesAmong(kinds, type.shapes);
}

function ofShapesAmong(kinds: number, shapes: readonly Shape[]): Type {
  return typeOf(
    kinds,
    shapes.filter(({ kind }) => kind & kinds),
  );
}

/** The values of `type` that have the shape. `parts` of the result are empty where they are not known. */
export function select(type: Type, kind: number, tag: Tag): Shape | undefined {
  return plainKinds(type) & kind ? shapeOf(kind, tag) : findShape(type, kind, tag);
}

/** Whether every value of `type` has the shape. */
export function isOnly({ kinds, shapes }: Type, kind: number, tag: Tag): boolean {
  return kinds === 0 || (kinds === kind && shapes.length === 1 && shapes[0].tag === tag);
}

export function without(type: Type, kind: number, tag: Tag): Type {
  const unwanted = findShape(type, kind, tag);
  if (unwanted === undefined) return type;
  const shapes = type.shapes.filter((shape) => shape !== unwanted);
  return typeOf(shapes.some((shape) => shape.kind === kind) ? type.kinds : type.kinds & ~kind, shapes);
}

/** Whether every value of `b` is one of `a`. */
export function includes(a: Type, b: Type): boolean {
  if (a === b) return true;
  if (b.kinds & ~(a.kinds & Kind.string ? a.kinds | BLANK : a.kinds)) return false;
  if (a.shapes.length === 0) return true;
  const plain = plainKinds(a);
  if (plainKinds(b) & ~(plain & Kind.string ? plain | BLANK : plain)) return false;
  for (const inner of b.shapes) {
    if (!(inner.kind & plain) && !includesShape(findShape(a, inner.kind, inner.tag), inner)) return false;
  }
  return true;
}

function includesShape(outer: Shape | undefined, inner: Shape): boolean {
  if (outer === inner) return true;
  if (outer === undefined || (outer.isFilled && !inner.isFilled)) return false;
  for (let at = 0; at < outer.parts.length; at++) {
    if (!includes(outer.parts[at], inner.parts[at] ?? UNKNOWN)) return false;
  }
  return true;
}

function joinShapes(a: Shape, b: Shape): Shape {
  const parts = b.parts.length === 0 ? NONE : a.parts.map((part, at) => join(part, b.parts[at]));
  return shapeOf(a.kind, a.tag, parts, a.isFilled && b.isFilled);
}

/** The union. It is `a` itself if `b` adds nothing, which is how fixpoints are noticed. */
export function join(a: Type, b: Type): Type {
  if (includes(a, b)) return a;
  if (includes(b, a)) return b;
  // That a string is `type_of(x)` is kept only if it holds on both sides, and then one includes the other.
  const plain = plainKinds(a) | plainKinds(b) | Kind.string;
  const shapes: Shape[] = [];
  for (const shape of a.shapes) {
    const twin = findShape(b, shape.kind, shape.tag);
    if (!(shape.kind & plain)) shapes.push(twin ? joinShapes(shape, twin) : shape);
  }
  for (const shape of b.shapes) if (!(shape.kind & plain) && !findShape(a, shape.kind, shape.tag)) shapes.push(shape);
  const union = typeOf(a.kinds | b.kinds, shapes);
  return union.depth > 0 && countKinds(union) > MAX_KINDS ? UNKNOWN : union;
}

function countKinds(type: Type): number {
  let count = 0;
  for (let rest = kindsOf(type); rest !== 0; rest &= rest - 1) count++;
  return count;
}

export function joinAll(types: readonly Type[]): Type {
  let union = NEVER;
  for (let at = 0; at < types.length; at++) union = join(union, types[at]);
  return union;
}

/** A hash stays among the integers that V8 keeps unboxed. */
const HASH_MASK = 2 ** 30 - 1;

/** Does not depend on the order of the shapes. */
function hashOf({ kinds, shapes }: Type): number {
  let hash = kinds;
  for (const { tag, parts } of shapes) {
    const seed = typeof tag === 'number' ? tag : 'start' in tag ? tag.start : 0;
    hash = (hash + Math.imul(hashOfAll(parts, seed), 0x9e3779b1)) & HASH_MASK;
  }
  return hash;
}

export function hashOfAll(types: readonly Type[], seed = 0): number {
  let hash = seed;
  for (let at = 0; at < types.length; at++)
    hash = (Math.imul(hash ^ (hash >>> 15), 0x01000193) + (types[at].hash ??= hashOf(types[at]))) & HASH_MASK;
  return hash;
}

/** Part `at` of all the values of that kind together; `NEVER` if there is none. */
export function partOf(type: Type, kind: typeof Kind.array | typeof Kind.map, at: number): Type {
  return type.kinds & kind ? (findShape(type, kind, 0)?.parts[at] ?? UNKNOWN) : NEVER;
}
