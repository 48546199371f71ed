// The names and argument lists that monomers had in earlier published descriptions of PCD, and what each means today.
import { descriptors } from '../io/descriptors.js';
import { currentRun, spend } from '../meter.js';
import { asInt } from '../values/integer.js';
import { scan } from '../values/text.js';
import { findStr } from '../values/text-search.js';
import type { Int, Str } from '../values/value.js';
import { readEffects } from './files.js';
import { define } from './operation.js';

export interface OlderSpelling {
  readonly written: string;
  /** Two spellings differ from today's by their number of arguments alone. */
  readonly arity: number;
  /** The BIR name of what it means. Unless that is of the group `older`, it can be written in its place. */
  readonly operation: string;
  /** A literal operand that follows the written ones. */
  readonly extra?: number;
}

export const OLDER_SPELLINGS: readonly OlderSpelling[] = [
  { written: 'MC_04.INC', arity: 1, operation: 'MC_00.ADD8', extra: 1 },
  { written: 'MC_05.DEC', arity: 1, operation: 'MC_01.SUB8', extra: 1 },
  { written: 'MC_06.ABS', arity: 1, operation: 'MC_06.ABS8' },
  { written: 'MC_07.CLAMP', arity: 3, operation: 'MC_07.CLAMP' },
  { written: 'MC_12.SHL', arity: 2, operation: 'MC_12.SHL8' },
  { written: 'MC_13.SHR', arity: 2, operation: 'MC_13.SHR8' },
  { written: 'MC_14.ROL', arity: 2, operation: 'MC_14.ROTL8' },
  { written: 'MC_14.ROTL', arity: 2, operation: 'MC_14.ROTL8' },
  { written: 'MC_15.ROR', arity: 2, operation: 'MC_15.ROTR8' },
  { written: 'MC_15.ROTR', arity: 2, operation: 'MC_15.ROTR8' },
  { written: 'MC_32.READ', arity: 1, operation: 'MC_32.READ_BYTE' },
  { written: 'MC_34.OPEN', arity: 1, operation: 'MC_34.OPEN', extra: 0 },
  { written: 'MC_36.CREAT', arity: 1, operation: 'MC_34.OPEN', extra: 1 },
  { written: 'MC_44.FIND', arity: 2, operation: 'find' },
  { written: 'MC_45.LOWER', arity: 1, operation: 'MC_46.LOWER' },
  { written: 'MC_46.TRIM', arity: 1, operation: 'MC_47.TRIM' },
  { written: 'MC_47.MATCH', arity: 2, operation: 'MC_47.MATCH' },
  { written: 'MC_58.WRITE', arity: 3, operation: 'MC_33.WRITE' },
];

function clamp(value: Int | boolean, low: Int | boolean, high: Int | boolean): Int {
  const [v, lo, hi] = [asInt(value), asInt(low), asInt(high)];
  return v < lo ? lo : v > hi ? hi : v;
}

/** A search is linear in the text times the pattern, and is charged so. */
function match(s: Str, pattern: Str): boolean {
  spend(Math.min(50 + Math.floor(((s.length + 64) * pattern.length) / 16), 2 ** 30));
  return currentRun().host.algorithms.search(scan(pattern), scan(s)) ?? findStr(s, pattern) >= 0;
}

export const OLDER_OPERATIONS = define('older', [
  {
    usage: 'MC_07.CLAMP(v, lo, hi)',
    types: 'int, int, int -> i64',
    doc: '`v`, held between `lo` and `hi`.',
    run: clamp,
  },
  {
    usage: 'MC_32.READ_BYTE(fd)',
    types: 'i64 -> i64',
    effects: ['read', 'stdin'],
    effectsOf: readEffects,
    doc: 'One byte, 0 at the end.',
    run: (fd: Int) => descriptors().read(fd, 1)[0] ?? 0,
  },
  {
    usage: 'MC_47.MATCH(s, pattern)',
    facilities: ['regular expressions'],
    neverFaults: true,
    types: 'string, string -> bool',
    doc: 'A regular-expression search in linear time; a substring search if the pattern is invalid.',
    run: match,
  },
]);
