import type { Source } from '../syntax/source.js';
import type { Plan } from './plan.js';
import { type Label, type Operand, Writer } from './writer.js';

/** Where `break` and `continue` go. With invariants, `continue` leaves a block, so that they are checked after it. */
export interface LoopExits {
  loop: Label;
  round: Label | null;
}

/** What `return` does: leave the function, end the circuit, or go on to the checks of the result. */
export type Returning = { kind: 'return' | 'output' } | { kind: 'epilogue'; result: Operand; block: Label };

/** The function that is being written. */
export class Body extends Writer {
  readonly loops: LoopExits[] = [];
  returning: Returning = { kind: 'return' };
  /** Whether each `OUTPUT` is first shown to the circuit's `ensures`. */
  isWatched = false;

  /** `name` is the function's, without a `#` suffix. */
  constructor(
    readonly plan: Plan,
    readonly name: string,
    source: Source,
    headerOffset: number,
  ) {
    super(source, headerOffset);
  }
}
