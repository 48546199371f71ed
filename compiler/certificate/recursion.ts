// Finds the functions that can reach themselves: Tarjan's strongly connected components, on a stack of its own.
import type { BirFunction } from '../../vm/bir/program.js';

interface Visit {
  fn: BirFunction;
  callees: Iterator<BirFunction, undefined>;
  /** Its place on the stack of open functions, and the lowest place that it leads back to. */
  place: number;
  lowest: number;
}

export function recursiveFunctions(functions: Iterable<BirFunction>): Set<BirFunction> {
  const recursive = new Set<BirFunction>();
  /** Infinity once its component is complete. */
  const places = new Map<BirFunction, number>();
  const open: BirFunction[] = [];
  const path: Visit[] = [];
  const enter = (fn: BirFunction): void => {
    const place = open.push(fn) - 1;
    places.set(fn, place);
    path.push({ fn, callees: fn.references.values(), place, lowest: place });
  };
  const finish = ({ fn, place, lowest }: Visit): void => {
    const caller = path.at(-1);
    if (caller) caller.lowest = Math.min(caller.lowest, lowest);
    if (lowest < place) return;
    const component = open.splice(place);
    for (const member of component) {
      places.set(member, Infinity);
      if (component.length > 1 || fn.references.has(fn)) recursive.add(member);
    }
  };
  for (const root of functions) {
    if (!places.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const callee = visit.callees.next().value;
      if (callee === undefined) finish(path.pop() as Visit);
      else if (places.has(callee)) visit.lowest = Math.min(visit.lowest, places.get(callee) as number);
      else enter(callee);
    }
  }
  return recursive;
}
