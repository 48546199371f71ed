// Gives plain data from outside, such as parsed JSON, the form that a declared type asks for.
import type { BirFunction, Program } from './bir/program.js';
import { Fault } from './fault.js';
import type { Invoke } from './run.js';
import { Dict, dictOf, keysOf, lookUp, putOwned, valuesOf } from './values/dict.js';
import { Kind } from './values/kinds.js';
import { itemsOf, List } from './values/list.js';
import { type Rec, record, type Shape, shapeOf, tupleShape, UNIT } from './values/record.js';
import { showQuoted } from './values/show.js';
import { toStr } from './values/text.js';
import { conform, type Type } from './values/type.js';
import type { Value } from './values/value.js';

/** Calls the function that checks the refinements of `made`, which stands at the place `what`. */
export type Validate = (validator: BirFunction, made: Rec, what: string) => void;

/**
 * An integer becomes an f64, an array a tuple and a map a struct where the type says so. An enum value is written as
 * `"Dot"` or `{"Box": [2, 3]}`. Raises `F_TYPE`, naming `what` and the place in it; refinements are checked too.
 */
export function adapt(
  value: Value,
  type: Type,
  what: string,
  program: Program,
  invoke: Invoke,
  validate?: Validate,
): Value {
  const inner = (item: Value, itemType: Type, place: string): Value =>
    adapt(item, itemType, what + place, program, invoke, validate);
  const make = (shape: Shape, slots: Value[]): Value => {
    const made = record(shape, slots);
    if (shape.validator === null) return made;
    if (validate) validate(shape.validator, made, what);
    else invoke(shape.validator, [made]);
    return made;
  };
  const parts = (list: List, types: readonly Type[]): Value[] =>
    itemsOf(list).map((item, index) => inner(item, types[index] ?? types[0], `[${index}]`));

  if (type.admits(value)) return value;
  if (value instanceof List && type.kind === Kind.array) return new List(parts(value, type.parts));
  if (value instanceof List && type.kind === Kind.tuple && value.size === type.parts.length) {
    return record(tupleShape(value.size), parts(value, type.parts));
  }
  if (value instanceof Dict && type.kind === Kind.map) {
    const values = valuesOf(value);
    return keysOf(value).reduce(
      (dict, key, index) => {
        conform(key, type.parts[0], `a key of ${what}`);
        return putOwned(dict, key, inner(values[index], type.parts[1], `[${showQuoted(key)}]`));
      },
      dictOf([], []),
    );
  }
  const struct = type.kind === Kind.struct ? program.shapes.get(type.symbol) : undefined;
  if (value instanceof Dict && struct !== undefined) {
    const extra = struct.isOpen ? undefined : keysOf(value).find((key) => !struct.fieldNames.includes(key as string));
    if (extra !== undefined)
      throw new Fault('F_TYPE', `${what} has ${showQuoted(extra)}, which is no field of ${struct.name}`);
    const fields = struct.fieldNames.map((name, index) => {
      const field = lookUp(value, toStr(name));
      const fallback = struct.defaults[index];
      if (fallback && (field === undefined || shapeOf(field) === UNIT.shape)) {
        return inner(invoke(fallback, []), struct.fieldTypes[index], `.${name}`);
      }
      if (field === undefined) throw new Fault('F_TYPE', `${what} lacks the field ${name} of ${struct.name}`);
      return inner(field, struct.fieldTypes[index], `.${name}`);
    });
    return make(struct, fields);
  }
  if (type.kind === Kind.enum) {
    const [name, payload] =
      value instanceof Dict && value.count === 1 ? [keysOf(value)[0], valuesOf(value)[0]] : [value, new List([])];
    const variant = typeof name === 'string' ? program.shapes.get(`${type.symbol}::${name}`) : undefined;
    if (variant === undefined || !(payload instanceof List) || payload.size !== variant.size) {
      throw new Fault('F_TYPE', `${what} must be a case of ${type.text}, written as "Name" or {"Name": [parts]}`);
    }
    return make(variant, parts(payload, variant.fieldTypes));
  }
  return conform(value, type, what);
}
