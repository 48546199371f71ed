// Makes values from the slots that an instruction lists.
import { conformSlot, construct } from '../instructions.js';
import { reserveOperands } from '../meter.js';
import { Kind } from '../values/kinds.js';
import type { Rec, Shape } from '../values/record.js';
import { Float, type Value } from '../values/value.js';

const { i64: I64, f64: F64 } = Kind;

export function gather(list: readonly number[], slots: readonly Value[]): Value[] {
  reserveOperands(list.length);
  const gathered = new Array<Value>(list.length);
  for (let at = 0; at < gathered.length; at++) gathered[at] = slots[list[at]];
  return gathered;
}

function fitted(shape: Shape, at: number, value: Value): Value {
  if (at >= shape.fieldTypes.length) return value;
  const { kind } = shape.fieldTypes[at];
  return (kind === I64 ? typeof value === 'number' : kind === F64 && value instanceof Float)
    ? value
    : conformSlot(value, shape, at);
}

/** As `construct`, without an array in between. */
export function makeRecord(shape: Shape, list: readonly number[], slots: readonly Value[]): Rec {
  const size = list.length;
  if (size > 7) return construct(shape, gather(list, slots));
  const f0 = fitted(shape, 0, slots[list[0]]);
  if (size === 1) return { shape, f0 };
  const f1 = fitted(shape, 1, slots[list[1]]);
  if (size === 2) return { shape, f0, f1 };
  const f2 = fitted(shape, 2, slots[list[2]]);
  if (size === 3) return { shape, f0, f1, f2 };
  const f3 = fitted(shape, 3, slots[list[3]]);
  if (size === 4) return { shape, f0, f1, f2, f3 };
  const f4 = fitted(shape, 4, slots[list[4]]);
  if (size === 5) return { shape, f0, f1, f2, f3, f4 };
  const f5 = fitted(shape, 5, slots[list[5]]);
  if (size === 6) return { shape, f0, f1, f2, f3, f4, f5 };
  return { shape, f0, f1, f2, f3, f4, f5, f6: fitted(shape, 6, slots[list[6]]) };
}
