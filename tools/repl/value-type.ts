// The type that a value turned out to have, which is often more exact than what could be inferred.
import { Dict, keysOf, valuesOf } from '../../vm/values/dict.js';
import { kindName } from '../../vm/values/kind-of.js';
import { Kind } from '../../vm/values/kinds.js';
import { itemsOf, List } from '../../vm/values/list.js';
import { type Rec, type Shape, shapeOf, slotsOf } from '../../vm/values/record.js';
import type { Value } from '../../vm/values/value.js';

const MAX_DEPTH = 4;
const MAX_ALTERNATIVES = 3;
const MAX_TUPLE_PARTS = 12;

/** A value that shares its parts can be far larger than memory. Past this many, the rest is `any`. */
const MAX_VISITS = 3_000_000;

/** Given `known`, it is an annotation: a mix is `any`, and so is a struct or enum that is not known. */
export function typeOfValue(root: Value, known?: (name: string, shape: Shape) => boolean): string {
  let visits = 0;

  function ofAll(values: readonly Value[], depth: number): string {
    const types = new Set<string>();
    for (const value of values) {
      const type = of(value, depth);
      if (type === 'any' || types.add(type).size > MAX_ALTERNATIVES * 2) return 'any';
    }
    // An empty array fits whatever the others hold.
    const distinct = [...types].filter((type) => ![...types].some((other) => other.startsWith(`${type}<`)));
    return distinct.length > (known ? 1 : MAX_ALTERNATIVES) ? 'any' : distinct.join(' | ');
  }

  function collection(name: string, columns: (readonly Value[])[], depth: number): string {
    const parts = columns.map((values) => (values.length === 0 ? 'any' : ofAll(values, depth + 1)));
    return parts.every((part) => part === 'any') ? name : `${name}<${parts.join(', ')}>`;
  }

  function of(value: Value, depth: number): string {
    if (depth > MAX_DEPTH || ++visits > MAX_VISITS) return 'any';
    if (value instanceof List) return collection('array', [itemsOf(value)], depth);
    if (value instanceof Dict) return collection('map', [keysOf(value), valuesOf(value)], depth);
    const shape = shapeOf(value);
    if (shape === undefined || shape.kind === Kind.function) return kindName(value);
    if (shape.kind !== Kind.tuple) {
      const [name] = shape.name.split('::');
      return known?.(name, shape) === false ? 'any' : name;
    }
    if (shape.size > MAX_TUPLE_PARTS) return known ? 'any' : 'tuple';
    const parts = slotsOf(value as Rec).map((part) => of(part, depth + 1));
    return `(${parts.join(', ')}${parts.length === 1 ? ',' : ''})`;
  }

  return of(root, 0);
}
