// What the verifier asks of a solver. The solver itself runs elsewhere (verify/node/).

export interface Question {
  /** SMT-LIB declarations and assertions. */
  readonly script: string;
  /** Names of booleans that a model should make true if it can, the most wanted first. */
  readonly wishes: readonly string[];
  /** Names of the terms whose values a model is to give. */
  readonly wanted: readonly string[];
  readonly milliseconds: number;
}

export type Answer =
  | { readonly verdict: 'unsat' }
  /** `values` is the output of `get-value`. `isRough`: there was no time for the wishes. */
  | { readonly verdict: 'sat'; readonly values: string; readonly isRough?: boolean }
  | { readonly verdict: 'unknown'; readonly reason: string };

/** A time-out or a crash is the answer `unknown`. It rejects only when the work is cancelled. */
export type Solver = (question: Question) => Promise<Answer>;

export const TIMED_OUT = 'the solver ran out of time';
