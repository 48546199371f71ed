// The pieces from which the JIT builds an expression: operands with what is known of them, and guarded fast paths.
import { Kind } from '../values/kinds.js';
import type { Shape } from '../values/record.js';
import type { Value } from '../values/value.js';
import { BIG, UNKNOWN } from './kinds.js';

/** JavaScript that gives a boolean, or the answer if it is known already. */
export type Test = string | boolean;

/** JavaScript for the halves of an i64. They count only while `other`, if there is one, is undefined. See halves.ts. */
export interface Halves {
  readonly low: string;
  readonly high: string;
  readonly other: string | undefined;
}

export interface Term {
  /** JavaScript without effects that gives the value. */
  readonly value: string;
  readonly halves?: Halves | undefined;
  /** JavaScript that gives the bare double, if the value is surely an f64. */
  readonly double: string | undefined;
  readonly kinds: number;
  readonly literal: Value | undefined;
  /** Its shape, if it is surely a record without slots, such as `Light::Red`. */
  readonly emptyShape: Shape | undefined;
}

/** One way to compute a result. `bare` marks an f64 without its box. */
export interface Path {
  readonly when: readonly Test[];
  readonly gives: string;
  readonly bare?: true;
}

export function always(gives: string): Path {
  return { when: [], gives };
}

/** A term of which nothing is known. */
export function unknown(value: string): Term {
  return { value, double: undefined, kinds: UNKNOWN, literal: undefined, emptyShape: undefined };
}

export function itself(term: Term): Path {
  return term.double === undefined ? always(term.value) : { when: [], gives: term.double, bare: true };
}

/** JavaScript that tells whether all the tests hold. */
export function allOf(tests: readonly Test[]): string {
  return tests.filter((test) => test !== true).join(' && ') || 'true';
}

export function isOnly(term: Term, kinds: number): boolean {
  return (term.kinds & ~(kinds | BIG)) === 0;
}

function kindTest(term: Term, kind: number, test: string): Test {
  return (term.kinds & kind) !== 0 && (term.kinds === kind || test);
}

/** An i64 that is a JavaScript number. */
export function isNumber(term: Term): Test {
  return typeof term.literal !== 'bigint' && kindTest(term, Kind.i64, `typeof ${term.value} === "number"`);
}

export function isBool(term: Term): Test {
  return kindTest(term, Kind.bool, `typeof ${term.value} === "boolean"`);
}

export function isFloat(term: Term): Test {
  return kindTest(term, Kind.f64, `${term.value} instanceof Float`);
}

export function isList(term: Term): Test {
  return kindTest(term, Kind.array, `${term.value}.items !== undefined`);
}

export function isDict(term: Term): Test {
  return kindTest(term, Kind.map, `${term.value} instanceof Dict`);
}

export function isString(term: Term): Test {
  return kindTest(term, Kind.string, `isStr(${term.value})`);
}

/** A string that is a JavaScript string. */
export function isShortString(term: Term): Test {
  if (term.literal !== undefined) return typeof term.literal === 'string';
  return (term.kinds & Kind.string) !== 0 && `typeof ${term.value} === "string"`;
}

export function isText(term: Term): Test {
  return typeof term.literal !== 'string' && (term.kinds & Kind.string) !== 0 && `${term.value} instanceof Text`;
}

/** For a term that is a number. */
export function within(term: Term, least: number, most = Infinity): Test {
  if (typeof term.literal === 'number') return term.literal >= least && term.literal <= most;
  return most === Infinity ? `${term.value} >= ${least}` : `${term.value} >= ${least} && ${term.value} <= ${most}`;
}

export function doubleOf(term: Term): string {
  return term.double ?? `${term.value}.float`;
}

/** The first path whose tests hold; the last has none. Gives a bare double if `bare`, else a value. */
export function choose(paths: readonly Path[], bare: boolean): string {
  let code = '';
  for (const path of paths) {
    if (path.when.includes(false)) continue;
    const gives =
      bare === (path.bare ?? false) ? path.gives : bare ? `(${path.gives}).float` : `new Float(${path.gives})`;
    const tests = path.when.filter((test) => test !== true);
    if (tests.length === 0) return code + gives;
    code += `${tests.join(' && ')} ? ${gives} : `;
  }
  throw new Error('an expression has no general path');
}
