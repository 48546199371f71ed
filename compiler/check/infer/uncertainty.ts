// Inference can know too much. `let (found, x) = first([]); if (found) { x * 2 }` works, yet `x` can only be `()`,
// because the argument's type ruled out the callee's other paths, and nothing ties `found` to them. So once a body has
// branched on the result of such a call, its failures count as guards, not as errors.
import type { Variable } from '../../resolve/symbols.js';

export class Doubt {
  /** Whether types have ruled out a path, here or in a callee. */
  hasPruned = false;
  /** Whether a branch has depended on a doubtful value. */
  hasBranched = false;
  /** Rises with each doubtful value, so an expression holds one if it has risen since the expression began. */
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
