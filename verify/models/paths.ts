// Paths, by their segments. `normalize` is not computed from the characters. Instead the normal form of a string is an
// unknown function of its identity, and has a root or none, a number of segments, and a string for each. `is_within`
// and globs are exact in those terms. Facts tie the segments to the characters where that is cheap: at the first
// character, at the literals that the path is compared with, and at literal prefixes.
import { textIn } from '../operations/operation.js';
import {
  allOf,
  and,
  atMost,
  attach,
  below,
  bool,
  forAll,
  implies,
  minus,
  ONE,
  int,
  ite,
  not,
  or,
  same,
  type Term,
  within,
  ZERO,
} from '../smt/term.js';
import type { Model } from '../smt/model.js';
import type { Reading } from '../values/common.js';
import {
  boolean,
  just,
  listed,
  remembering,
  type Sequence,
  type Sym,
  type Text,
  withOrigin,
} from '../values/symbolic.js';
import { chooseText, constantText, knownText, MAX_LENGTH, slicedText } from '../values/texts.js';
import type { Universe } from '../values/universe.js';
import type { LibrarySummary } from './summary.js';

/** The segments of the normal form. */
export interface Path extends Sequence<Text> {
  readonly isAbsolute: Term;
  /** How many segments at the start are `..`. No other is. */
  readonly ups: Term;
  /** These two are of the string as it was given. */
  readonly isEmpty: Term;
  readonly hasNul: Term;
}

const [SLASH, DOT] = [int(47), int(46)];

export function segmentsOf(path: string): string[] {
  const kept: string[] = [];
  for (const part of path.split('/').filter((each) => each !== '' && each !== '.')) {
    if (part !== '..') kept.push(part);
    else if (kept.length > 0 && kept.at(-1) !== '..') kept.pop();
    else if (!path.startsWith('/')) kept.push(part);
  }
  return kept;
}

const joined = (isAbsolute: boolean, segments: readonly string[]): string =>
  `${isAbsolute ? '/' : ''}${segments.join('/')}` || '.';
const normalized = (path: string): string => joined(path.startsWith('/'), segmentsOf(path));

function knownPath(path: string): Path {
  const segments = segmentsOf(path);
  return {
    ...listed(segments.map(knownText), chooseText, knownText('a')),
    isAbsolute: bool(path.startsWith('/')),
    ups: int(segments.filter((each) => each === '..').length),
    isEmpty: bool(path === ''),
    hasNul: bool(path.includes('\0')),
  };
}

function startsWithSegments({ texts, identities }: Universe, path: Path, start: Path): Term {
  const areEqual = (a: Text, b: Text): Term =>
    b.known === undefined ? same(identities.ofText(a), identities.ofText(b)) : texts.equal(a, b);
  return and(
    same(path.isAbsolute, start.isAbsolute),
    atMost(start.length, path.length),
    forAll(start.length, (index) => areEqual(path.at(index), start.at(index)), [
      ZERO,
      minus(start.length, ONE),
      minus(path.ups, ONE),
    ]),
  );
}

/** The identity of the normal form. */
function normalOf({ common }: Universe, id: Term): Term {
  return common.placeOf('path.normalize').term([id], 'Int', 'other', 0n, MAX_LENGTH, 'normal');
}

/** A segment past the last is some harmless one, so these facts need no condition. */
function segmentAt(universe: Universe, normal: Term, ups: Term, index: Term): Text {
  const place = universe.common.placeOf('path.normalize').into('segment');
  const id = place.term([normal, index], 'Int', 'other', 0n, MAX_LENGTH);
  const length = place.term([id], 'Int', 'length', 1n, MAX_LENGTH);
  const at = remembering((offset) => {
    const point = place.term([id, offset], 'Int', 'character', 0n, 0x10ffffn);
    attach([point], not(same(point, SLASH)));
    return point;
  });
  const isDots = (count: number): Term =>
    and(same(length, int(count)), same(at(ZERO), DOT), same(at(int(count - 1)), DOT));
  attach([length], and(not(isDots(1)), same(isDots(2), within(index, ups))));
  attach([id], same(same(id, universe.identities.ofLiteral('..')), within(index, ups)));
  const segment = withOrigin<Text>({ kind: 'string', length, at }, { identity: () => id });
  universe.identities.ofText(segment);
  return segment;
}

const namesUnder = new WeakMap<Model, Map<bigint | undefined, string>>();

/** Segments that the model tells apart only by their identities must not be spelled alike. */
function nameOf({ identities }: Universe, reading: Reading, segment: Text): string {
  const names = namesUnder.get(reading.model) ?? new Map<bigint | undefined, string>();
  namesUnder.set(reading.model, names);
  const id = reading.model.asked(identities.ofText(segment));
  if (id === undefined) return 'a';
  const literal = identities.literals[Number(id)] ?? '';
  let name = /^(?!\.\.?$)[^/]+$/.test(literal) ? literal : reading.characters(segment);
  while (!names.has(id) && [...names.values()].includes(name)) name += 'b';
  return names.get(id) ?? (names.set(id, name), name);
}

