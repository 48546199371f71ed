// `sort` and `_sort_by_ranks` of stdlib/array.pcd, for numbers without NaN and for short strings. JavaScript's sort is
// stable too, and only one stable order exists.
import { reserve, spend } from '../meter.js';
import { magnitude } from '../values/equal.js';
import { itemsOf, List } from '../values/list.js';
import { isStr } from '../values/text.js';
import { compareStrs } from '../values/text-search.js';
import { Float, type Numeric, type Str, type Value } from '../values/value.js';

/** A native sort cannot be interrupted, so longer arrays are left to the PCD. */
const MAX_INTEGERS = 1 << 21;
const MAX_OTHERS = 1 << 18;

/** Comparing a longer `Text` costs steps, and the two sorts make different comparisons. */
const MAX_TEXT_LENGTH = 63;

type Comparison = (a: Value, b: Value) => number;

function compareNumbers(a: Value, b: Value): number {
  const x = magnitude(a as Numeric);
  const y = magnitude(b as Numeric);
  return x < y ? -1 : x > y ? 1 : 0;
}

function isOrderedNumber(value: Value): boolean {
  return typeof value === 'object' ? value instanceof Float && !Number.isNaN(value.float) : typeof value !== 'string';
}

function isShort(value: Value): boolean {
  return typeof value === 'string' || (isStr(value) && value.length <= MAX_TEXT_LENGTH);
}

function comparisonFor(items: readonly Value[]): Comparison | undefined {
  if (items.length > MAX_OTHERS) return undefined;
  if (items.every(isOrderedNumber)) return compareNumbers;
  return items.every(isShort) ? (a, b) => compareStrs(a as Str, b as Str) : undefined;
}

/** The PCD takes at least a step for each element in each pass. */
function charge(size: number): void {
  spend((size * (31 - Math.clz32(size | 1))) >>> 2);
  reserve(size * 24);
}

function sortIntegers(items: readonly number[]): Value[] {
  const fit = items.every((item) => (item | 0) === item);
  const sorted = (fit ? new Int32Array(items) : new Float64Array(items)).sort();
  const result = items.slice();
  for (let at = 0; at < result.length; at++) result[at] = sorted[at];
  return result;
}

export function sort(list: Value): Value | undefined {
  if (!(list instanceof List) || list.size > MAX_INTEGERS) return undefined;
  const items = itemsOf(list);
  if (items.every((item) => typeof item === 'number')) {
    charge(items.length);
    return new List(sortIntegers(items));
  }
  const compare = comparisonFor(items);
  if (compare === undefined) return undefined;
  charge(items.length);
  // Without surrogate pairs, JavaScript's own order is that of the code points.
  return new List(items.every((item) => typeof item === 'string') ? items.toSorted() : items.toSorted(compare));
}

export function sortByRanks(list: Value, rankList: Value): Value | undefined {
  if (!(list instanceof List && rankList instanceof List) || list.size !== rankList.size) return undefined;
  const [items, ranks] = [itemsOf(list), itemsOf(rankList)];
  const compare = comparisonFor(ranks);
  if (compare === undefined) return undefined;
  charge(items.length);
  const order = ranks.map((_, at) => at).sort((a, b) => compare(ranks[a], ranks[b]));
  return new List(order.map((at) => items[at]));
}
