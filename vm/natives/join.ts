// `join` of stdlib/string.pcd, for short strings, integers and bools.
import { needRoom, reserve, spend } from '../meter.js';
import { itemsOf, List } from '../values/list.js';
import { checkStringLength, isStr, LONG, toStr, unitsOf } from '../values/text.js';
import type { Value } from '../values/value.js';

/** Longer arrays are left to the PCD, which the limits can interrupt. */
const MAX_SIZE = 1 << 20;

export function join(list: Value, separator: Value): Value | undefined {
  if (!(list instanceof List) || list.size > MAX_SIZE || !isStr(separator) || separator.length >= LONG)
    return undefined;
  reserve(list.size * 8);
  const items = itemsOf(list);
  const pieces = new Array<string>(items.length);
  let length = separator.length * Math.max(0, items.length - 1);
  for (let at = 0; at < items.length; at++) {
    const item = items[at];
    if (typeof item !== 'object') {
      if (typeof item !== 'string') reserve(32);
      length += (pieces[at] = `${item}`).length;
    } else if (isStr(item) && item.length < LONG) {
      pieces[at] = item.units;
      length += item.length;
    } else return undefined;
  }
  spend(Math.min(items.length, (items.length >>> 3) + (length >>> 6)));
  checkStringLength(length);
  reserve(length);
  needRoom(length * 4);
  return toStr(pieces.join(unitsOf(separator)));
}
