// Arrays with value semantics, and updates in amortised constant time.
//
// In PCD, `set(a, i, x)` gives a new array and leaves `a` as it was. Copying would make each update cost the whole
// length, so lists share their elements: a list that shares is a window on one version of a store (see versions.ts).
// An update gives the same window to a new `List` (the "hand-over", `takeOver`), which then moves on to a new version.
// A long slice is a narrower window on the same version.
//
// The engines read `items` directly. A list has them if it shares nothing, or if it is the holder of its store. For any
// other they are empty, which sends each read here. The store counts the work that sharing causes. Once that is as
// much as a copy, the list in use takes one and leaves. So sharing never costs more than a constant factor, even
// between two distant versions that are used in turn, and an old version keeps few newer ones alive.
//
// The `…Owned` functions skip the hand-over, for callers who know that nothing else holds the list.
import { MAX_ARRAY_LENGTH } from '../limits.js';
import { needRoom, reserve } from '../meter.js';
import { checkArrayLength, checkGrowth, generalised, GROWTH_CHECK_MASK, zeroItems } from './long-arrays.js';
import type { Type } from './type.js';
import type { Value } from './value.js';
import { branch, copyCells, glance, reroot, Store, Version } from './versions.js';

/** The `items` of a list that must be read through its version. */
const ELSEWHERE: Value[] = [];

/** Up to this size a copy is cheaper than a hand-over. */
const SMALL = 12;

/** Work is counted in elements copied. */
const READ_WORK = 2;
const WRITE_WORK = 4;
const LEAVING_WORK = 64;

/** After this many writes in a row the old version is seldom wanted, so each counts for more and a copy comes sooner. */
const LONG_STREAK = 16;
const STREAK_WORK = 32;

export class List {
  items: Value[];
  size: number;
  /** Null if it shares nothing. */
  history: Version | null;
  /** The cell of its first element. */
  start: number;
  /** A type that every element is known to have, which makes checking an annotation again free. */
  elementType: Type | null;
  /** The list that was its only holder when generated code stored it there. See jit/ownership.ts. */
  owner: List | null;

  constructor(items: Value[]) {
    this.items = items;
    this.size = items.length;
    this.history = null;
    this.start = 0;
    this.elementType = null;
    this.owner = null;
  }
}

/**
 * The elements. They stay valid through further calls of this function, but not once any version of the list is
 * updated, sliced or read with `itemAt`.
 */
export function itemsOf(list: List): Value[] {
  return list.items === ELSEWHERE ? leave(list, list.history as Version) : list.items;
}

/** One element; `index` is in range. */
export function itemAt(list: List, index: number): Value {
  return list.items === ELSEWHERE ? sharedItem(list, list.history as Version, index) : list.items[index];
}

/** A swap reads the list that it has just updated, and should not take the cells back for that. */
function sharedItem(list: List, version: Version, index: number): Value {
  if (version.next !== null && (version.store.overhead += READ_WORK) < list.size) {
    const found = glance(version, list.start + index);
    if (found !== undefined) return found;
  }
  return enter(list, READ_WORK) === null ? list.items[index] : version.store.cells[list.start + index];
}

/** Gives the list elements of its own. */
function leave(list: List, version: Version): Value[] {
  reserve(list.size * 8);
  list.items = copyCells(version, list.start, list.size);
  if (version.store.holder === list) version.store.holder = null;
  list.history = null;
  list.start = 0;
  return list.items;
}

/** Takes the cells from the store's holder, and gives them to the list if they are exactly its elements. */
function hold(list: List, store: Store): void {
  if (store.holder !== null) store.holder.items = ELSEWHERE;
  store.holder = list.start === 0 && list.size === store.cells.length ? list : null;
  if (store.holder !== null) list.items = store.cells;
}

/** Makes the list's version the root, with no other holder, and gives it. Null if the list shares nothing by then. */
function enter(list: List, work: number): Version | null {
  const version = list.history;
  if (version === null) return null;
  const { store } = version;
  if (store.holder !== list) {
    if (version.next !== null) store.rerooting += reroot(version);
    hold(list, store);
  }
  store.overhead += work;
  if (store.rerooting > list.size + LEAVING_WORK) store.rerooting = 0;
  else if (store.overhead > list.size + LEAVING_WORK) store.overhead = 0;
  else return version;
  leave(list, version);
  return null;
}