function spellingsOf(universe: Universe, reading: Reading, text: Text, path: Path): string[] {
  const { model } = reading;
  const count = Number(model.asked(path.length) ?? Infinity);
  if (count > 100 || model.holds(path.isEmpty)) return [];
  const segments = Array.from({ length: count }, (_, at) =>
    at < model.integer(path.ups) ? '..' : nameOf(universe, reading, path.at(int(at))),
  );
  const plain = joined(model.holds(path.isAbsolute), segments) + (model.holds(path.hasNul) ? '/\0/..' : '');
  // The characters may matter too, most often those at the start or at the end.
  const given = reading.characters(text);
  if (normalized(given) === normalized(plain)) return [given, plain];
  const climb = segmentsOf(given).map(() => '..');
  const detour = [given.replace(/\/$/, ''), ...climb, ...segments].join('/');
  return [plain, detour, `${plain}/${given}`, plain + given.slice(-4), plain + given.slice(-3), given];
}

function unknownPath(universe: Universe, text: Text): Path {
  const { identities, common } = universe;
  const place = common.placeOf('path.normalize');
  const id = identities.ofText(text);
  const normal = normalOf(universe, id);
  const ups = place.term([normal], 'Int', 'length', 0n, MAX_LENGTH, 'ups');
  const path: Path = {
    length: place.term([normal], 'Int', 'length', 0n, MAX_LENGTH),
    at: remembering((index) => segmentAt(universe, normal, ups, index)),
    ups,
    isAbsolute: place.term([normal], 'Bool'),
    isEmpty: identities.isLiteral(text, ''),
    hasNul: place.term([id], 'Bool', 'oddity'),
  };
  const anchors = [normal, path.hasNul];
  attach(
    anchors,
    and(
      same(path.isAbsolute, and(not(path.isEmpty), same(text.at(ZERO), SLASH))),
      atMost(ups, ite(path.isAbsolute, ZERO, path.length)),
    ),
  );
  identities.forLiterals(text, (literal, isIt) => {
    const known = knownPath(literal);
    const isAlike = same(normal, identities.ofLiteral(normalized(literal)));
    const hasItsSegments = and(same(path.length, known.length), startsWithSegments(universe, path, known));
    attach(anchors, implies(isIt, and(isAlike, same(path.hasNul, known.hasNul))));
    attach(anchors, and(same(isAlike, hasItsSegments), implies(isAlike, same(ups, known.ups))));
  });
  common.spellings.push({ text, spell: (reading) => spellingsOf(universe, reading, text, path) });
  return path;
}

export function pathOf(universe: Universe, value: Sym): Path {
  const literal = constantText(textIn(value));
  if (literal !== undefined) return knownPath(literal);
  const use = useOf(universe, value);
  use.path ??= unknownPath(universe, textIn(value));
  for (const work of use.waiting.splice(0)) work();
  return use.path;
}

function useOf(universe: Universe, value: Sym): { path?: Path; waiting: (() => void)[] } {
  return universe.onceForAll('path', [value], () => ({ waiting: [] }));
}

/** Most strings are never read as paths, and need no facts about their segments. */
function whenPath(universe: Universe, value: Sym, work: () => void): void {
  const { path, waiting } = useOf(universe, value);
  if (path) work();
  else waiting.push(work);
}

export const normalize: LibrarySummary = ({ universe }, [value]) => ({
  result: universe.onceForAll('normalize', [value], () => {
    const given = pathOf(universe, value);
    const normal = normalOf(universe, universe.identities.ofText(textIn(value)));
    const place = universe.common.placeOf('path.normalize').into('text');
    const length = place.term([normal], 'Int', 'length', 1n, 2n * MAX_LENGTH);
    const at = (index: Term): Term => place.term([normal, index], 'Int', 'character', 0n, 0x10ffffn);
    const result = just(withOrigin<Text>({ kind: 'string', length, at }, { identity: () => normal }));
    const own = pathOf(universe, result);
    attach(
      [normal],
      and(
        same(normalOf(universe, normal), normal),
        implies(own.hasNul, given.hasNul),
        same(own.isAbsolute, given.isAbsolute),
      ),
    );
    return result;
  }),
});

export const isWithin: LibrarySummary = ({ universe }, args) => ({
  result: universe.onceForAll('is within', args, () => boolean(liesWithin(universe, args))),
});

function liesWithin(universe: Universe, args: readonly Sym[]): Term {
  const [path, folder] = args.map((arg) => pathOf(universe, arg));
  const isOnlyUps = and(below(ZERO, folder.length), same(folder.ups, folder.length));
  return and(
    allOf([path.isEmpty, folder.isEmpty, path.hasNul, folder.hasNul].map(not)),
    same(path.isAbsolute, folder.isAbsolute),
    atMost(path.ups, folder.length),
    or(isOnlyUps, startsWithSegments(universe, path, folder)),
  );
}

/** Exact, as the body would be. For a literal such as "/app/" it also says what that means for the segments. */
export const startsWith: LibrarySummary = ({ universe }, [value, start]) => {
  const [text, prefix] = [textIn(value), constantText(textIn(start))];
  if (prefix === undefined || !/^\/[^/]/.test(prefix) || prefix !== `${normalized(prefix)}/`) return undefined;
  const { texts, identities } = universe;
  const starts = texts.equal(slicedText(text, ZERO, textIn(start).length), textIn(start));
  whenPath(universe, value, () => {
    const id = identities.ofText(text);
    const [path, folder] = [pathOf(universe, value), knownPath(prefix)];
    const isInside = startsWithSegments(universe, path, folder);
    const isNormal = same(normalOf(universe, id), id);
    attach([starts], implies(isNormal, same(starts, and(isInside, below(folder.length, path.length)))));
    attach([starts], implies(and(starts, below(texts.find(text, knownText('..')), ZERO)), isInside));
  });
  return { result: boolean(starts) };
};
