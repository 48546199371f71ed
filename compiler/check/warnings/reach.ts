// What a routine can lead to, going by the names in it, as the certificate does.
import { OPERATIONS } from '../../../vm/operations/table.js';
import type { Effect } from '../../../vm/operations/operation.js';
import type { NamedRoutine } from '../routines.js';

/** The routine, and all that it names, directly or not; null if they are more than `limit`. */
export function reachedFrom(root: NamedRoutine, limit = Infinity): Set<NamedRoutine> | null {
  const reached = new Set([root]);
  for (const { frame } of reached) {
    for (const used of frame?.uses ?? []) if ('frame' in used && reached.add(used).size > limit) return null;
  }
  return reached;
}

/** Of the operations that it names itself. */
export function effectsOf({ frame }: NamedRoutine): Effect[] {
  return [...(frame?.operations.keys() ?? [])].flatMap((name) => OPERATIONS.get(name)?.effects ?? []);
}
