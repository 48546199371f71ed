// Cuts a function's steps into numbered segments, each of which is entered only at its start. A target can then write
// the function as a loop that dispatches on the segment's number. It does so when the function nests deeper than the
// target's language allows, or is too large for that language's compiler to take in one piece.
import type { Label, Step } from './steps.js';

export interface Segments {
  /** Places in the steps. Control goes on from the end of a segment to the next. */
  readonly segments: readonly (readonly number[])[];
  numberOf(label: Label): number;
}

/** Whether nothing happens between a `goto` and its label. */
function isIdle(steps: readonly Step[], at: number, label: Label): boolean {
  for (let next = at + 1; ['turn', 'close', 'label'].includes(steps[next].is); next++) {
    const step = steps[next];
    if (step.is === 'label' && step.label === label) return true;
  }
  return false;
}

/** `longest` bounds the steps of a segment. */
export function segmentsOf(steps: readonly Step[], longest = Infinity): Segments {
  const segments: number[][] = [[]];
  const numbers = new Map<Label, number>();
  let hasWork = false;
  steps.forEach((step, at) => {
    if (step.is === 'open' || step.is === 'turn' || step.is === 'close') return;
    if (step.is === 'goto' && isIdle(steps, at, step.label)) return;
    if (hasWork && (step.is === 'label' || segments[segments.length - 1].length >= longest)) segments.push([]);
    hasWork = step.is !== 'label';
    if (step.is === 'label') numbers.set(step.label, segments.length - 1);
    segments[segments.length - 1].push(at);
  });
  return { segments, numberOf: (label) => numbers.get(label) as number };
}
