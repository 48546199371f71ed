// Arrays with value semantics and constant-time updates. An update takes the elements away from the old `List` and
// hands them to a new one. What gets overwritten goes to a history, from which the old list is rebuilt if it is ever
// read again. The `…Owned` functions skip the hand-over, for callers who know that nothing else holds the list.
import { Fault } from '../fault.js';
import { MAX_ARRAY_LENGTH } from '../limits.js';
import { reserve } from '../meter.js';
import type { Type } from './type.js';
import type { Value } from './value.js';

/** The elements of a list that has handed them on. Being empty, it sends every read to the slow path. */
const HANDED_ON: Value[] = [];

/** Up to this size a copy is cheaper than a history. */
const SMALL = 12;

class History {
  /** Pairs of an index and what it held, oldest first. */
  readonly entries: Value[] = [];

  constructor(readonly items: Value[]) {}
}

export class List {
  items: Value[];
  size: number;
  history: History | null;
  /** How long the history was when this list handed its elements on. */
  mark: number;
  /** A type that every element is known to have, which makes checking an annotation again free. */
  elementType: Type | null;

  constructor(items: Value[]) {
    this.items = items;
    this.size = items.length;
    this.history = null;
    this.mark = 0;
    this.elementType = null;
  }
}

/** The elements, valid until the next update of this list. */
export function itemsOf(list: List): Value[] {
  return list.items === HANDED_ON ? rebuild(list) : list.items;
}

function rebuild(list: List): Value[] {
  const { items, entries } = list.history as History;
  reserve((list.size + entries.length - list.mark) * 8);
  const own = items.slice(0, list.size);
  for (let at = entries.length - 2; at >= list.mark; at -= 2) {
    const index = entries[at] as number;
    if (index < list.size) own[index] = entries[at + 1];
  }
  list.history = null;
  return (list.items = own);
}

/** An equal list that nothing else holds. */
export function takeOver(list: List): List {
  const items = itemsOf(list);
  const next = new List(items);
  const history = (list.history ??= new History(items));
  next.history = history;
  next.elementType = list.elementType;
  list.mark = history.entries.length;
  list.items = HANDED_ON;
  return next;
}

/** Keeps the element at `index` for older lists. Once that has cost as much as a copy, the list parts from them. */
function remember(list: List, history: History, index: number): void {
  if (history.entries.length <= list.size + SMALL) {
    history.entries.push(index, list.items[index]);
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

export function pushOwned(list: List, value: Value): List {
  if (list.size >= MAX_ARRAY_LENGTH) checkArrayLength(list.size + 1);
  admit(list, value);
  list.size = list.items.push(value);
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
