// `x.name` on a map without that key raises F_INDEX. But a function that takes a struct and has no annotation should
// not be refuted by a map that its author never meant. So where such a map could only have been an argument, the read
// is no obligation. The verdict then says so, and no caller may rely on it (see `proveUnit`).
import { reachableFrom, reachableUses } from '../../vm/analysis/reach.js';
import { type BirFunction, forEachInstruction } from '../../vm/bir/program.js';
import { isPure, type Operation } from '../../vm/operations/operation.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Sym, Table } from '../values/symbolic.js';
import { wholeOf } from '../values/unknown.js';
import type { Machine } from './machine.js';

const HOLDERS = Kind.map | Kind.array | Kind.tuple;

function mayGiveNewMap(operation: Operation): boolean {
  return operation.signatures.some(
    ({ params, result }) => result & Kind.map && !(isPure(operation) && params.some((mask) => mask & HOLDERS)),
  );
}

function makesMaps(root: BirFunction): boolean {
  let hasLiteral = false;
  for (const { body } of reachableFrom([root])) forEachInstruction(body, ({ op }) => (hasLiteral ||= op === 'map'));
  return hasLiteral || reachableUses([root]).some(({ operation }) => mayGiveNewMap(operation));
}

function isFromCaller({ root, inputs }: Machine, map: Table): boolean {
  // A recursive function is its own caller too.
  const isGiven = inputs.includes(wholeOf(map) as Sym) && !reachableFrom(root.references).has(root);
  return isGiven || !makesMaps(root);
}

/** `map` is one of the things that `value` may be. A circuit's inputs are JSON, so there a map is what is meant. */
export function isMeantForStruct(machine: Machine, value: Sym, map: Table, name: string): boolean {
  const { program } = machine.root;
  return (
    machine.root !== program.circuit?.fn &&
    value.options.some(({ is }) => is.kind === 'foreign' && is.mask & Kind.struct) &&
    [...program.shapes.values()].some(({ fieldNames }) => fieldNames.includes(name)) &&
    isFromCaller(machine, map)
  );
}
