// Speeds up `set(grid, i, set(grid[i], j, v))`. The grid still holds the row while the row is updated, so the update
// would need a version log (runtime/versions.c). Since the next step replaces that row anyway, the grid gives up its
// reference first, and the row is updated in place.
import { isUpdate } from '../../vm/analysis/updates.js';
import type { Assignment } from '../../vm/bir/program.js';
import type { Lifetime } from '../lifetimes.js';
import type { Step } from '../steps.js';
import type { Frame } from './frame.js';
import { boxed } from './terms.js';

function updateAt(step: Step | undefined): Assignment | undefined {
  return step?.is === 'assign' && isUpdate(step.instruction) ? step.instruction : undefined;
}

/** Goes before the step at `at`. The two steps are neighbours, so one `catch` is in force for both. */
export function prepareNestedUpdate(
  frame: Frame,
  steps: readonly Step[],
  lifetimes: readonly Lifetime[],
  at: number,
): void {
  const [inner, outer] = [updateAt(steps[at]), updateAt(steps[at + 1])];
  if (outer?.op !== 'operate' || outer.operation.canonicalName !== 'set') return;
  if (inner === undefined || !lifetimes[at].moves[0] || !lifetimes[at + 1].moves[0]) return;
  const [holder, key, stored] = outer.args;
  if (stored !== inner.target || key === stored || inner.args.includes(holder)) return;
  frame.emit(`lend(${[holder, key, inner.args[0]].map((operand) => boxed(frame.term(operand))).join(', ')});`);
}
