// Bounds the work of building formulas. One instruction on values of unknown kinds can cost thousands of terms, so
// terms are counted too. Building is synchronous, so one counter serves all verifications.

export class TooLarge extends Error {}

export const TOO_LARGE =
  'the function is too large to examine: annotate its parameters, or split it and give the parts contracts';

let left = Infinity;

export function spendEffort(amount: number): void {
  if ((left -= amount) < 0) throw new TooLarge();
}

export function effortLeft(): number {
  return left;
}

/** Undefined if `work` needs more. Long chains of values can exhaust the stack first, which counts the same. */
export function withEffort<T>(amount: number, work: () => T): T | undefined {
  const before = left;
  left = amount;
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof TooLarge || thrown instanceof RangeError) return undefined;
    throw thrown;
  } finally {
    left = before;
  }
}
