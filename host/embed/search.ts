// Regular-expression search with re2js, shared by the Node platform and the portable one.
import type * as Re2 from 're2js';
import type { Algorithms } from '../../vm/host.js';
import { reserve } from '../../vm/meter.js';

const MAX_KEPT_PATTERNS = 64;
const MAX_KEPT_SIZE = 10_000;
const MAX_REPEAT = 1000;
const BYTES_PER_INSTRUCTION = 256;

/** An upper bound on the compiled pattern's instructions: `a{1000}` is short to write and long to run. */
export function patternSize(pattern: string): number {
  let repeats = 1;
  for (const [, least, most] of pattern.matchAll(/\{(\d{1,4})(?:,(\d{1,4}))?/g))
    repeats = Math.min(MAX_REPEAT, repeats * Math.max(1, Number(most ?? least)));
  return pattern.length * repeats;
}

/** The argument loads re2js, and is called only when a pattern has to be compiled. */
export function searchWith(loadRe2: () => typeof Re2): Algorithms['search'] {
  const kept = new Map<string, Re2.RE2JS | null>();
  function compiled(pattern: string, size: number): Re2.RE2JS | null {
    const { RE2JS, RE2JSException } = loadRe2();
    reserve(size * BYTES_PER_INSTRUCTION);
    try {
      return RE2JS.compile(pattern);
    } catch (error) {
      if (error instanceof RE2JSException) return null;
      throw error;
    }
  }
  return (pattern, text) => {
    const size = patternSize(pattern);
    const known = kept.get(pattern);
    const regex = known === undefined ? compiled(pattern, size) : known;
    // A search that is cut short may leave its pattern in any state, so it is kept only afterwards.
    kept.delete(pattern);
    const found = regex?.matcher(text).find();
    if (kept.size === MAX_KEPT_PATTERNS) kept.clear();
    if (size <= MAX_KEPT_SIZE) kept.set(pattern, regex);
    return found;
  };
}
