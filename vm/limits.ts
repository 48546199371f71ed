/** What one run may use. `Infinity` lifts a limit. */
export interface Limits {
  readonly steps: number;
  readonly milliseconds: number;
  readonly memoryBytes: number;
  readonly outputBytes: number;
  /** Calls of host functions. */
  readonly calls: number;
}

export const NO_LIMITS: Limits = {
  steps: Infinity,
  milliseconds: Infinity,
  memoryBytes: Infinity,
  outputBytes: Infinity,
  calls: Infinity,
};

/** Calls in progress, not counting the circuit. It is what bounds recursion. */
export const MAX_CALL_DEPTH = 4096;

/** Levels of a value that printing and comparing will enter, so that every target can do both on its own stack. */
export const MAX_VALUE_DEPTH = 10_000;

/** Below the sizes at which V8 aborts the process instead of throwing. */
export const MAX_ARRAY_LENGTH = 2 ** 26;
export const MAX_MAP_SIZE = 2 ** 23;
export const MAX_STRING_LENGTH = 2 ** 28 - 16;

/** Files that a run may hold open, well under the usual limit of a process. */
export const MAX_OPEN_FILES = 256;

/** Source or BIR, so that reading it cannot exhaust the host. */
export const MAX_PROGRAM_BYTES = 16 * 1024 * 1024;

/** Constructs in BIR. One level of source, which has 256, can become several. */
export const MAX_BIR_NESTING = 2048;

/** Levels of one type in BIR; as deep as source can write it. */
export const MAX_TYPE_NESTING = 256;
