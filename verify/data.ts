// Values as plain data, apart from any loaded program: counterexamples, and the arguments and results of test cases.
import type { Program } from '../vm/bir/program.js';
import { construct, makeMap } from '../vm/instructions.js';
import type { Invoke } from '../vm/run.js';
import { Dict, keysOf, valuesOf } from '../vm/values/dict.js';
import { saturate } from '../vm/values/integer.js';
import { Kind } from '../vm/values/kinds.js';
import { itemsOf, List } from '../vm/values/list.js';
import { record, type Shape, slotsOf, tupleShape } from '../vm/values/record.js';
import { quote, showFloat } from '../vm/values/show.js';
import { isStr, toStr, unitsOf } from '../vm/values/text.js';
import { Float, type Value } from '../vm/values/value.js';

export type Datum =
  | { readonly kind: 'i64'; readonly value: bigint }
  | { readonly kind: 'f64'; readonly value: number }
  | { readonly kind: 'bool'; readonly value: boolean }
  | { readonly kind: 'string'; readonly value: string }
  | { readonly kind: 'array' | 'tuple'; readonly items: readonly Datum[] }
  | { readonly kind: 'map'; readonly entries: readonly (readonly [Datum, Datum])[] }
  /** `symbol` is the key in `Program.shapes`, as in `Point` or `Shape::Box`. `fields` is empty for an enum. */
  | {
      readonly kind: 'struct' | 'enum';
      readonly symbol: string;
      readonly fields: readonly string[];
      readonly items: readonly Datum[];
    };

/** Thrown for a function, and for a value that is too large to write down. */
export class NoDatum extends Error {}

/** Values in one datum. */
const MAX_SIZE = 20_000;

export function recordDatum(shape: Shape, items: readonly Datum[]): Datum {
  if (shape.kind === Kind.function) throw new NoDatum();
  if (shape.kind === Kind.tuple) return { kind: 'tuple', items };
  if (shape.kind === Kind.struct) return { kind: 'struct', symbol: shape.typeSymbol, fields: shape.fieldNames, items };
  return { kind: 'enum', symbol: `${shape.typeSymbol}::${shape.name.split('::')[1]}`, fields: [], items };
}

/** Undefined where there is none. */
export function attempt<T>(build: () => T): T | undefined {
  try {
    return build();
  } catch (thrown) {
    if (thrown instanceof NoDatum) return undefined;
    throw thrown;
  }
}

export function datumOf(root: Value): Datum | undefined {
  let size = 0;
  const convert = (value: Value, depth: number): Datum => {
    size += isStr(value) ? 1 + (value.length >> 3) : 1;
    if (size > MAX_SIZE || depth > 64) throw new NoDatum();
    const inner = (item: Value): Datum => convert(item, depth + 1);
    if (isStr(value)) return { kind: 'string', value: unitsOf(value) };
    if (typeof value === 'boolean') return { kind: 'bool', value };
    if (typeof value !== 'object') return { kind: 'i64', value: BigInt(value) };
    if (value instanceof Float) return { kind: 'f64', value: value.float };
    if (value instanceof List) return { kind: 'array', items: itemsOf(value).map(inner) };
    if (!(value instanceof Dict)) return recordDatum(value.shape, slotsOf(value).map(inner));
    const values = valuesOf(value);
    return { kind: 'map', entries: keysOf(value).map((key, at) => [inner(key), inner(values[at])]) };
  };
  return attempt(() => convert(root, 0));
}

/** Within a run. A struct that breaks its refinements faults. */
export function valueOf(datum: Datum, program: Program, invoke: Invoke): Value {
  const inner = (item: Datum): Value => valueOf(item, program, invoke);
  switch (datum.kind) {
    case 'i64':
      return saturate(datum.value);
    case 'f64':
      return new Float(datum.value);
    case 'bool':
      return datum.value;
    case 'string':
      return toStr(datum.value);
    case 'array':
      return new List(datum.items.map(inner));
    case 'tuple':
      return record(tupleShape(datum.items.length), datum.items.map(inner));
    case 'map':
      return makeMap(datum.entries.flat().map(inner));
    default: {
      const shape = program.shapes.get(datum.symbol) as Shape;
      const made = construct(shape, datum.items.map(inner));
      if (shape.validator) invoke(shape.validator, [made]);
      return made;
    }
  }
}

/** A PCD expression. What would be invisible or could steer a terminal is escaped. */
export function sourceOf(datum: Datum): string {
  return qualifiedSourceOf(datum, (name) => name);
}

/** `qualify` says how to write the name of a struct or enum. */
export function qualifiedSourceOf(datum: Datum, qualify: (name: string) => string): string {
  const inner = (item: Datum): string => qualifiedSourceOf(item, qualify);
  const list = (items: readonly Datum[]): string => items.map(inner).join(', ');
  switch (datum.kind) {
    case 'i64':
    case 'bool':
      return String(datum.value);
    case 'f64':
      if (Number.isFinite(datum.value)) return showFloat(datum.value);
      return `${showFloat(Math.sign(datum.value) || 0)} / 0.0`;
    case 'string':
      return quote(datum.value).replace(/(?! )[\p{C}\p{Z}]/gu, (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`);
    case 'array':
      return `[${list(datum.items)}]`;
    case 'tuple':
      return `(${list(datum.items)}${datum.items.length === 1 ? ',' : ''})`;
    case 'map':
      return `#{${datum.entries.map((entry) => entry.map(inner).join(': ')).join(', ')}}`;
    default: {
      const name = datum.symbol.replace(/^(\w+)(#\d+)?/, (_, type: string) => qualify(type));
      if (datum.kind === 'enum') return datum.items.length === 0 ? name : `${name}(${list(datum.items)})`;
      const fields = datum.fields.map((field, at) => `${field}: ${inner(datum.items[at])}`);
      return fields.length === 0 ? `${name} {}` : `${name} { ${fields.join(', ')} }`;
    }
  }
}

/** The datum and all that is inside it. */
export function everythingIn(datum: Datum): Datum[] {
  const all = [datum];
  for (const each of all) all.push(...('items' in each ? each.items : 'entries' in each ? each.entries.flat() : []));
  return all;
}
