// Guesses loop invariants that are too plain for anyone to write down: a counter only grows, an array keeps its length.
// A guess is used only once the solver has shown that it holds before the loop and that every round keeps it (see
// `confirmGuesses` in verify/examination.ts).
import { and, atMost, below, ite, ONE, or, plus, same, someBool, type Term, ZERO } from '../smt/term.js';
import { constantsOf } from '../values/concrete.js';
import type { Case, Sym } from '../values/symbolic.js';
import type { Universe } from '../values/universe.js';
import type { State } from './frame.js';
import type { Usage } from './loops.js';

export interface Guess {
  readonly isTrusted: Term;
  /** At the head of the loop, after `rounds` rounds. */
  holds(state: State, rounds: Term): Term;
}

/** Variables that are guessed about, and that they are compared with, in one loop. */
const MAX_VARIABLES = 8;
const MAX_LIMITS = 4;
const MAX_LATCHES = 3;

function sizeOfCase(is: Case): Term | undefined {
  return is.kind === 'i64' ? is.term : is.kind === 'map' ? is.size : 'length' in is ? is.length : undefined;
}

/** An integer itself, or the length of a collection; 0 for anything else. */
export function sizeOf({ options }: Sym): Term {
  const sizes = options.map(({ is }) => sizeOfCase(is) ?? ZERO);
  return sizes.slice(0, -1).reduceRight((rest, size, at) => ite(options[at].when, size, rest), sizes.at(-1) ?? ZERO);
}

export function hasSize({ options }: Sym): boolean {
  return options.some(({ is }) => is.kind !== 'tuple' && sizeOfCase(is) !== undefined);
}

function boundsOf(start: Term, limits: readonly Term[]): ((size: Term, rounds: Term) => Term)[] {
  return [
    (size) => atMost(start, size),
    (size) => atMost(size, start),
    (size) => atMost(ZERO, size),
    (size) => atMost(ONE, size),
    (size, rounds) => atMost(size, plus(start, rounds)),
    (size, rounds) => atMost(plus(start, rounds), size),
    (size, rounds) => or(same(size, start), and(atMost(ZERO, size), below(size, rounds))),
    ...limits.flatMap((limit) =>
      [atMost, below].map((relation) => (size: Term) => or(same(size, start), relation(size, limit))),
    ),
  ];
}

export function guessInvariants({ registers }: State, { carried, onlyRead }: Usage): Guess[] {
  const sized = (all: readonly number[]): number[] => all.filter((register) => hasSize(registers[register]));
  const variables = sized(carried).slice(0, MAX_VARIABLES);
  const collections = variables.filter((register) => registers[register].only?.kind !== 'i64');
  const limits = [...sized(onlyRead), ...collections]
    .slice(0, MAX_LIMITS)
    .map((register) => sizeOf(registers[register]));
  return variables.flatMap((register) =>
    boundsOf(sizeOf(registers[register]), limits).map((bound) => ({
      isTrusted: someBool(),
      holds: (state: State, rounds: Term) => bound(sizeOf(state.registers[register]), rounds),
    })),
  );
}

/**
 * The guess that a variable, once it has left its first value, never comes back to it, as a flag or a verdict does not.
 * If it still has that value, it had it in every round so far.
 */
export interface Latch {
  readonly isTrusted: Term;
  isUnset(state: State): Term;
}

export function guessLatches(universe: Universe, { registers }: State, { carried }: Usage): Latch[] {
  const constants =
    carried.length > MAX_LATCHES ? [] : carried.filter((register) => constantsOf([registers[register]]));
  return constants.flatMap((register) => {
    const first = registers[register];
    const isScalar = /^(bool|i64|string)$/.test(first.only?.kind ?? '');
    const isUnset = ({ registers: now }: State): Term =>
      isScalar ? universe.equal(now[register], first) : same(sizeOf(now[register]), sizeOf(first));
    return isScalar || hasSize(first) ? { isTrusted: someBool(), isUnset } : [];
  });
}
