import type { Limits } from '../../vm/limits.js';

/** Roomy for a tool or a policy, and small enough that a runaway program is only a nuisance. */
export const SANDBOX_LIMITS: Limits = {
  steps: 100_000_000,
  milliseconds: 10_000,
  memoryBytes: 256 * 2 ** 20,
  outputBytes: 16 * 2 ** 20,
  calls: 100_000,
};
