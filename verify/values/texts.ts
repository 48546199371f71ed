// Strings and what they share with arrays: joining, slicing, searching and order.
import { clamp, larger, smaller } from '../smt/integers.js';
import {
  and,
  atMost,
  below,
  bool,
  FALSE,
  forAll,
  implies,
  int,
  ite,
  minus,
  not,
  ONE,
  or,
  plus,
  same,
  someInt,
  type Term,
  TRUE,
  ZERO,
} from '../smt/term.js';
import { choose, just, listed, remembering, type Sequence, type Text, withOrigin } from './symbolic.js';

/** Above the VM's limits on strings, arrays and maps. */
export const MAX_LENGTH = 2n ** 32n;

export function knownText(known: string): Text {
  const points = [...known].map((character) => int(character.codePointAt(0) as number));
  return { kind: 'string', known, ...listed(points, ite, ZERO) };
}

export function character(point: Term): Text {
  return { kind: 'string', length: ONE, at: () => point };
}

export function chooseText(condition: Term, a: Text, b: Text): Text {
  return choose(condition, just(a), just(b)).only as Text;
}

export function joined<T>(a: Sequence<T>, b: Sequence<T>, pick: (condition: Term, a: T, b: T) => T): Sequence<T> {
  const at = (index: Term): T => {
    const isFirst = below(index, a.length);
    if (isFirst === TRUE) return a.at(index);
    const second = b.at(minus(index, a.length));
    return isFirst === FALSE ? second : pick(isFirst, a.at(index), second);
  };
  return { length: plus(a.length, b.length), at: remembering(at) };
}

export function joinedTexts(a: Text, b: Text): Text {
  if (a.known !== undefined && b.known !== undefined) return knownText(a.known + b.known);
  if (a.known === '' || b.known === '') return a.known === '' ? b : a;
  const seams = [...(a.seams ?? []), a.length, ...(b.seams ?? []).map((seam) => plus(a.length, seam))];
  return withOrigin({ kind: 'string', seams: seams.slice(-16), ...joined(a, b, ite) }, { madeBy: '+', from: [a, b] });
}

/** Both ends are clamped. */
export function sliced<T>(whole: Sequence<T>, from: Term, to: Term): Sequence<T> {
  const start = clamp(from, ZERO, whole.length);
  const length = larger(minus(smaller(to, whole.length), start), ZERO);
  // Where the start is cut down to the length the slice is empty, so reading may use the simpler term.
  const first = larger(from, ZERO);
  return { length, at: (index) => whole.at(plus(first, index)) };
}

export function slicedText(whole: Text, from: Term, to: Term): Text {
  return withOrigin({ kind: 'string', ...sliced(whole, from, to) }, { madeBy: 'slice', from: [whole, from, to] });
}

/** The string, if it does not depend on the inputs. */
export function constantText({ known, length, at }: Text): string | undefined {
  if (known !== undefined || length.id !== 0 || length.offset > 1000n) return known;
  let text = '';
  for (let index = 0; index < length.offset; index++) {
    const { id, offset } = at(int(index));
    if (id !== 0 || offset < 0n || offset > 0x10ffffn || (offset >= 0xd800n && offset < 0xe000n)) return undefined;
    text += String.fromCodePoint(Number(offset));
  }
  return text;
}

/** The first index in `0..count` of which `matches` is true, or -1. */
export function firstIndex(count: Term, matches: (index: Term) => Term, hints: readonly Term[] = []): Term {
  if (count.id === 0 && count.offset <= 64n) {
    let first = int(-1);
    for (let index = count.offset - 1n; index >= 0n; index--) first = ite(matches(int(index)), int(index), first);
    return first;
  }
  const first = someInt(-1n, count.high);
  if (first.id === 0) return first;
  const isFound = atMost(ZERO, first);
  first.facts.push(implies(isFound, and(below(first, count), matches(first))));
  first.rules.push({ count, hints, holds: (index) => implies(matches(index), and(isFound, atMost(first, index))) });
  return first;
}

/** Questions about strings. Asking one twice gives the same term. */
export class Texts {
  private readonly probe = someInt(0n, 2n * MAX_LENGTH);
  private readonly answers = new Map<string, Term>();

  constructor(private readonly onCompared: (a: Text, b: Text, areEqual: Term) => void) {}

  /** Strings with one key are equal. */
  keyOf(text: Text): string {
    return text.known === undefined ? `${text.length.key}:${text.at(this.probe).key}` : JSON.stringify(text.known);
  }

  private answer(question: string, a: Text, b: Text, work: () => Term): Term {
    const key = `${question} ${this.keyOf(a)} ${this.keyOf(b)}`;
    let answer = this.answers.get(key);
    if (answer === undefined) this.answers.set(key, (answer = work()));
    return answer;
  }

  equal(a: Text, b: Text): Term {
    if (a.known !== undefined && b.known !== undefined) return bool(a.known === b.known);
    const [left, right] = [this.keyOf(a), this.keyOf(b)];
    if (left >= right) return left === right ? TRUE : this.equal(b, a);
    return this.answer('equal', a, b, () => {
      const areAsLong = same(a.length, b.length);
      const { length } = a.length.id === 0 || (b.length.id !== 0 && a.length.high < b.length.high) ? a : b;
      if (areAsLong === FALSE) return FALSE;
      const areEqual = and(
        areAsLong,
        forAll(length, (index) => same(a.at(index), b.at(index))),
      );
      this.onCompared(a, b, areEqual);
      return areEqual;
    });
  }

  find(text: Text, part: Text): Term {
    return this.answer('find', text, part, () => {
      const last = minus(text.length, part.length);
      const isAt = (start: Term): Term =>
        forAll(part.length, (index) => same(text.at(plus(start, index)), part.at(index)));
      return firstIndex(plus(last, ONE), remembering(isAt), [ZERO, last, ...(text.seams ?? [])]);
    });
  }

  isBefore(a: Text, b: Text): Term {
    return this.answer('before', a, b, () => {
      const [left, right] = this.keyOf(a) < this.keyOf(b) ? [a, b] : [b, a];
      const differs = (index: Term): Term => not(same(left.at(index), right.at(index)));
      const first = this.answer('differ', left, right, () =>
        firstIndex(smaller(left.length, right.length), differs, [ZERO]),
      );
      const isPrefix = below(first, ZERO);
      return or(and(isPrefix, below(a.length, b.length)), and(not(isPrefix), below(a.at(first), b.at(first))));
    });
  }
}
