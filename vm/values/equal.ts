// Structural equality. There is no shortcut for one and the same object: it may hold a NaN, and the step count must
// not depend on what an engine happens to share.
import { MAX_VALUE_DEPTH } from '../limits.js';
import { spend } from '../meter.js';
import { Dict, keysOf, lookUp, valuesOf } from './dict.js';
import { itemsOf, List } from './list.js';
import { type Rec, sameShape, shapeOf, slotsOf } from './record.js';
import { tooDeep } from './show.js';
import { Text } from './text.js';
import { equalTexts } from './text-search.js';
import { Float, type Int, type Numeric, type Value } from './value.js';

/** JavaScript compares numbers with bigints exactly. */
export function magnitude(value: Numeric): Int {
  return value instanceof Float ? value.float : typeof value === 'boolean' ? +value : value;
}

function isNumeric(value: Value): value is Numeric {
  return typeof value === 'object' ? value instanceof Float : typeof value !== 'string';
}

interface Level {
  readonly left: readonly Value[];
  readonly right: readonly (Value | undefined)[];
  next: number;
}

/** The answer, or the parts on which it depends. */
function compareTops(a: Value, b: Value): boolean | Level {
  if (typeof a === 'string' || typeof b === 'string') return a === b;
  if (isNumeric(a)) return isNumeric(b) && magnitude(a) == magnitude(b);
  if (a instanceof Text) return b instanceof Text && equalTexts(a, b);
  if (a instanceof List)
    return b instanceof List && a.size === b.size && { left: itemsOf(a), right: itemsOf(b), next: 0 };
  if (a instanceof Dict) {
    if (!(b instanceof Dict) || a.count !== b.count) return false;
    return { left: valuesOf(a), right: keysOf(a).map((key) => lookUp(b, key)), next: 0 };
  }
  const shape = shapeOf(b);
  if (shape === undefined || !sameShape(a.shape, shape)) return false;
  return shape.size === 0 || { left: slotsOf(a), right: slotsOf(b as Rec), next: 0 };
}

function equalParts(root: Level): boolean {
  const levels = [root];
  spend(1 + (root.left.length >>> 3));
  for (let level: Level | undefined = root; level !== undefined; level = levels.at(-1)) {
    if (level.next === level.left.length) {
      levels.pop();
      continue;
    }
    const right = level.right[level.next];
    const answer = right !== undefined && compareTops(level.left[level.next++], right);
    if (answer === false) return false;
    if (answer === true) continue;
    if (levels.push(answer) > MAX_VALUE_DEPTH) throw tooDeep();
    spend(1 + (answer.left.length >>> 3));
  }
  return true;
}

export function equal(a: Value, b: Value): boolean {
  if (typeof a === 'string' || typeof b === 'string' || (typeof a === 'number' && typeof b === 'number'))
    return a === b;
  const answer = compareTops(a, b);
  return typeof answer === 'boolean' ? answer : equalParts(answer);
}
