// Arrays with value semantics and constant-time updates.
//
// In PCD, `set(a, i, x)` gives a new array and leaves `a` as it was. Copying would make each update cost the whole
// length, so the versions of an array share one JavaScript array, which belongs to the newest. An update moves the
// elements from the old `List` to a new one (the "hand-over", `takeOver`) and changes them in place. Each element that
// is overwritten or popped goes to a version log (`History`), and the old list remembers how long the log was when it
// gave up its elements.
//
// Most old versions are never read again, and are simply collected. One that is read either finds its element in the
// log, or is rebuilt: it copies the shared elements and undoes the logged updates, newest first. When the log grows
// long for the size of the array, the newest version takes a copy and stops logging, which bounds the cost of a
// rebuild.
//
// The `…Owned` functions skip the hand-over, for callers who know that nothing else holds the list.
import { Fault } from '../fault.js';
import { MAX_ARRAY_LENGTH } from '../limits.js';
import { needRoom, reserve } from '../meter.js';
import type { Type } from './type.js';
import type { Value } from './value.js';

/** The elements of a list that has handed them on. Being empty, it sends every read to the slow path. */
const HANDED_ON: Value[] = [];

/** Up to this size a copy is cheaper than a history. */
const SMALL = 12;

/** The history comes in pages, linked from older to newer, so that those no list needs any more are collected young. */
const PAGE_ENTRIES = 64;

/** A history is ended by a copy once it has this many updates for each element. */
const UPDATES_PER_COPY = 2;

class History {
  /** Pairs of an index and what it held, oldest first. */
  entries: Value[] | null = null;
  used = 0;
  next: History | null = null;
  /** How often a list was read through this page instead of being rebuilt. */
  glances = 0;

  constructor(
    readonly items: Value[],
    /** How many updates the pages before this one hold. */
    readonly earlier: number,
  ) {}
}

export class List {
  items: Value[];
  size: number;
  history: History | null;
  /** How long its page of the history was when this list handed its elements on. */
  mark: number;
  /** A type that every element is known to have, which makes checking an annotation again free. */
  elementType: Type | null;
  /** The list that was its only holder when generated code stored it there. See jit/ownership.ts. */
  owner: List | null;

  constructor(items: Value[]) {
    this.items = items;
    this.size = items.length;
    this.history = null;
    this.mark = 0;
    this.elementType = null;
    this.owner = null;
  }
}

/** The elements, valid until the next update of this list. */
export function itemsOf(list: List): Value[] {
  return list.items === HANDED_ON ? rebuild(list) : list.items;
}

/** One element; `index` is in range. */
export function itemAt(list: List, index: number): Value {
  return list.items === HANDED_ON ? earlierItem(list, index) : list.items[index];
}

/** A swap reads the list that it has just updated, so a short history is searched until a copy would have paid off. */
function earlierItem(list: List, index: number): Value {
  const first = list.history as History;
  if (first.next?.next || ++first.glances * 8 > list.size) return rebuild(list)[index];
  for (let page: History | null = first, at = list.mark; page !== null; page = page.next, at = 0) {
    const entries = page.entries ?? [];
    for (; at < page.used; at += 2) if (entries[at] === index) return entries[at + 1];
  }
  return first.items[index];
}

function rebuild(list: List): Value[] {
  const pages: History[] = [];
  for (let page = list.history; page !== null; page = page.next) pages.push(page);
  reserve((list.size + pages.length * PAGE_ENTRIES) * 8);
  const own = pages[0].items.slice(0, list.size);
  for (const page of pages.reverse()) {
    const entries = page.entries ?? [];
    for (let at = page.used - 2; at >= (page === list.history ? list.mark : 0); at -= 2) {
      const index = entries[at] as number;
      if (index < list.size) own[index] = entries[at + 1];
    }
  }
  list.history = null;
  return (list.items = own);
}

/** An equal list that nothing else holds. */
export function takeOver(list: List): List {
  const items = itemsOf(list);
  const next = new List(items);
  const history = (list.history ??= new History(items, 0));
  next.history = history;
  next.elementType = list.elementType;
  list.mark = history.used;
  list.items = HANDED_ON;
  list.owner = null;
  return next;
}

/** Keeps the element at `index` for older lists. */
function remember(list: List, history: History, index: number): void {
  const entries = (history.entries ??= new Array<Value>(PAGE_ENTRIES));
  entries[history.used] = index;
  entries[history.used + 1] = list.items[index];
  if ((history.used += 2) === PAGE_ENTRIES) turnPage(list, history);
}

/** Once rebuilding would cost more than a few copies, the list makes one and parts from the older lists. */
function turnPage(list: List, full: History): void {
  const updates = full.earlier + PAGE_ENTRIES / 2;
  if (updates < list.size * UPDATES_PER_COPY) {
    list.history = full.next = new History(list.items, updates);
    return;
  }
  reserve(list.size * 8);
  list.items = list.items.slice();
  list.history = null;
}

function admit(list: List, value: Value): void {
  if (list.elementType !== null && !list.elementType.admits(value)) list.elementType = null;
}

export function checkArrayLength(length: number | bigint): void {
  if (length > MAX_ARRAY_LENGTH)
    throw new Fault('F_LIMIT', `an array would be longer than ${MAX_ARRAY_LENGTH} elements`);
}

/** `index` is in range. */
export function setOwned(list: List, index: number, value: Value): List {
  if (list.history !== null) remember(list, list.history, index);
  admit(list, value);
  list.items[index] = value;
  return list;
}

export function setItem(list: List, index: number, value: Value): List {
  if (list.size > SMALL) return setOwned(takeOver(list), index, value);
  const copy = new List(itemsOf(list).slice());
  copy.elementType = list.elementType;
  return setOwned(copy, index, value);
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

export function pushOwned(list: List, value: Value): List {
  if ((list.size & GROWTH_CHECK_MASK) === 0) checkGrowth(list.items);
  admit(list, value);
  list.items[list.size++] = value;
  return list;
}

export function pushItem(list: List, value: Value): List {
  return list.size === 0 ? new List([value]) : pushOwned(takeOver(list), value);
}

/** Takes the last element off a list that has one. */
export function popOwned(list: List): Value {
  if (list.history !== null) remember(list, list.history, list.size - 1);
  list.size--;
  return list.items.pop() as Value;
}
