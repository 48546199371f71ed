// Where two unequal values differ: a few short hunks, however large the values are.
import { Dict, type Key, keysOf, lookUp } from '../../vm/values/dict.js';
import { equal } from '../../vm/values/equal.js';
import { Kind } from '../../vm/values/kinds.js';
import { itemsOf, List } from '../../vm/values/list.js';
import { type Rec, sameShape, shapeOf, slotsOf } from '../../vm/values/record.js';
import { quote, showQuoted } from '../../vm/values/show.js';
import { isStr, scan } from '../../vm/values/text.js';
import type { Value } from '../../vm/values/value.js';

export interface Hunk {
  /** The way into both values, such as `[2].name` or `line 3`; empty for the values as a whole. */
  at: string;
  /** What only the left value has there, and what only the right one has. */
  left: string[];
  right: string[];
}

const MAX_HUNKS = 8;
const MAX_HUNK_LINES = 10;
const MAX_PATH_LENGTH = 200;
const MAX_WIDTH = 200;

/** Characters shown before the first that differs in a long line. */
const CONTEXT = 30;

export function shorten(text: string, width = MAX_WIDTH): string {
  return text.length <= width ? text : `${text.slice(0, width).replace(/\p{Surrogate}$/u, '')}…`;
}

export function brief(value: Value): string {
  return shorten(showQuoted(value, MAX_WIDTH));
}

export function differences(left: Value, right: Value): Hunk[] {
  const hunks: Hunk[] = [];
  for (const hunk of compare(left, right, '')) if (hunks.push(hunk) === MAX_HUNKS) break;
  return hunks;
}

function* compare(left: Value, right: Value, at: string): Generator<Hunk> {
  if (!equal(left, right))
    yield* (at.length < MAX_PATH_LENGTH && compareParts(left, right, at)) || [whole(left, right, at)];
}

function whole(left: Value | undefined, right: Value | undefined, at: string): Hunk {
  return { at, left: left === undefined ? [] : [brief(left)], right: right === undefined ? [] : [brief(right)] };
}

/** Undefined for values that have no parts in common. */
function compareParts(left: Value, right: Value, at: string): Iterable<Hunk> | undefined {
  if (isStr(left) && isStr(right)) return [compareTexts(scan(left), scan(right), at)];
  if (left instanceof List && right instanceof List) return compareElements(itemsOf(left), itemsOf(right), at);
  if (left instanceof Dict && right instanceof Dict) return compareMaps(left, right, at);
  const [shape, other] = [shapeOf(left), shapeOf(right)];
  if (!shape || !other || !sameShape(shape, other) || shape.kind === Kind.function) return undefined;
  return compareElements(slotsOf(left as Rec), slotsOf(right as Rec), at, shape.fieldNames);
}

function* compareElements(left: Value[], right: Value[], at: string, names: readonly string[] = []): Generator<Hunk> {
  if (left.length !== right.length) {
    const [start, ...middles] = withoutCommonEnds(left, right, equal);
    const [removed, added] = middles.map((values) => firstLines(values, brief));
    return yield { at: `${at}[${start}]`, left: removed, right: added };
  }
  for (const [index, value] of left.entries()) {
    yield* compare(value, right[index], index < names.length ? `${at}.${names[index]}` : `${at}[${index}]`);
  }
}

function* compareMaps(left: Dict, right: Dict, at: string): Generator<Hunk> {
  const place = (key: Key): string => `${at}[${brief(key)}]`;
  for (const key of keysOf(left)) {
    const [own, other] = [lookUp(left, key) as Value, lookUp(right, key)];
    yield* other === undefined ? [whole(own, other, place(key))] : compare(own, other, place(key));
  }
  for (const key of keysOf(right)) {
    if (lookUp(left, key) === undefined) yield whole(undefined, lookUp(right, key), place(key));
  }
}

/** Lines are quoted, so that a difference in white space shows. */
function compareTexts(left: string, right: string, at: string): Hunk {
  const [leftLines, rightLines] = [left, right].map((text) => text.split(/(?<=\n)/));
  const [start, removed, added] = withoutCommonEnds(leftLines, rightLines, Object.is);
  let common = 0;
  while (removed[0]?.[common] !== undefined && removed[0][common] === added[0]?.[common]) common++;
  const skipped = common > MAX_WIDTH / 2 ? common - CONTEXT : 0;
  const show = (line: string, index: number): string => {
    const from = index === 0 ? skipped : 0;
    const shown = shorten(quote(line.slice(from, from + MAX_WIDTH).replace(/^\p{Surrogate}/u, '')));
    return from > 0 ? `…${shown.slice(1)}` : shown;
  };
  const line = leftLines.length > 1 || rightLines.length > 1 ? ` line ${start + 1}` : '';
  return { at: `${at}${line}`.trim(), left: firstLines(removed, show), right: firstLines(added, show) };
}

/** The index of the first difference, and what is left of each side from there to the last. */
function withoutCommonEnds<T>(left: T[], right: T[], same: (a: T, b: T) => boolean): [number, T[], T[]] {
  const most = Math.min(left.length, right.length);
  let [start, end] = [0, 0];
  while (start < most && same(left[start], right[start])) start++;
  while (start + end < most && same(left[left.length - 1 - end], right[right.length - 1 - end])) end++;
  return [start, left.slice(start, left.length - end), right.slice(start, right.length - end)];
}

function firstLines<T>(all: T[], show: (each: T, index: number) => string): string[] {
  const lines = all.slice(0, MAX_HUNK_LINES).map(show);
  return all.length > lines.length ? [...lines, `… ${all.length - lines.length} more`] : lines;
}
