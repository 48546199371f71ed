// The types that annotations leave in BIR, and their run-time check.
import { Fault } from '../fault.js';
import { reserve } from '../meter.js';
import { Dict, keysOf, valuesOf } from './dict.js';
import { kindName, kindOf } from './kind-of.js';
import { ANY, Kind } from './kinds.js';
import { itemsOf, List } from './list.js';
import { type Rec, shapeOf, slot } from './record.js';
import { Float, type Value } from './value.js';

export class Type {
  constructor(
    /** One kind, or `ANY`. */
    readonly kind: number,
    /** As shown to the user, such as `array<Point>`. */
    readonly text: string,
    /** An array's element, a map's key and value, or a tuple's parts. Empty for a bare `array` or `map`. */
    readonly parts: readonly Type[] = [],
    /** The BIR name of a struct or enum. */
    readonly symbol = '',
  ) {}

  admits(value: Value): boolean {
    switch (this.kind) {
      case ANY:
        return true;
      case Kind.i64:
        return typeof value === 'number' || typeof value === 'bigint';
      case Kind.f64:
        return value instanceof Float;
      case Kind.array:
        return value instanceof List && (this.parts.length === 0 || admitsElements(this.parts[0], value));
      case Kind.map:
        return value instanceof Dict && (this.parts.length === 0 || admitsEntries(this, value));
      case Kind.tuple:
      case Kind.struct:
      case Kind.enum: {
        const shape = shapeOf(value);
        if (shape?.kind !== this.kind) return false;
        return this.kind === Kind.tuple ? admitsParts(this.parts, value as Rec) : shape.typeSymbol === this.symbol;
      }
      default:
        return kindOf(value) === this.kind;
    }
  }

  /** Whether it admits all records of a shape if it admits one. */
  dependsOnShapeAlone(): boolean {
    if (this.kind === Kind.tuple) return this.parts.every((part) => part.kind === ANY);
    return this.kind === Kind.struct || this.kind === Kind.enum;
  }

  /** Whether every value of this type has the other too. */
  implies(other: Type): boolean {
    if (this === other || other.kind === ANY) return true;
    if (this.kind !== other.kind || this.symbol !== other.symbol) return false;
    if (other.parts.length === 0 && other.kind !== Kind.tuple) return true;
    return (
      this.parts.length === other.parts.length && this.parts.every((part, index) => part.implies(other.parts[index]))
    );
  }
}

function admitsParts(types: readonly Type[], tuple: Rec): boolean {
  if (tuple.shape.size !== types.length) return false;
  for (let index = 0; index < types.length; index++) {
    if (types[index].kind !== ANY && !types[index].admits(slot(tuple, index))) return false;
  }
  return true;
}

function admitsElements(element: Type, list: List): boolean {
  if (element.kind === ANY || list.elementType?.implies(element)) return true;
  reserve(list.size);
  if (!itemsOf(list).every((item) => element.admits(item))) return false;
  list.elementType = element;
  return true;
}

function admitsEntries(type: Type, dict: Dict): boolean {
  if (dict.knownType?.implies(type)) return true;
  reserve(dict.count * 16);
  const [key, value] = type.parts;
  if (!keysOf(dict).every((item) => key.admits(item)) || !valuesOf(dict).every((item) => value.admits(item)))
    return false;
  dict.knownType = type;
  return true;
}

/** A value's kind for messages, with the name of a struct or enum and the size of a tuple. */
export function describe(value: Value): string {
  const shape = shapeOf(value);
  if (shape === undefined || shape.kind === Kind.function) return kindName(value);
  if (shape.kind !== Kind.tuple) return shape.name;
  return shape.size === 0 ? '()' : `tuple of ${shape.size}`;
}

/** The `check` instruction. */
export function conform(value: Value, type: Type, what: string): Value {
  if (type.admits(value)) return value;
  const kind = kindOf(value);
  if (type.kind === Kind.f64 && kind === Kind.i64) return new Float(Number(value));
  const inside =
    kind === type.kind &&
    (kind === Kind.array || kind === Kind.map || (shapeOf(value)?.size === type.parts.length && kind === Kind.tuple));
  throw new Fault(
    'F_TYPE',
    `${what} must be ${type.text}, got ${describe(value)}${inside ? ' with other contents' : ''}`,
  );
}
