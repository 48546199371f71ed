// Slicing and joining arrays. When only a few elements come or go at an end, the result shares the others, and is
// charged a step for each of the few. The charge depends on the sizes alone, never on what is shared.
import { reserve, spend, spendOnElements } from '../meter.js';
import { copyItems, itemsOf, List, prependItems, pushOwned, takeOver, windowOf } from './list.js';
import { checkArrayLength, generalised } from './long-arrays.js';

/** Up to this many elements are always copied. */
const SHORT = 32;

function areFew(count: number, among: number): boolean {
  return among > SHORT && count < among >>> 3;
}

/** `0 <= from <= to <= list.size`. A slice of the whole is a copy, which is how a program asks for one. */
export function sliceList(list: List, from: number, to: number): List {
  const size = to - from;
  const dropped = list.size - size;
  if (dropped > 0 && areFew(dropped, size)) {
    spend(dropped);
    return windowOf(list, from, size);
  }
  spendOnElements(size);
  const part = new List(copyItems(list, from, to));
  part.elementType = list.elementType;
  return part;
}

export function joinLists(a: List, b: List): List {
  checkArrayLength(a.size + b.size);
  if (areFew(b.size, a.size)) {
    spend(b.size);
    reserve(b.size * 20);
    const added = copyItems(b, 0, b.size);
    return added.reduce<List>((longer, value) => pushOwned(longer, value), takeOver(a));
  }
  if (areFew(a.size, b.size)) {
    spend(a.size);
    reserve(a.size * 64);
    return a.size === 0 ? takeOver(b) : prependItems(copyItems(a, 0, a.size), b);
  }
  spendOnElements(a.size + b.size);
  return new List(generalised(itemsOf(a).concat(itemsOf(b))));
}

/** `index` is in range. */
export function removeItem(list: List, index: number): List {
  if (index === 0) return sliceList(list, 1, list.size);
  if (index === list.size - 1) return sliceList(list, 0, index);
  spendOnElements(list.size);
  const items = copyItems(list, 0, list.size);
  items.splice(index, 1);
  return new List(items);
}
