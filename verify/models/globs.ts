// `glob_match` with a literal pattern. A pattern is blocks with stars between them, at two levels: blocks of parts
// between `**`, and inside a part blocks of characters between `*`. The first and the last block have fixed places,
// and each other one is best placed as early as it fits, so one search for each is exact.
import { textIn } from '../operations/operation.js';
import {
  allOf,
  and,
  anyOf,
  atMost,
  FALSE,
  int,
  ite,
  minus,
  not,
  ONE,
  plus,
  same,
  type Term,
  ZERO,
} from '../smt/term.js';
import { boolean, listed, remembering, type Sequence, type Text } from '../values/symbolic.js';
import { chooseText, constantText, firstIndex, knownText } from '../values/texts.js';
import { attempt, type Datum, NoDatum } from '../data.js';
import type { Compute } from './literals.js';
import { type Path, pathOf, segmentsOf } from './paths.js';
import { type LibraryCall, type LibrarySummary, opaque, type Trusted } from './summary.js';

type Test<T> = (item: T) => Term;

/** Null is a star. */
type Pattern<T> = (Test<T> | null)[];

function matches<T>(pattern: Pattern<T>, { length, at }: Sequence<T>): Term {
  const blocks: Test<T>[][] = [[]];
  for (const test of pattern) {
    if (test) blocks[blocks.length - 1].push(test);
    else blocks.push([]);
  }
  const isAt = (block: Test<T>[], start: Term): Term =>
    allOf(block.map((test, offset) => test(at(plus(start, int(offset))))));
  const [first, last] = [blocks[0], blocks[blocks.length - 1]];
  if (blocks.length === 1) return and(same(length, int(first.length)), isAt(first, ZERO));
  const end = minus(length, int(last.length));
  const conditions = [isAt(first, ZERO), isAt(last, end)];
  let from = int(first.length);
  for (const block of blocks.slice(1, -1).filter((each) => each.length > 0)) {
    const start = from;
    const latest = minus(minus(end, start), int(block.length));
    const found = firstIndex(
      plus(latest, ONE),
      remembering((offset) => isAt(block, plus(start, offset))),
      [ZERO, latest],
    );
    conditions.push(atMost(ZERO, found));
    from = plus(start, found, int(block.length));
  }
  return and(atMost(from, end), ...conditions);
}

const text = (value: string): Datum => ({ kind: 'string', value });

function itemsOf(datum: ReturnType<Compute>): readonly Datum[] {
  if (typeof datum === 'object' && 'items' in datum) return datum.items;
  throw new NoDatum();
}

const stringOf = (datum: Datum): string => (datum.kind === 'string' ? datum.value : '');

/** Of a `_Glob` of the library. */
function characterTest(glob: Datum): Test<Term> | null {
  const [members] = itemsOf(glob);
  if (members === undefined) return null;
  const ranges = itemsOf(members).map((range) =>
    itemsOf(range).map((end) => int(stringOf(end).codePointAt(0) as number)),
  );
  const isMember: Test<Term> = (point) =>
    anyOf(
      ranges.map(([low, high]) =>
        low.key === high.key ? same(point, low) : and(atMost(low, point), atMost(point, high)),
      ),
    );
  return glob.kind === 'enum' && glob.symbol.endsWith('::NoneOf') ? (point) => not(isMember(point)) : isMember;
}

function partTest({ universe, helper }: LibraryCall, part: string): Test<Text> {
  if (!/[*?[\\]/.test(part)) return (segment) => universe.texts.equal(segment, knownText(part));
  const tests = itemsOf(helper('_read_glob')([text(part)])).map(characterTest);
  return (segment) => matches(tests, segment);
}

/** A path without a root that comes to nothing has the one part `.`, or the empty one. */
function matchesPath(call: LibraryCall, pattern: string, path: Path): Term {
  const isRooted = pattern.startsWith('/');
  const segments = segmentsOf(pattern);
  const parts = isRooted || segments.length > 0 ? segments : [pattern && '.'];
  const tests = parts.map((part) => (part === '**' ? null : partTest(call, part)));
  const bySegments = matches(tests, path);
  if (isRooted) return and(path.isAbsolute, bySegments);
  const byOnePart = (part: string): Term => matches(tests, listed([knownText(part)], chooseText, knownText(part)));
  const ifRelative = ite(same(path.length, ZERO), ite(path.isEmpty, byOnePart(''), byOnePart('.')), bySegments);
  // Only `**` takes the root.
  return ite(path.isAbsolute, tests[0] === null ? bySegments : FALSE, ifRelative);
}

export const globMatch: LibrarySummary = (call, args) => {
  const { universe, helper } = call;
  const pattern = constantText(textIn(args[0]));
  const exact = (glob: string): Trusted => {
    const patterns = glob.includes('{') ? itemsOf(helper('_expand_braces')([text(glob)])).map(stringOf) : [glob];
    return { result: boolean(anyOf(patterns.map((each) => matchesPath(call, each, pathOf(universe, args[1]))))) };
  };
  return (
    (pattern !== undefined && universe.onceForAll('glob', args, () => attempt(() => exact(pattern)))) ||
    opaque(call, args)
  );
};
