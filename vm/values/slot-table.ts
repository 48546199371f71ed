// From the keys of a map to their slots (keys.ts). Integers that are small for the size of the map index an array, as
// in a Lua table: a hash table scatters neighbours, and a large one misses the processor's cache on every access.
import { needRoom, reserve } from '../meter.js';
import type { Int } from './value.js';

export type PlainKey = string | Int;

/** V8's hash table doubles when it is full, which is at a power of two. */
export const TABLE_BYTES_PER_KEY = 56;

/** From this many keys, growth is announced. */
const MANY = 4096;

/** The array has at most this many places for each key. */
const SPREAD = 3;

/** Comes before a key is added to a JavaScript `Map` of the size `held`. */
export function reserveTableGrowth(held: number): void {
  if ((held & (held - 1)) !== 0) return;
  reserve((held * TABLE_BYTES_PER_KEY) / 2);
  needRoom(held * TABLE_BYTES_PER_KEY);
}

/** A key that is not there, or is gone, has -1: V8 slows down when a key is deleted and added many times. */
export class SlotTable {
  /** It has the say for every integer from 0 up to its length. */
  private readonly small: number[] = [];
  private readonly others = new Map<PlainKey, number>();

  get(key: PlainKey): number {
    if (typeof key !== 'number' || (key | 0) !== key) return this.others.get(key) ?? -1;
    // V8 searches a `Map` in line for a key that it knows to be a 32-bit integer.
    const int32 = key | 0;
    return int32 >= 0 && int32 < this.small.length ? this.small[int32] : (this.others.get(int32) ?? -1);
  }

  /** Announces what adding the key at that slot takes. It may fault, so it comes before anything is changed. */
  makeRoom(key: PlainKey, slot: number): void {
    if (slot < MANY) return;
    const { length } = this.small;
    if (!isSmall(key, Math.max(length, reachOf(slot)))) reserveTableGrowth(this.others.size);
    else if (key >= length) {
      reserve((key + 1 - length) * 12);
      // V8 grows a full array by half.
      if (key >>> 16 !== (length - 1) >>> 16) needRoom(key * 12);
    }
  }

  set(key: PlainKey, slot: number): void {
    const { small, others } = this;
    if (!isSmall(key, Math.max(small.length, reachOf(slot)))) others.set(key, slot);
    else {
      while (small.length < key) small.push(this.get(small.length));
      small[key] = slot;
    }
  }
}

function reachOf(slot: number): number {
  return (slot + 1) * SPREAD;
}

function isSmall(key: PlainKey, bound: number): key is number {
  return typeof key === 'number' && key >= 0 && key < bound;
}
