// Strings, indexed by code point. A short string without surrogate pairs is a plain JavaScript string, and work on it
// is too small to charge steps for. Any other string is a `Text`: a rope (see rope.ts), with a short piece before and
// after it, where small additions gather. So a program can add to either end, take from it and read in between, in any
// order and on any earlier string, without copying the whole.
//
// A `Text` is flattened to one leaf when all of it is needed, or when it has been read often enough to pay for that.
import { Fault } from '../fault.js';
import { MAX_STRING_LENGTH } from '../limits.js';
import { checkFits, needRoom, reserve, spend, spendOnCharacters } from '../meter.js';
import { cutRope, cutUnits, EMPTY, joinRopes, Leaf, offsetIn, type Rope, ropeUnits } from './rope.js';
import type { Str } from './value.js';

/** The length from which a string is a `Text`. */
export const LONG = 512;

const SURROGATE = /[\uD800-\uDFFF]/;

/** What it costs to find a place in a rope, and to cut one, in characters copied. */
const READ_WORK = 32;
const CUT_WORK = 256;

/** A rope whose leaves are shorter than this on average takes more room than its characters. */
const SHORT_LEAF = 64;

export class Text {
  /** All its units, once it is flat and known to have no surrogate pairs; else empty. The engines index this. */
  indexed = '';
  /** The work that it may still cause before it is flattened. */
  allowance: number;

  /** `leadLength` and `length` count code points. */
  constructor(
    public lead: string,
    public leadLength: number,
    public rope: Rope,
    public tail: string,
    readonly length: number,
  ) {
    this.allowance = length;
  }

  get units(): string {
    return this.rope === EMPTY && this.lead === '' ? this.tail : flatten(this).units;
  }
}

/** Makes V8 store a string that it has so far only noted as a join of others. */
function flattened(units: string): string {
  SURROGATE.test(units);
  return units;
}

function isFlat(text: Text): boolean {
  return text.rope.length === text.length && text.rope.depth === 0;
}

function flatten(text: Text): Leaf {
  if (!isFlat(text)) {
    text.rope = new Leaf(gather(text, 0, text.length), text.length);
    text.lead = text.tail = '';
    text.leadLength = 0;
  }
  return text.rope as Leaf;
}

function charge(text: Text, work: number): void {
  if (!isFlat(text) && (text.allowance -= work) < 0) flatten(text);
}

function tailLength(text: Text): number {
  return text.length - text.leadLength - text.rope.length;
}

function cutTail(text: Text, from: number, to: number): string {
  const start = text.leadLength + text.rope.length;
  return cutUnits(text.tail, text.length - start, from - start, to - start);
}

function gather(text: Text, from: number, to: number): string {
  const { lead, leadLength, rope } = text;
  const isLong = to - from >= LONG;
  if (isLong) reserve(to - from);
  const units =
    cutUnits(lead, leadLength, from, to) +
    ropeUnits(rope, from - leadLength, to - leadLength) +
    cutTail(text, from, to);
  if (!isLong) return units;
  needRoom(units.length * 2);
  return flattened(units);
}

/** The JavaScript string for a part. `0 <= from <= to <= s.length`. */
export function unitsBetween(s: Str, from: number, to: number): string {
  if (typeof s === 'string') return s.slice(from, to);
  if (to - from === s.length) return s.units;
  charge(s, READ_WORK + to - from);
  return isFlat(s) ? ropeUnits(s.rope, from, to) : gather(s, from, to);
}

function sized(units: string, length: number): Str {
  if (length >= LONG) return new Text('', 0, new Leaf(units, length), '', length);
  return length === units.length ? units : new Text('', 0, EMPTY, units, length);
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

export function countPoints(units: string): number {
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
  return code > 0xffff ? sized(String.fromCodePoint(code), 1) : String.fromCharCode(code);
}

/** `index` is in range. */
export function characterAt(text: Text, index: number): Str {
  if (index < text.indexed.length) return text.indexed[index];
  if (!isFlat(text)) return sized(unitsBetween(text, index, index + 1), 1);
  const leaf = text.rope as Leaf;
  if (leaf.units.length === leaf.length) return (text.indexed = leaf.units)[index];
  return fromCodePoint(leaf.units.codePointAt(offsetIn(leaf, index)) as number);
}

/** Charged for the shorter of the two, unless the result is a plain string. */
export function concat(a: Str, b: Str): Str {
  if (typeof a === 'string' && typeof b === 'string' && a.length + b.length < LONG) return a + b;
  if (a.length >= 64 && b.length >= 64) spend(Math.min(a.length, b.length) >>> 6);
  return concatLong(a, b);
}

/** At no charge. `a` is empty, or the result is a `Text`. */
export function concatLong(a: Str, b: Str): Str {
  // An f-string starts from "", so this keeps `f"{s}…"` an append to `s`.
  if (a === '') return b;
  const length = a.length + b.length;
  checkStringLength(length);
  if (b.length < LONG) return append(typeof a === 'string' ? new Text('', 0, EMPTY, a, a.length) : a, b, length);
  return a.length < LONG ? prepend(a, b as Text, length) : joinTexts(a as Text, b as Text, length);
}

function leafOf(units: string, length: number): Leaf {
  return new Leaf(flattened(units), length);
}

function append(a: Text, b: Str, length: number): Text {
  // This may flatten `b`, which may be `a` too, so it comes before any part of `a` is read.
  const added = unitsOf(b);
  const tail = a.tail + added;
  if (tail.length < LONG || length < LONG) return new Text(a.lead, a.leadLength, a.rope, tail, length);
  return new Text(a.lead, a.leadLength, joinRopes(a.rope, leafOf(tail, tailLength(a) + b.length)), '', length);
}

function prepend(a: Str, b: Text, length: number): Text {
  const lead = unitsOf(a) + b.lead;
  const leadLength = a.length + b.leadLength;
  if (lead.length < LONG) return new Text(lead, leadLength, b.rope, b.tail, length);
  return new Text('', 0, joinRopes(leafOf(lead, leadLength), b.rope), b.tail, length);
}

function joinTexts(a: Text, b: Text, length: number): Text {
  const middle = leafOf(a.tail + b.lead, tailLength(a) + b.leadLength);
  const joined = new Text(a.lead, a.leadLength, joinRopes(joinRopes(a.rope, middle), b.rope), b.tail, length);
  if (joined.rope.leaves * SHORT_LEAF > length) flatten(joined);
  return joined;
}

/** `0 <= from <= to <= s.length`. Charged for what is kept or for what is dropped, whichever is less. */
export function sliceStr(s: Str, from: number, to: number): Str {
  const length = to - from;
  if (length >= 64) spend(Math.min(length, s.length - length) >>> 6);
  if (typeof s === 'string') return s.slice(from, to);
  if (length < LONG)
    return to <= s.indexed.length ? s.indexed.slice(from, to) : sized(unitsBetween(s, from, to), length);
  charge(s, CUT_WORK);
  const { lead, leadLength, rope } = s;
  const part = new Text(
    cutUnits(lead, leadLength, from, to),
    Math.max(0, Math.min(leadLength, to) - from),
    cutRope(rope, from - leadLength, to - leadLength),
    cutTail(s, from, to),
    length,
  );
  // A string that is consumed from an end is flattened too, although each part is cut only once.
  if (!isFlat(s)) part.allowance = Math.min(length, s.allowance);
  return part;
}
