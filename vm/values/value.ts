// How both engines represent PCD values. Each value has exactly one representation, so `===` decides the common
// comparisons.
import type { Dict } from './dict.js';
import type { List } from './list.js';
import type { Rec } from './record.js';
import type { Text } from './text.js';

/** A number while it is a safe integer (never -0), a bigint beyond. */
export type Int = number | bigint;

/** A JavaScript string while it is short and has no surrogate pair, else a `Text`. */
export type Str = string | Text;

/** An f64, boxed to tell it from an i64. */
export class Float {
  constructor(readonly float: number) {}
}

export type Numeric = Int | boolean | Float;

export type Value = Numeric | Str | List | Dict | Rec;
