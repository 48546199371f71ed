import { Dict } from './dict.js';
import { Kind } from './kinds.js';
import { List } from './list.js';
import { Text } from './text.js';
import { Float, type Value } from './value.js';

export function kindOf(value: Value): number {
  if (typeof value === 'number') return Kind.i64;
  if (typeof value === 'string') return Kind.string;
  if (typeof value !== 'object') return typeof value === 'boolean' ? Kind.bool : Kind.i64;
  if (value instanceof List) return Kind.array;
  if (value instanceof Dict) return Kind.map;
  if (value instanceof Float) return Kind.f64;
  return value instanceof Text ? Kind.string : value.shape.kind;
}

const NAMES = Object.keys(Kind);

/** What `type_of` gives. */
export function kindName(value: Value): string {
  return NAMES[31 - Math.clz32(kindOf(value))];
}
