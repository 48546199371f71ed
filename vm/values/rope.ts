// Long strings as balanced (AVL) trees of JavaScript strings, indexed by code point. Joining two, or taking a part of
// one, copies no characters. A rope never changes, so any number of strings can share it.
import { reserve } from '../meter.js';

/** Up to this many UTF-16 units, counting through them beats keeping their offsets. */
const SHORT = 32;

export class Leaf {
  readonly depth = 0;
  readonly leaves = 1;
  /** With surrogate pairs: from `first` on, where each code point starts in the leaf that this one was cut from. */
  offsets: Uint32Array | null = null;
  first = 0;

  constructor(
    readonly units: string,
    readonly length: number,
  ) {}
}

class Join {
  readonly length: number;
  readonly depth: number;
  readonly leaves: number;

  constructor(
    readonly left: Rope,
    readonly right: Rope,
  ) {
    this.length = left.length + right.length;
    this.depth = Math.max(left.depth, right.depth) + 1;
    this.leaves = left.leaves + right.leaves;
  }
}

export type Rope = Leaf | Join;

export const EMPTY = new Leaf('', 0);

function widthAt(units: string, offset: number): number {
  return (units.charCodeAt(offset) & 0xfc00) === 0xd800 ? 2 : 1;
}

/** Where a code point starts in `units`, which has `length` of them. It counts from the nearer end. */
function countTo(units: string, length: number, index: number): number {
  if (units.length === length) return index;
  let offset = 0;
  if (index * 2 <= length) for (let left = index; left > 0; left--) offset += widthAt(units, offset);
  else {
    offset = units.length;
    for (let left = length - index; left > 0; left--) offset -= widthAt(units, offset - 2);
  }
  return offset;
}

/** The code points from `from` up to `to`, as far as they lie in `units`, which is short and has `length` of them. */
export function cutUnits(units: string, length: number, from: number, to: number): string {
  if (to <= 0 || from >= length) return '';
  return units.slice(countTo(units, length, Math.max(from, 0)), countTo(units, length, Math.min(to, length)));
}

function offsetsOf({ units, length }: Leaf): Uint32Array {
  reserve(length * 4);
  const offsets = new Uint32Array(length + 1);
  for (let index = 0, offset = 0; index < length;) offsets[++index] = offset += widthAt(units, offset);
  return offsets;
}

/** Where a code point starts in the leaf's units. */
export function offsetIn(leaf: Leaf, index: number): number {
  const { units, length, first } = leaf;
  if (units.length === length || units.length <= SHORT) return countTo(units, length, index);
  const offsets = (leaf.offsets ??= offsetsOf(leaf));
  return offsets[first + index] - offsets[first];
}

/** The depths differ by at most two. */
function balanced(left: Rope, right: Rope): Rope {
  if (left.depth > right.depth + 1) {
    const { left: outer, right: inner } = left as Join;
    if (outer.depth >= inner.depth) return new Join(outer, new Join(inner, right));
    return new Join(new Join(outer, (inner as Join).left), new Join((inner as Join).right, right));
  }
  if (right.depth > left.depth + 1) {
    const { left: inner, right: outer } = right as Join;
    if (outer.depth >= inner.depth) return new Join(new Join(left, inner), outer);
    return new Join(new Join(left, (inner as Join).left), new Join((inner as Join).right, outer));
  }
  return new Join(left, right);
}

export function joinRopes(a: Rope, b: Rope): Rope {
  if (a.length === 0) return b;
  if (b.length === 0) return a;
  if (a.depth > b.depth + 1) return balanced((a as Join).left, joinRopes((a as Join).right, b));
  if (b.depth > a.depth + 1) return balanced(joinRopes(a, (b as Join).left), (b as Join).right);
  return new Join(a, b);
}

/** The code points from `from` up to `to`, as far as they lie in the rope. */
export function cutRope(rope: Rope, from: number, to: number): Rope {
  if (to <= 0 || from >= rope.length) return EMPTY;
  if (from <= 0 && to >= rope.length) return rope;
  if (rope instanceof Join) {
    const middle = rope.left.length;
    return joinRopes(cutRope(rope.left, from, to), cutRope(rope.right, from - middle, to - middle));
  }
  const start = Math.max(from, 0);
  const part = new Leaf(ropeUnits(rope, from, to), Math.min(to, rope.length) - start);
  if (rope.offsets !== null && part.units.length !== part.length) {
    part.offsets = rope.offsets;
    part.first = rope.first + start;
  }
  return part;
}

/** The same part as a JavaScript string, which V8 may only note as a join of others. */
export function ropeUnits(rope: Rope, from: number, to: number): string {
  if (to <= 0 || from >= rope.length) return '';
  if (rope instanceof Join) {
    const middle = rope.left.length;
    return ropeUnits(rope.left, from, to) + ropeUnits(rope.right, from - middle, to - middle);
  }
  if (from <= 0 && to >= rope.length) return rope.units;
  return rope.units.slice(offsetIn(rope, Math.max(from, 0)), offsetIn(rope, Math.min(to, rope.length)));
}
