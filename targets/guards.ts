// Works out the run-time check that an operation's operands have the right kinds, which faults with F_TYPE. It starts
// from the signatures in the operation table, and leaves out the tests that are known to pass at compile time.
import type { Operation } from '../vm/operations/operation.js';
import { ANY } from '../vm/values/kinds.js';

/** The operand at `position` must be of one of these kinds. */
export interface KindTest {
  readonly position: number;
  readonly mask: number;
}

export interface Guard {
  /** The operands fit if they pass all tests of one alternative. With no alternative they never do. */
  readonly alternatives: readonly (readonly KindTest[])[];
  /** The message is this, then `describe` of each operand with ", " between, then ")". */
  readonly opening: string;
}

function combinations(kinds: readonly number[]): number[][] {
  if (kinds.length === 0) return [[]];
  const rest = combinations(kinds.slice(1));
  const found: number[][] = [];
  for (let kind = 1; kind <= ANY; kind *= 2) if (kinds[0] & kind) found.push(...rest.map((each) => [kind, ...each]));
  return found;
}

/** `kinds` has a mask for each operand. Undefined if such operands always fit. */
export function guardOf(operation: Operation, kinds: readonly number[]): Guard | undefined {
  const possible = operation.signatures
    .map(({ params }) => params)
    .filter((params) => params.length === kinds.length && params.every((mask, position) => mask & kinds[position]));
  const alternatives = possible.map((params) =>
    params.map((mask, position) => ({ position, mask })).filter(({ position, mask }) => kinds[position] & ANY & ~mask),
  );
  const fits = (each: number[]): boolean => possible.some((params) => params.every((mask, at) => mask & each[at]));
  if (alternatives.some((tests) => tests.length === 0) || combinations(kinds).every(fits)) return undefined;
  return { alternatives, opening: `${operation.label} needs ${operation.needs}, got (` };
}
