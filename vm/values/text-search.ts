// Searching and comparing strings, at a cost in proportion to the part that is looked at.
import { reserve, spend, spendOnCharacters } from '../meter.js';
import { countPoints, LONG, scan, type Text, unitsBetween, unitsOf } from './text.js';
import type { Str } from './value.js';

export const SHORT_PATTERN = 250;

/** The engine's own search can take quadratic time on a long pattern, which the limits could not interrupt. */
export function searchUnits(units: string, pattern: string, from: number): number {
  if (pattern.length <= SHORT_PATTERN) return units.indexOf(pattern, from);
  reserve(pattern.length * 4);
  const fallback = new Int32Array(pattern.length);
  for (let at = 1, matched = 0; at < pattern.length; at++) {
    while (matched > 0 && pattern[at] !== pattern[matched]) matched = fallback[matched - 1];
    if (pattern[at] === pattern[matched]) matched++;
    fallback[at] = matched;
  }
  for (let at = from, matched = 0; at < units.length; at++) {
    while (matched > 0 && units[at] !== pattern[matched]) matched = fallback[matched - 1];
    if (units[at] === pattern[matched] && ++matched === pattern.length) return at + 1 - matched;
  }
  return -1;
}

/** Charged for the part that is passed over, so that finding one piece after another stays linear. */
export function findStr(s: Str, part: Str): number {
  if (part.length > s.length) return -1;
  const index = typeof s === 'string' ? s.indexOf(unitsOf(part)) : findInText(s, part);
  spend((index < 0 ? s.length : index + part.length) >>> 6);
  return index;
}

/** Searches ever longer beginnings, since the whole may have to be flattened first. */
function findInText(text: Text, part: Str): number {
  const pattern = unitsOf(part);
  for (let wanted = LONG / 8 + part.length * 2; ; wanted *= 8) {
    const length = Math.min(wanted, text.length);
    const units = unitsBetween(text, 0, length);
    const at = searchUnits(units, pattern, 0);
    if (at >= 0) return units.length === length ? at : countPoints(units.slice(0, at));
    if (length === text.length) return -1;
  }
}

export function equalTexts(a: Text, b: Text): boolean {
  return a.length === b.length && scan(a) === b.units;
}

/** Negative, zero or positive, by code point. */
export function compareStrs(a: Str, b: Str): number {
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : a === b ? 0 : 1;
  const length = Math.min(a.length, b.length);
  if (typeof a !== 'string' && typeof b !== 'string') spendOnCharacters(length);
  const [x, y] = [unitsBetween(a, 0, length), unitsBetween(b, 0, length)];
  if (x === y) return a.length - b.length;
  if (x.length === length && y.length === length) return x < y ? -1 : 1;
  let at = 0;
  while (x.charCodeAt(at) === y.charCodeAt(at)) at++;
  return (x.codePointAt(at) as number) - (y.codePointAt(at) as number);
}
