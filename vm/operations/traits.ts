// What an operation's record tells the optimisers, the verifier and the targets. Leaving a trait out makes them assume
// the worst. Stating one that is untrue gives wrong results.

/**
 * What an operation does with the collection or string that is its first operand. The engines update in place by this.
 * - `inspects`: only looks at it, and the result holds no array or map from it (`len`).
 * - `selects`: gives one of its elements (`index`).
 * - `copies`: gives a new collection that holds some of its elements (`slice`).
 * - `updates`: gives a changed version of it, which nothing else holds (`set`).
 * - `replaces`: gives something else that is meant to be used in its place (`pop`).
 * - `extends`: gives it with more at the end. The C runtime takes it over, to grow it in place (`add`).
 */
export type OperandUse = 'inspects' | 'selects' | 'copies' | 'updates' | 'replaces' | 'extends';

/** Something that a target must bring along for an operation, or else refuse it. */
export type Facility =
  'AES-GCM' | 'Ed25519' | 'SHA-256' | 'case tables' | 'random bytes' | 'regular expressions' | 'signals';

export interface Traits {
  /**
   * The BIR name of an operation with the same `run`, whose signatures cover these. The alias uses that one's function
   * in each target's runtime, and its model in the verifier. It states its other traits itself.
   */
  readonly aliasOf?: string;
  readonly firstOperand?: OperandUse;
  /** The positions of the operands that the C and Rust runtimes take over, even on a fault. They borrow the rest. */
  readonly takes?: readonly number[];
  /** Nothing else holds the collection that it gives. `updates` implies this. */
  readonly freshResult?: boolean;
  /** An i64 that it gives is always a safe JavaScript integer, never a bigint. */
  readonly smallResult?: boolean;
  /** Operands that fit a signature never make it fault, limits aside. */
  readonly neverFaults?: boolean;
  /**
   * It is not pure, though it has no effect of its own for a certificate to list: `SEEK` only moves in what `OPEN` has
   * opened. Unlike the other traits, this one must be stated where it is true.
   */
  readonly touchesHost?: boolean;
  /** It may return `WAITING`, or start a task (vm/waiting/). Only the interpreter runs it. */
  readonly waits?: boolean;
  /** It runs foreign code, so a circuit that reaches it is not known to end. */
  readonly isUnbounded?: boolean;
  readonly facilities?: readonly Facility[];
}

/** Whether the first operand is neither kept nor taken over. */
export function onlyReadsFirst({ firstOperand }: Traits): boolean {
  return firstOperand === 'inspects' || firstOperand === 'selects' || firstOperand === 'copies';
}

/** Whether a reader could mistake it for changing its first operand. */
export function givesChangedCopy({ firstOperand }: Traits): boolean {
  return firstOperand === 'updates' || firstOperand === 'replaces';
}
