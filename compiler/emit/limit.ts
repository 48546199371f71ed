// A little source can stand for a great deal of BIR, so the emitter stops once the loader would refuse the result.
import { MAX_PROGRAM_BYTES } from '../../vm/limits.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { tooLarge } from '../syntax/budget.js';
import type { Program } from '../syntax/symbols.js';

class BirTooLarge extends Error {}

/** `length` is that of some part of the BIR. */
export function requireRoom(length: number): void {
  if (length <= MAX_PROGRAM_BYTES) return;
  throw new BirTooLarge(`the program is too large: its BIR is over ${MAX_PROGRAM_BYTES / 2 ** 20} MiB`);
}

/** What `emit` gives, or the error that stopped it. */
export function withinBirLimit<T>({ entry }: Program, emit: () => T): T | Diagnostic {
  try {
    return emit();
  } catch (thrown) {
    if (thrown instanceof BirTooLarge) return tooLarge(entry.source, thrown.message);
    throw thrown;
  }
}
