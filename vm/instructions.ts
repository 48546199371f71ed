// What the instructions that are not in the operation table do. Both engines call these.
import type { BirFunction, Ending } from './bir/program.js';
import { Exit, Fault, type Frame } from './fault.js';
import { currentRun } from './meter.js';
import { index as entryOf } from './operations/access.js';
import { keys } from './operations/builtins.js';
import { operationNamed } from './operations/table.js';
import { ConstantValues } from './values/constant-values.js';
import { Dict, dictOf, putOwned } from './values/dict.js';
import { lowByte } from './values/integer.js';
import { Kind } from './values/kinds.js';
import { List } from './values/list.js';
import { type Rec, record, sameShape, type Shape, shapeOf, slot } from './values/record.js';
import { show } from './values/show.js';
import { isStr, scan, toStr } from './values/text.js';
import { conform, describe } from './values/type.js';
import type { Int, Str, Value } from './values/value.js';

/** Carries the value of an `output` past every call and `try`. */
export class Output {
  constructor(
    readonly value: Value,
    readonly place: Frame,
  ) {}
}

export function frameOf(fn: BirFunction, line: number): Frame {
  return { name: fn.name, file: fn.file, line };
}

function wrongKind(needs: string, value: Value): Fault {
  return new Fault('F_TYPE', `${needs}, got ${describe(value)}`);
}

export function condition(value: Value): boolean {
  return typeof value === 'boolean' ? value : operationNamed('truth').run?.(value) === true;
}

/** A count past 2^53 loses digits, but no run lives to tell. */
export function loopCount(value: Value): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  throw wrongKind('loop needs an i64', value);
}

/** What `for` walks. */
export function sequenceOf(value: Value): List | Str {
  if (value instanceof List || isStr(value)) return value;
  if (value instanceof Dict) return keys(value);
  throw wrongKind('for needs an array, a string or a map', value);
}

export function makeMap(keysAndValues: readonly Value[]): Dict {
  const dict = dictOf([], []);
  for (let at = 0; at < keysAndValues.length; at += 2) {
    const key = keysAndValues[at];
    if (!isStr(key) && typeof key !== 'number' && typeof key !== 'bigint')
      throw wrongKind('a map key must be string or i64', key);
    putOwned(dict, key, keysAndValues[at + 1]);
  }
  return dict;
}

/** A value as it goes into a slot of a struct or variant. */
export function conformSlot(value: Value, shape: Shape, index: number): Value {
  const type = shape.fieldTypes[index];
  if (type.admits(value)) return value;
  const what = shape.kind === Kind.struct ? `the field ${shape.fieldNames[index]}` : `part ${index + 1}`;
  return conform(value, type, `${what} of ${shape.name}`);
}

/** May overwrite `values`. */
export function construct(shape: Shape, values: Value[]): Rec {
  for (let index = 0; index < shape.fieldTypes.length; index++)
    values[index] = conformSlot(values[index], shape, index);
  return record(shape, values);
}

export function fieldIndex(value: Value, name: string): number {
  const index = shapeOf(value)?.fieldNames.indexOf(name) ?? -1;
  if (index < 0) throw wrongKind(`.${name} needs a map, or a struct with that field`, value);
  return index;
}

export function field(value: Value, name: string): Value {
  return value instanceof Dict ? entryOf(value, toStr(name)) : slot(value as Rec, fieldIndex(value, name));
}

export function part(value: Value, index: number): Value {
  const shape = shapeOf(value);
  if (shape !== undefined && index < shape.size && shape.fn === null) return slot(value as Rec, index);
  throw wrongKind(`a value with at least ${index + 1} parts is needed`, value);
}

export function hasShape(value: Value, wanted: Shape): boolean {
  const shape = shapeOf(value);
  return shape !== undefined && sameShape(shape, wanted);
}

/** The function that `apply` calls. */
export function calleeOf(value: Value, count: number): BirFunction {
  const fn = shapeOf(value)?.fn;
  if (fn === undefined || fn === null) throw wrongKind('a call needs a function', value);
  if (fn.params === count) return fn;
  throw new Fault('F_TYPE', `${fn.name} takes ${fn.params} argument${fn.params === 1 ? '' : 's'}, got ${count}`);
}

export function knownConstant(fn: BirFunction): Value | undefined {
  return currentRun().constants?.get(fn.shape);
}

export function keepConstant(fn: BirFunction, value: Value): Value {
  (currentRun().constants ??= new ConstantValues()).keep(fn.shape, value);
  return value;
}

/** What an ending other than `return` throws. */
export function signalOf(
  op: Exclude<Ending['op'], 'return'>,
  value: Value,
  fn: BirFunction,
  line: number,
): Output | Exit | Fault {
  switch (op) {
    case 'output':
      return new Output(value, frameOf(fn, line));
    case 'status':
      return new Exit('status', value as number);
    case 'halt':
      if (typeof value === 'string' || typeof value === 'object') return wrongKind('MC_29.HALT needs an i64', value);
      return new Exit('halt', lowByte(value as Int));
    case 'throw':
      return new Fault('F_THROW', scan(show(value)));
    case 'fail':
      return new Fault('F_CONTRACT', scan(show(value)));
    case 'unmatched':
      return wrongKind('no arm of the match fits', value);
  }
}
