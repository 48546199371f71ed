// Makes and grows long JavaScript arrays in ways that the meter can foresee.
import { Fault } from '../fault.js';
import { MAX_ARRAY_LENGTH } from '../limits.js';
import { needRoom, reserve } from '../meter.js';
import type { Value } from './value.js';

export function checkArrayLength(length: number | bigint): void {
  if (length > MAX_ARRAY_LENGTH)
    throw new Fault('F_LIMIT', `an array would be longer than ${MAX_ARRAY_LENGTH} elements`);
}

/** Growth is checked at the sizes that have none of these bits. `MAX_ARRAY_LENGTH` is one of them. */
export const GROWTH_CHECK_MASK = 0x3ffff;

/** V8 grows a full array by half, so a long one must leave room for that. */
export function checkGrowth(items: Value[]): void {
  checkArrayLength(items.length + 1);
  if (items.length === 0) return;
  reserve(items.length * 4);
  needRoom(items.length * 12);
  generalised(items);
}

/**
 * V8 stores an array of large numbers unboxed, and boxes them all at once when anything else is stored in it, which
 * triples its size unannounced. So a long array is made to hold any value from the start.
 */
export function generalised(items: Value[]): Value[] {
  if (items.length > GROWTH_CHECK_MASK) {
    const first = items[0];
    items[0] = '';
    items[0] = first;
  }
  return items;
}

/** V8 makes `new Array(n)` a hash table past 2^25 elements, so a long array is joined from pieces. */
export function zeroItems(count: number): Value[] {
  const piece = GROWTH_CHECK_MASK + 1;
  const rest = new Array<Value>(count % piece).fill(0);
  if (count < piece) return rest;
  const whole = generalised(new Array<Value>(piece).fill(0));
  return rest.concat(...new Array<Value[]>(Math.floor(count / piece)).fill(whole));
}
