// What a run on the page may use. docs/playground.md lists these.
import type { Limits } from '../../vm/limits.js';

/** A browser has no gauge of memory, so the VM counts 16 bytes for each step. These let the steps run out first. */
export const USUAL_LIMITS: Limits = {
  steps: 50_000_000,
  milliseconds: 10_000,
  memoryBytes: 2 ** 30,
  outputBytes: 2 ** 18,
  calls: Infinity,
};

export const LONG_LIMITS: Limits = { ...USUAL_LIMITS, steps: Infinity, milliseconds: 60_000, memoryBytes: Infinity };

/** For the second run of a policy, which only looks for the rule, and is many times slower. */
export const TRACING_LIMITS: Limits = { ...USUAL_LIMITS, steps: 2_000_000 };
