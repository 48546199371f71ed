// Gives the rules the types that inference found. It keeps none for expressions, so a body is walked again on request.
import type { Routine } from '../../syntax/symbols.js';
import type { Instance } from '../infer/instance.js';
import type { Solver } from '../infer/solver.js';
import type { Inference, Typed } from '../inference.js';
import type { Type } from '../types/type.js';
import type { Reach, Types } from './inspection.js';

/** `solved` has each solver with its general instances. */
export function typesFrom(solved: Record<Reach, [Solver, Instance[]]>, inference: Inference): Types {
  const indexes: Partial<Record<Reach, Map<Routine, Set<Instance>>>> = {};
  return {
    general(routines, reach) {
      const [solver, instances] = solved[reach];
      const index = (indexes[reach] ??= byRoutine(instances));
      const record = new Map<object, Type>();
      for (const routine of routines) for (const instance of index.get(routine) ?? []) solver.replay(instance, record);
      return record;
    },
    actual: (node) => inference.typeOf(node as Typed),
  };
}

function byRoutine(instances: Instance[]): Map<Routine, Set<Instance>> {
  const index = new Map<Routine, Set<Instance>>();
  for (const instance of instances)
    index.set(instance.routine, (index.get(instance.routine) ?? new Set<Instance>()).add(instance));
  return index;
}
