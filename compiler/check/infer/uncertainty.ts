// Keeps inference from rejecting a correct program. In `let (found, x) = first([]); if (found) { x * 2 }`, the empty
// argument rules out the paths on which `first` finds something, so `x` is inferred to be `()`, and `x * 2` seems bound
// to fail. In truth it is never reached, but types do not record that `found` and `x` belong together.
//
// So the result of a call in which types ruled out a path is "uncertain". Once a body has branched on an uncertain value,
// its failures count as guards (checks left to run time), not as errors.
import type { Variable } from '../../syntax/symbols.js';

export class Uncertainty {
  /** Whether types have ruled out a path, here or in a callee. */
  hasPruned = false;
  /** Whether a branch has depended on an uncertain value. */
  hasBranched = false;
  /** Rises with each uncertain value, so an expression holds one if it has risen since the expression began. */
  count = 0;
  private variables: Set<Variable> | undefined;

  called(callee: { hasPruned: boolean }): void {
    if (!callee.hasPruned) return;
    this.hasPruned = true;
    this.count++;
  }

  read(variable: Variable): void {
    if (this.variables?.has(variable)) this.count++;
  }

  bound(variable: Variable, since: number): void {
    if (this.count > since) (this.variables ??= new Set()).add(variable);
  }

  branched(since: number): void {
    this.hasBranched ||= this.count > since;
  }
}
