// The limits on size, nesting and call depth beyond which the JIT leaves a function to the interpreter, so that no
// program can overflow JavaScript's stack.
import type { BirFunction } from '../bir/program.js';

/** V8 parses nested code recursively, and does not optimise a function of this size anyway. */
const MAX_NESTING = 64;
const MAX_INSTRUCTIONS = 5000;
export const MAX_ARGUMENTS = 200;

export function isTranslatable(fn: BirFunction): boolean {
  return fn.nesting <= MAX_NESTING && fn.size <= MAX_INSTRUCTIONS && takesPlainArguments(fn);
}

/** Generated code passes arguments on the stack, so a function with very many rules out the JIT for its callers too. */
function takesPlainArguments(fn: BirFunction): boolean {
  return (
    fn.params + fn.captures <= MAX_ARGUMENTS && [...fn.references].every((callee) => callee.params <= MAX_ARGUMENTS)
  );
}

/**
 * Generated functions pass on one number: the call depth in its low bits, and above them the words of stack in use.
 * Past the budget, half of Node's default stack, calls go on in the interpreter. That happens well before the limit
 * on call depth, so the interpreter alone enforces it.
 */
export const DEPTH_BITS = 13;
export const STACK_BUDGET = (64 * 1024) << DEPTH_BITS;
const WORDS_PER_FRAME = 24;

export function costOfCall(variables: number): number {
  return ((WORDS_PER_FRAME + variables) << DEPTH_BITS) + 1;
}
