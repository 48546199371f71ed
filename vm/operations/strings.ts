// MC_40 to MC_47.
import { checkFits, needRoom, reserve, spend, spendOnCharacters } from '../meter.js';
import { List } from '../values/list.js';
import { checkGrowth, GROWTH_CHECK_MASK } from '../values/long-arrays.js';
import { show } from '../values/show.js';
import { concat, LONG, scan, sliceStr, type Text, toStr, unitsBetween } from '../values/text.js';
import { searchUnits, SHORT_PATTERN } from '../values/text-search.js';
import type { Int, Str, Value } from '../values/value.js';
import { index, lengthOf } from './access.js';
import { nonNegative } from './memory.js';
import { define } from './operation.js';

/** Unicode's White_Space, which differs from what JavaScript trims. */
function isSpace(code: number): boolean {
  if (code < 0x1680) return code === 0x20 || (code >= 9 && code <= 13) || code === 0x85 || code === 0xa0;
  return (code >= 0x2000 && code <= 0x200a) || [0x1680, 0x2028, 0x2029, 0x202f, 0x205f, 0x3000].includes(code);
}

function leadingSpaces(units: string): number {
  let count = 0;
  while (count < units.length && isSpace(units.charCodeAt(count))) count++;
  return count;
}

function trailingSpaces(units: string): number {
  let start = units.length;
  while (start > 0 && isSpace(units.charCodeAt(start - 1))) start--;
  return units.length - start;
}

export function trim(units: string): string {
  const start = leadingSpaces(units);
  return start === units.length ? '' : units.slice(start, units.length - trailingSpaces(units));
}

const SHORTEST_TRIMMED_PIECE = 2;
const LONGEST_TRIMMED_PIECE = 1 << 16;

/**
 * Reads only the ends, so that trimming what is left of a long text again and again stays linear. It pays for each
 * piece as it goes, so that the limits can stop it.
 */
function trimText(text: Text): Str {
  let start = 0;
  let end = text.length;
  let paid = 0;
  for (const isFront of [true, false]) {
    for (let size = SHORTEST_TRIMMED_PIECE; start < end; size = Math.min(size * 2, LONGEST_TRIMMED_PIECE)) {
      const length = Math.min(size, end - start);
      const piece = isFront ? unitsBetween(text, start, start + length) : unitsBetween(text, end - length, end);
      const count = isFront ? leadingSpaces(piece) : trailingSpaces(piece);
      if (isFront) start += count;
      else end -= count;
      // A step pays for 64 characters, and the rest is carried over.
      const due = (text.length - (end - start) - paid) & ~63;
      spendOnCharacters(due);
      paid += due;
      if (count < length) break;
    }
  }
  return sliceStr(text, start, end);
}

/** The platform's `split` cannot be interrupted, so a longer string is split a piece at a time. */
const SPLIT_AT_ONCE = 1 << 18;

function split(s: Str, separator: Str): List {
  const [units, mark] = [scan(s), scan(separator)];
  if (units.length === s.length && units.length <= SPLIT_AT_ONCE && mark.length <= SHORT_PATTERN) {
    needRoom(units.length * 40);
    const all = units.split(mark);
    spend(all.length >>> 3);
    reserve(all.length * 32);
    return new List(typeof s === 'string' ? all : all.map((piece) => (piece.length < LONG ? piece : toStr(piece))));
  }
  const pieces: Value[] = [];
  // Without surrogate pairs in the whole, a short piece needs no search for them.
  const plainBelow = units.length === s.length ? LONG : 0;
  const add = (piece: string): void => {
    if ((pieces.push(piece.length < plainBelow ? piece : toStr(piece)) & 7) !== 0) return;
    if ((pieces.length & GROWTH_CHECK_MASK) === 0) checkGrowth(pieces);
    spend(1);
    reserve(256);
  };
  if (mark === '') {
    for (const character of units) add(character);
    return new List(pieces);
  }
  let start = 0;
  for (let end = searchUnits(units, mark, 0); end >= 0; end = searchUnits(units, mark, start)) {
    add(units.slice(start, end));
    start = end + mark.length;
  }
  add(units.slice(start));
  return new List(pieces);
}

const CASE_PIECE = 1 << 16;
const TWO_BYTE_UNIT = /[\u0100-\uffff]/;

/** A character can become three, so the result for a long string is first measured, a piece at a time. */
function changeCase(s: Str, change: (units: string) => string): Str {
  const units = scan(s);
  if (units.length > CASE_PIECE) {
    let length = 0;
    let width = 1;
    for (let at = 0; at < units.length; at += CASE_PIECE) {
      const piece = change(units.slice(at, at + CASE_PIECE));
      if (width === 1 && TWO_BYTE_UNIT.test(piece)) width = 2;
      checkFits((length += piece.length) * width);
      reserve(piece.length);
    }
    reserve(length * width);
    // V8 first tries a result as long as the operand.
    needRoom((length === units.length ? length : length + units.length) * 2);
  }
  return toStr(change(units));
}

export function substring(s: Str, start: Int, count: Int): Str {
  const from = Math.min(nonNegative(start, 'start'), s.length);
  return sliceStr(s, from, Math.min(from + nonNegative(count, 'length'), s.length));
}

export const STRING_MONOMERS = define('monomer', [
  {
    usage: 'MC_40.CONCAT(a, b)',
    firstOperand: 'extends',
    types: 'any, any -> string',
    doc: 'Joins the text of two values.',
    run: (a: Value, b: Value) => concat(show(a), show(b)),
  },
  {
    usage: 'MC_41.SPLIT(s, sep)',
    freshResult: true,
    types: 'string, string -> array',
    doc: 'The pieces between separators; the characters if `sep` is empty.',
    run: split,
  },
  {
    usage: 'MC_42.SUBSTR(s, start, n)',
    types: 'string, i64, i64 -> string',
    doc: 'Up to `n` characters from `start`; `F_INDEX` if either is negative.',
    run: substring,
  },
  {
    usage: 'MC_43.LEN(x)',
    aliasOf: 'len',
    firstOperand: 'inspects',
    smallResult: true,
    types: 'string|array|map|tuple -> i64',
    doc: 'The length of any collection.',
    run: lengthOf,
  },
  {
    usage: 'MC_44.UPPER(s)',
    facilities: ['case tables'],
    types: 'string -> string',
    doc: 'Upper case, by the full Unicode mapping.',
    run: (s: Str) => changeCase(s, (units) => units.toUpperCase()),
  },
  { usage: 'MC_45.CHAR_AT(s, i)', aliasOf: 'index', types: 'string, i64 -> string', doc: '`s[i]`.', run: index },
  {
    usage: 'MC_46.LOWER(s)',
    facilities: ['case tables'],
    types: 'string -> string',
    doc: 'Lower case, by the full Unicode mapping.',
    run: (s: Str) => changeCase(s, (units) => units.toLowerCase()),
  },
  {
    usage: 'MC_47.TRIM(s)',
    types: 'string -> string',
    doc: '`s` without Unicode white space at its ends.',
    run: (s: Str) => (typeof s === 'string' ? trim(scan(s)) : trimText(s)),
  },
]);
