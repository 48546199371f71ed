// The keys of a map, in the order in which they were added. A key's place in that order is its "slot".
//
// Keys are only ever appended, so the versions of a map share one `Keys`, and each uses as many of them as it has
// values. When an old version appends a key of its own, the order forks. The table (the array and its index) then
// passes to a new `Keys`, and the old one keeps only the keys past the fork. A version that needs some of those makes
// another fork and moves them back, so a step back costs what the step forward did. Once such work has cost as much
// as a copy, the map in use takes one.
import { reserve } from '../meter.js';
import { checkGrowth, GROWTH_CHECK_MASK } from './long-arrays.js';
import { type PlainKey, SlotTable, TABLE_BYTES_PER_KEY } from './slot-table.js';

export type { PlainKey };

/** Up to this many keys, a search beats a hash table. */
export const FEW = 8;

const LEAVING_WORK = 64;

class Index {
  /** The last slot of each key. */
  readonly slots = new SlotTable();
  /** For the slot of a key that was removed and added again, the slot that it had before. */
  readonly earlier = new Map<number, number>();
  /** Keys moved or passed over for the sake of sharing. */
  work = 0;
}

/** What is left of a `Keys` that has passed its table on. Its keys are the first `shared` of `next`, then `rest`. */
class Fork {
  /** A shortcut along a chain of forks: a later `Keys`, and how many keys at its start are known to be the same. */
  later: Keys;
  sharedWithLater: number;

  constructor(
    readonly next: Keys,
    readonly shared: number,
    /** Last first. */
    readonly rest: PlainKey[],
  ) {
    this.later = next;
    this.sharedWithLater = shared;
  }
}

export class Keys {
  index: Index | null = null;
  fork: Fork | null = null;

  constructor(public order: PlainKey[]) {}
}

function note(index: Index, key: PlainKey, slot: number, earlierSlot: number): void {
  if (earlierSlot >= 0) index.earlier.set(slot, earlierSlot);
  index.slots.set(key, slot);
}

function indexKeys(keys: Keys): Index {
  reserve(keys.order.length * TABLE_BYTES_PER_KEY);
  const index = new Index();
  keys.order.forEach((key, slot) => note(index, key, slot, index.slots.get(key)));
  return (keys.index = index);
}

/** The last slot of the key among the first `size`, or -1. `keys` has the table. */
export function slotOf(keys: Keys, size: number, key: PlainKey): number {
  if (keys.index === null && size <= FEW) {
    let slot = size - 1;
    while (slot >= 0 && keys.order[slot] !== key) slot--;
    return slot;
  }
  const index = keys.index ?? indexKeys(keys);
  let slot = index.slots.get(key);
  for (; slot >= size; index.work++) slot = index.earlier.get(slot) ?? -1;
  return slot;
}

/** Passes the table, cut to its first `shared` keys, to a new `Keys`. */
function forkAt(keys: Keys, shared: number): Keys {
  const { order, index } = keys;
  reserve((order.length - shared) * 8);
  const next = new Keys(order);
  const rest = order.splice(shared).reverse();
  if (index !== null) {
    rest.forEach((key, at) => {
      const slot = shared + rest.length - 1 - at;
      const earlierSlot = index.earlier.get(slot) ?? -1;
      if (earlierSlot >= 0) index.earlier.set(slot, -1);
      index.slots.set(key, earlierSlot);
    });
    index.work += rest.length;
  }
  next.index = index;
  keys.index = null;
  keys.order = [];
  keys.fork = new Fork(next, shared, rest);
  return next;
}

function append(keys: Keys, key: PlainKey, earlierSlot: number): void {
  if (keys.index !== null) note(keys.index, key, keys.order.length, earlierSlot);
  keys.order.push(key);
}

/** The latest `Keys` that is known to have the same first `size` keys. */
function latestAlike(given: Keys, size: number): Keys {
  const passed: [Fork, number][] = [];
  let keys = given;
  for (let { fork } = keys; fork !== null && size <= fork.shared; { fork } = keys) {
    const isShortcut = size <= fork.sharedWithLater;
    passed.push([fork, isShortcut ? fork.sharedWithLater : fork.shared]);
    keys = isShortcut ? fork.later : fork.next;
  }
  let least = Infinity;
  for (const [fork, shared] of passed.reverse()) {
    fork.later = keys;
    fork.sharedWithLater = least = Math.min(least, shared);
  }
  return keys;
}

/** Moves back the keys that the first `size` of `given` need, and gives the `Keys` that then has the table. */
function restore(given: Keys, size: number): Keys {
  const needed: [Keys, Fork, number][] = [];
  let table = latestAlike(given, size);
  for (let count = size; table.fork !== null; table = latestAlike(table.fork.next, count)) {
    needed.push([table, table.fork, count]);
    count = table.fork.shared;
  }
  for (const [keys, { shared, rest }, count] of needed.reverse()) {
    reserve((count - shared) * TABLE_BYTES_PER_KEY);
    if (shared < table.order.length) table = forkAt(table, shared);
    while (table.order.length < count) {
      const key = rest.pop() as PlainKey;
      append(table, key, table.index?.slots.get(key) ?? -1);
    }
    keys.fork = new Fork(table, count, rest);
  }
  return table;
}

/** A `Keys` that has the table, and the same first `size` keys. */
export function withTable(given: Keys, size: number): Keys {
  const keys = given.fork === null ? given : restore(given, size);
  const { index } = keys;
  if (index === null || index.work <= size + LEAVING_WORK) return keys;
  index.work = 0;
  reserve(size * 8);
  return new Keys(keys.order.slice(0, size));
}

/** The first `size` of `given`, which has the table, and then `key`. `earlierSlot` is what `slotOf` gave for it. */
export function withKey(given: Keys, size: number, key: PlainKey, earlierSlot: number): Keys {
  let keys = given;
  if (size < keys.order.length) {
    if (keys.order[size] === key) return keys;
    // Only a few keys go without an index.
    keys = keys.index === null ? new Keys(keys.order.slice(0, size)) : forkAt(keys, size);
  }
  keys.index?.slots.makeRoom(key, size);
  if (size > 0 && (size & GROWTH_CHECK_MASK) === 0) checkGrowth(keys.order);
  append(keys, key, earlierSlot);
  return keys;
}
