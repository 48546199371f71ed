// The order of tuples and of arrays: the first two elements that are not equal decide, and else the lengths.
import { Fault } from '../fault.js';
import { MAX_VALUE_DEPTH } from '../limits.js';
import { spend } from '../meter.js';
import { equal, magnitude } from './equal.js';
import { kindName, kindOf } from './kind-of.js';
import { Kind, NUMBER } from './kinds.js';
import { itemsOf, List } from './list.js';
import { type Rec, slotsOf } from './record.js';
import { tooDeep } from './show.js';
import { compareStrs } from './text-search.js';
import type { Numeric, Str, Value } from './value.js';

interface Level {
  readonly left: readonly Value[];
  readonly right: readonly Value[];
  next: number;
}

function partsOf(value: Value): readonly Value[] {
  return value instanceof List ? itemsOf(value) : slotsOf(value as Rec);
}

/** The answer, or the parts on which it depends. Values without an order may still be equal, and so be passed over. */
function orderTops(a: Value, b: Value): number | Level {
  const [kind, other] = [kindOf(a), kindOf(b)];
  if (kind & NUMBER && other & NUMBER) {
    const [x, y] = [magnitude(a as Numeric), magnitude(b as Numeric)];
    return x < y ? -1 : x > y ? 1 : x == y ? 0 : NaN;
  }
  if (kind === other && kind === Kind.string) return compareStrs(a as Str, b as Str);
  if (kind === other && kind & (Kind.array | Kind.tuple)) return { left: partsOf(a), right: partsOf(b), next: 0 };
  if (equal(a, b)) return 0;
  throw new Fault('F_TYPE', `cannot order the elements (${kindName(a)}, ${kindName(b)})`);
}

/** Below, at or above 0; NaN if a NaN decides. */
export function orderSequences(a: Value, b: Value): number {
  const levels: Level[] = [];
  for (let answer = orderTops(a, b); ;) {
    if (typeof answer !== 'number') {
      if (levels.push(answer) > MAX_VALUE_DEPTH) throw tooDeep();
      spend(1 + (Math.max(answer.left.length, answer.right.length) >>> 3));
    } else if (answer !== 0 || levels.length === 0) return answer;
    const level = levels[levels.length - 1];
    const { left, right } = level;
    if (level.next < left.length && level.next < right.length) {
      answer = orderTops(left[level.next], right[level.next++]);
    } else {
      answer = left.length - right.length;
      levels.pop();
    }
  }
}
