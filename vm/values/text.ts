// Strings, indexed by code point. A short string without surrogate pairs is a plain JavaScript string, and work on it
// is too small to charge steps for. Any other string is a `Text`, which makes indexing and appending take constant
// time, even when a program alternates between the two.
import { Fault } from '../fault.js';
import { MAX_STRING_LENGTH } from '../limits.js';
import { checkFits, hasMemoryLimit, needRoom, reserve, spend, spendOnCharacters } from '../meter.js';
import type { Str } from './value.js';

/** The length from which a string is a `Text`. */
export const LONG = 512;

const SURROGATE = /[\uD800-\uDFFF]/;

/** Code points, shared by a string and those made from it by appending. */
class Points {
  codes = new Uint32Array(0);
  used = 0;

  append(units: string, count: number): void {
    if (this.used + count > this.codes.length) {
      const capacity = this.used * 2 + count;
      reserve(capacity * 4);
      const grown = new Uint32Array(capacity);
      grown.set(this.codes);
      this.codes = grown;
    }
    for (let at = 0; at < units.length; at++) {
      const code = units.codePointAt(at) as number;
      this.codes[this.used++] = code;
      if (code > 0xffff) at++;
    }
  }
}

export class Text {
  points: Points | null = null;
  /**
   * `units`, once it has been indexed or sliced as it is; else empty. Doing that between appends would make V8 copy
   * it each time, so the next append changes to `points`.
   */
  indexed = '';
  appendedTo = false;
  /** V8 has only noted it as a join of others, and the first read will allocate it. */
  unpaid = false;

  /** What was appended lately waits in `tail`, so that the collector meets a few long pieces, not many short ones. */
  constructor(
    public head: string,
    public tail: string,
    readonly length: number,
  ) {}

  get units(): string {
    if (this.tail !== '') {
      this.head += this.tail;
      this.tail = '';
    }
    if (this.unpaid) this.pay();
    return this.head;
  }

  pay(): void {
    this.unpaid = false;
    reserve(this.head.length + this.tail.length);
    needRoom((this.head.length + this.tail.length) * 2);
    flattened(this.units);
  }
}

function pointsOf(text: Text): Points {
  if (text.points === null) {
    const points = new Points();
    points.append(text.units, text.length);
    text.points = points;
  }
  return text.points;
}

function sized(units: string, length: number): Str {
  return length < LONG && length === units.length ? units : new Text(units, '', length);
}

export function checkStringLength(length: number): void {
  if (length < 1 << 20) return;
  checkFits(length);
  if (length > MAX_STRING_LENGTH)
    throw new Fault('F_LIMIT', `a string would be longer than ${MAX_STRING_LENGTH} characters`);
}

/** The PCD string for a well-formed JavaScript one. */
export function toStr(units: string): Str {
  if (units.length < LONG && !SURROGATE.test(units)) return units;
  needRoom(units.length * 2);
  const length = countPoints(units);
  checkStringLength(length);
  return sized(units, length);
}

function countPoints(units: string): number {
  let length = units.length;
  for (let at = units.search(SURROGATE); at >= 0 && at < units.length; at++) {
    if ((units.charCodeAt(at) & 0xfc00) === 0xdc00) length--;
  }
  return length;
}

export function unitsOf(s: Str): string {
  return typeof s === 'string' ? s : s.units;
}

/** The JavaScript string, charged as one pass over it. */
export function scan(s: Str): string {
  spendOnCharacters(s.length);
  return unitsOf(s);
}

export function isStr(value: unknown): value is Str {
  return typeof value === 'string' || value instanceof Text;
}

export function fromCodePoint(code: number): Str {
  return code > 0xffff ? new Text(String.fromCodePoint(code), '', 1) : String.fromCharCode(code);
}

/** `index` is in range. */
export function characterAt(text: Text, index: number): Str {
  if (index < text.indexed.length) return text.indexed[index];
  if (text.points === null && text.units.length === text.length) return (text.indexed = text.units)[index];
  return fromCodePoint(pointsOf(text).codes[index]);
}

export function concat(a: Str, b: Str): Str {
  if (typeof a === 'string' && typeof b === 'string' && a.length + b.length < LONG) return a + b;
  // An f-string starts from "", so this keeps `f"{s}…"` an append to `s`.
  if (a === '') return b;
  return append(typeof a === 'string' ? new Text(a, '', a.length) : a, b);
}

/** Makes V8 store a string that it has so far only noted as a join of others. */
function flattened(units: string): string {
  SURROGATE.test(units);
  return units;
}

function append(a: Text, b: Str): Text {
  const length = a.length + b.length;
  const added = unitsOf(b);
  checkStringLength(length);
  if (b.length >= 64) spend(b.length >>> 6);
  const result = new Text(a.head, a.tail + added, length);
  if (result.tail.length >= LONG) {
    result.head += added.length < LONG ? flattened(result.tail) : result.tail;
    result.tail = '';
  }
  result.unpaid = true;
  // A second string from the same start is a copy, and counts as one at once.
  if (hasMemoryLimit() && (a.appendedTo || b.length > a.length)) result.pay();
  a.appendedTo = true;
  const points = a.indexed !== '' ? pointsOf(a) : a.points;
  if (points !== null && points.used === a.length) {
    points.append(added, b.length);
    result.points = points;
  }
  return result;
}

/** `0 <= from <= to <= s.length`. */
export function sliceStr(s: Str, from: number, to: number): Str {
  spend((to - from) >>> 6);
  if (typeof s === 'string') return s.slice(from, to);
  if (s.points === null && s.units.length === s.length) {
    s.indexed = s.units;
    return sized(s.units.slice(from, to), to - from);
  }
  reserve((to - from) * 2);
  needRoom((to - from) * 8);
  const { codes } = pointsOf(s);
  let units = '';
  if (to - from < 16) {
    for (let at = from; at < to; at++) units += String.fromCodePoint(codes[at]);
  } else {
    for (let at = from; at < to; at += 4096) {
      units += Reflect.apply(String.fromCodePoint, undefined, codes.subarray(at, Math.min(at + 4096, to))) as string;
    }
  }
  return sized(units, to - from);
}

/** The engine's own search can take quadratic time on a long pattern, which the limits could not interrupt. */
export function searchUnits(units: string, pattern: string, from: number): number {
  if (pattern.length <= 250) return units.indexOf(pattern, from);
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
  const units = unitsOf(s);
  const at = searchUnits(units, unitsOf(part), 0);
  const index = at <= 0 || units.length === s.length ? at : countPoints(units.slice(0, at));
  spend((at < 0 ? s.length : index + part.length) >>> 6);
  return index;
}

export function equalTexts(a: Text, b: Text): boolean {
  return a.length === b.length && scan(a) === b.units;
}

/** Negative, zero or positive, by code point. */
export function compareStrs(a: Str, b: Str): number {
  const [x, y] = [unitsOf(a), unitsOf(b)];
  if (typeof a !== 'string' && typeof b !== 'string') spendOnCharacters(Math.min(a.length, b.length));
  if (x.length === a.length && y.length === b.length) return x < y ? -1 : x === y ? 0 : 1;
  let at = 0;
  while (at < x.length && x.charCodeAt(at) === y.charCodeAt(at)) at++;
  return (x.codePointAt(at) ?? -1) - (y.codePointAt(at) ?? -1);
}
