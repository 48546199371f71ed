// Groups the registers, results and record slots that one value can pass between, by union-find. See ownership.ts.
import type { SlotKey } from './slot-reads.js';

export class Holder {
  parent: Holder | null = null;
  /** These four count only at the root of a group. */
  updated = false;
  hasOwnedRows = false;
  slots: Map<SlotKey, Holder> | undefined = undefined;
  lanes: ReadonlyMap<SlotKey, Lane> | undefined = undefined;
  /** For a parameter: whether the call may keep it, and the parameters that are passed on to this one. */
  kept = false;
  readonly passedFrom: Holder[] = [];
}

/** Where a record's flag has the flag of one slot: `flag >> shift & mask`. */
export interface Lane {
  readonly shift: number;
  readonly mask: number;
}

/** Bit 0 is for an array or map itself, and the next five for fields. Four such groups follow, for a tuple's parts. */
const FIELD_LANES = 5;
const PART_LANES = 4;
const PART_BITS = FIELD_LANES + 1;
const NO_LANES = new Map<SlotKey, Lane>();

export function rootOf(holder: Holder): Holder {
  let root = holder;
  while (root.parent !== null) {
    root.parent = root.parent.parent ?? root.parent;
    root = root.parent;
  }
  return root;
}

export function slotOf(record: Holder, key: SlotKey): Holder {
  const slots = (rootOf(record).slots ??= new Map<SlotKey, Holder>());
  let slot = slots.get(key);
  if (slot === undefined) slots.set(key, (slot = new Holder()));
  return slot;
}

export function unite(a: Holder | undefined, b: Holder | undefined): void {
  if (a === undefined || b === undefined) return;
  const pairs = [[a, b]];
  for (const pair of pairs) {
    const [first, second] = pair.map(rootOf).sort((x, y) => (y.slots?.size ?? 0) - (x.slots?.size ?? 0));
    if (first === second) continue;
    second.parent = first;
    first.updated ||= second.updated;
    first.hasOwnedRows ||= second.hasOwnedRows;
    for (const [key, slot] of second.slots ?? []) pairs.push([slotOf(first, key), slot]);
  }
}

/** The slots that are worth tracking. Ask only once all groups are complete. */
export function lanesOf(holder: Holder | undefined): ReadonlyMap<SlotKey, Lane> {
  if (holder === undefined) return NO_LANES;
  const root = rootOf(holder);
  if (root.slots === undefined) return NO_LANES;
  return (root.lanes ??= new Map([...fieldLanes(root), ...partLanes(root)]));
}

/** A struct can be read by position too, and one slot must not go by two keys. So all keys must be of one type. */
function slotsKeyedBy(type: 'string' | 'number', { slots }: Holder): [SlotKey, Holder][] {
  const all = [...(slots ?? [])];
  return all.every(([key]) => typeof key === type) ? all.map(([key, slot]) => [key, rootOf(slot)]) : [];
}

function fieldLanes(root: Holder): [SlotKey, Lane][] {
  return slotsKeyedBy('string', root)
    .filter(([, slot]) => slot.updated)
    .slice(0, FIELD_LANES)
    .map(([key], index) => [key, { shift: index + 1, mask: 1 }]);
}

function partLanes(root: Holder): [SlotKey, Lane][] {
  return slotsKeyedBy('number', root)
    .filter(([, slot]) => slot.updated || fieldLanes(slot).length > 0)
    .slice(0, PART_LANES)
    .map(([key], index) => [key, { shift: (index + 1) * PART_BITS, mask: (1 << PART_BITS) - 1 }]);
}
