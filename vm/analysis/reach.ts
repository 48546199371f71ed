// What a function can reach, through calls and through the function values that it makes.
import { usesAny } from '../bir/outline.js';
import type { BirFunction, Extern, Operand, Program, Use } from '../bir/program.js';
import type { Effect, Operation } from '../operations/operation.js';
import { unitsOf } from '../values/text.js';
import type { Str, Value } from '../values/value.js';

/** The roots come first. */
export function reachableFrom(roots: Iterable<BirFunction>): Set<BirFunction> {
  const reached = new Set(roots);
  for (const fn of reached) for (const callee of fn.references) reached.add(callee);
  return reached;
}

export function literalValue(operand: Operand | undefined): Value | undefined {
  return typeof operand === 'object' ? operand.value : undefined;
}

export function effectsOfUse({ operation, args }: Use): readonly Effect[] {
  return operation.effectsOf(literalValue(args[0]), literalValue(args[1]));
}

export function reachableUses(roots: Iterable<BirFunction>): Use[] {
  return [...reachableFrom(roots)].flatMap((fn) => fn.uses);
}

/** Sorted. */
export function effectsOf(roots: Iterable<BirFunction>): Effect[] {
  return [...new Set(reachableUses(roots).flatMap(effectsOfUse))].sort();
}

/** The host functions that the roots can call. */
export function reachableExterns({ externs }: Program, roots: Iterable<BirFunction>): Extern[] {
  const isCall = ({ name }: Operation): boolean => name === 'call_host';
  const callers = [...reachableFrom(roots)].filter((fn) => usesAny(fn, isCall));
  const calls = callers.flatMap(({ uses }) => uses.filter(({ operation }) => isCall(operation)));
  const names = new Set(calls.map(({ args }) => unitsOf(literalValue(args[0]) as Str)));
  return externs.filter(({ name }) => names.has(name));
}

export function writesOutput(root: BirFunction): boolean {
  const writes = (fn: BirFunction): boolean => usesAny(fn, ({ effects }) => effects.includes('stdout'));
  return root.program.functions.some(writes) && [...reachableFrom([root])].some(writes);
}