/** A list that nothing else holds, of `size` elements from `from`, which shares them. */
export function windowOf(list: List, from: number, size: number): List {
  let version = enter(list, list.size - size);
  if (version === null) {
    version = list.history = new Version(new Store(list.items));
    version.store.holder = list;
  }
  version.store.streak = 0;
  const window = new List(ELSEWHERE);
  window.size = size;
  window.history = version;
  window.start = list.start + from;
  window.elementType = list.elementType;
  list.owner = null;
  return window;
}

/** An equal list that nothing else holds. */
export function takeOver(list: List): List {
  const next = windowOf(list, 0, list.size);
  hold(next, (next.history as Version).store);
  return next;
}

/** A copy of the elements from `from` up to `to`. */
export function copyItems(list: List, from: number, to: number): Value[] {
  const version = list.items === ELSEWHERE ? enter(list, to - from) : null;
  return (version?.store.cells ?? list.items).slice(list.start + from, list.start + to);
}

function admit(list: List, value: Value): void {
  if (list.elementType !== null && !list.elementType.admits(value)) list.elementType = null;
}

/** `root` is the list's version, which it has entered. */
function write(list: List, root: Version, cell: number, value: Value): void {
  list.history = branch(root, cell);
  root.store.cells[cell] = value;
}

/** `index` is in range. */
export function setOwned(list: List, index: number, value: Value): List {
  admit(list, value);
  const { history } = list;
  const root = history === null ? null : enter(list, ++history.store.streak > LONG_STREAK ? STREAK_WORK : WRITE_WORK);
  if (root === null) list.items[index] = value;
  else write(list, root, list.start + index, value);
  return list;
}

export function setItem(list: List, index: number, value: Value): List {
  if (list.size > SMALL) return setOwned(takeOver(list), index, value);
  const copy = new List(itemsOf(list).slice());
  copy.elementType = list.elementType;
  return setOwned(copy, index, value);
}

export function pushOwned(list: List, value: Value): List {
  admit(list, value);
  if (list.items === ELSEWHERE && pushShared(list, value)) return list;
  if ((list.size & GROWTH_CHECK_MASK) === 0) checkGrowth(list.items);
  list.items[list.size++] = value;
  return list;
}

/** False if the list has got its `items` instead. */
function pushShared(list: List, value: Value): boolean {
  checkArrayLength(list.size + 1);
  const root = enter(list, WRITE_WORK);
  if (root === null || root.store.holder === list) return false;
  const { cells } = root.store;
  const cell = list.start + list.size;
  if (cell === MAX_ARRAY_LENGTH) {
    leave(list, root);
    return false;
  }
  if (cell < cells.length) write(list, root, cell, value);
  else {
    if ((cell & GROWTH_CHECK_MASK) === 0) checkGrowth(cells);
    cells.push(value);
  }
  list.size++;
  return true;
}

export function pushItem(list: List, value: Value): List {
  if (list.size === 0) return new List([value]);
  if (list.size <= SMALL) itemsOf(list);
  return pushOwned(takeOver(list), value);
}

/** Takes the last element off a list that has one. */
export function popOwned(list: List): Value {
  const root = list.history === null ? null : enter(list, WRITE_WORK);
  list.size--;
  if (root !== null) {
    if (root.store.holder !== list) return root.store.cells[list.start + list.size];
    list.history = branch(root, list.size);
  }
  return list.items.pop() as Value;
}

/** The list with `values` before it. They are few for its size, and the whole is not too long for an array. */
export function prependItems(values: readonly Value[], list: List): List {
  enter(list, values.length * WRITE_WORK);
  if (list.start < values.length) makeRoomInFront(list, Math.max(values.length, list.size >>> 1));
  const longer = new List(ELSEWHERE);
  const version = list.history as Version;
  longer.size = list.size + values.length;
  longer.history = version;
  longer.start = list.start - values.length;
  longer.elementType = list.elementType;
  values.forEach((value, index) => write(longer, longer.history as Version, longer.start + index, value));
  for (const value of values) admit(longer, value);
  list.owner = null;
  return longer;
}

function makeRoomInFront(list: List, wanted: number): void {
  const room = Math.min(wanted, MAX_ARRAY_LENGTH - list.size);
  reserve((room + list.size) * 8);
  needRoom((room + list.size) * 16);
  const items = list.history === null ? list.items : leave(list, list.history);
  list.history = new Version(new Store(generalised(zeroItems(room).concat(items))));
  list.items = ELSEWHERE;
  list.start = room;
}
