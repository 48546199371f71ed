// Jump threading: a jump that lands on another jump, or on a test whose answer is already known, is pointed straight at
// the final destination.
import { Op } from './bytecode.js';

/** A word of code that holds an address. */
export interface JumpSite {
  readonly place: number;
  /** What the jump knows of a slot when it is taken. */
  readonly knows?: { readonly slot: number; readonly holds: boolean };
}

/** Later jumps go first, so that a long chain is followed once. Only a loop's own test jumps back. */
export function threadJumps(code: number[], sites: readonly JumpSite[]): void {
  for (const { place, knows } of sites.toReversed()) {
    let to = code[place];
    for (;;) {
      if (code[to] === Op.Jump) to = code[to + 1];
      else if (code[to] === Op.Test && code[to + 1] === knows?.slot) to = code[to + (knows.holds ? 2 : 3)];
      else break;
    }
    code[place] = to;
  }
}
