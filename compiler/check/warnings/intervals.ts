// What a range pattern takes, where constants settle its ends. A literal is the interval that holds only itself.
import { magnitude } from '../../../vm/values/equal.js';
import { compareStrs } from '../../../vm/values/text-search.js';
import type { Pattern } from '../../syntax/ast.js';
import { type Constant, constantOf, isNumeric } from './constants.js';
import type { Inspection } from './inspection.js';

/** Null for an end that is left out, and undefined for one that is not known. */
type End = Constant | null | undefined;

function endOf(inspection: Inspection, pattern: Pattern | null): End {
  if (pattern === null) return null;
  if (pattern.kind === 'int' || pattern.kind === 'float' || pattern.kind === 'string')
    return constantOf(pattern, () => null);
  return pattern.kind === 'name' && pattern.target?.kind === 'const'
    ? constantOf(pattern.target.value, (name) => inspection.definitionOf(name))
    : undefined;
}

function intervalOf(inspection: Inspection, pattern: Pattern): { from: End; to: End; isInclusive: boolean } {
  const { from, to, isInclusive } =
    pattern.kind === 'range' ? pattern : { from: pattern, to: pattern, isInclusive: true };
  return { from: endOf(inspection, from), to: endOf(inspection, to), isInclusive };
}

/** NaN if the two have no order, so that every test of it fails. */
function compare(a: End, b: End): number {
  if (typeof a === 'string' && typeof b === 'string') return compareStrs(a, b);
  if (a === null || b === null || !isNumeric(a) || !isNumeric(b)) return NaN;
  const [x, y] = [magnitude(a), magnitude(b)];
  return x < y ? -1 : x > y ? 1 : x >= y ? 0 : NaN;
}

export function isBackwards(inspection: Inspection, range: Pattern): boolean {
  const { from, to } = intervalOf(inspection, range);
  return compare(from, to) > 0;
}

/** Whether `range` takes all that `other` does. */
export function encloses(inspection: Inspection, range: Pattern, other: Pattern): boolean {
  const [outer, inner] = [intervalOf(inspection, range), intervalOf(inspection, other)];
  const ends = compare(inner.to, outer.to);
  return (
    (outer.from === null || compare(outer.from, inner.from) <= 0) &&
    (outer.to === null || ends < 0 || (ends === 0 && (outer.isInclusive || !inner.isInclusive)))
  );
}
