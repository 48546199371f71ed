// What several stages ask about ranges.
import type { For, Loop, Range, While } from './ast.js';
import type { Cursor } from './cursor.js';

export function atRange(cursor: Cursor): boolean {
  return cursor.at('..') || cursor.at('..=');
}

/** The range of `for i in a..b`. Such a loop counts, as `loop` does: it builds no array, and its invariants see `i`. */
export function countedRange(loop: Loop | For | While): Range | null {
  return loop.kind === 'for' && loop.over.kind === 'range' && !('parts' in loop.pattern) ? loop.over : null;
}

/** Those that are written. */
export function endsOf<End>({ from, to }: { from: End | null; to: End | null }): End[] {
  return [from, to].filter((end) => end !== null);
}
