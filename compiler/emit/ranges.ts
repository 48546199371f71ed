// Writes ranges: as a value, as an index, and as what a loop counts. Their ends have been evaluated by `emitEnds`.
import type { Range } from '../syntax/ast.js';
import type { Body } from './body.js';
import { emitImpliedCall } from './implied.js';
import type { Operand } from './writer.js';

/** Each is an integer literal, or a temporary that holds an i64. `to` is null where it is left out. */
export type Ends = [from: Operand, to: Operand | null];

/** The last element is added by itself, since the largest i64 has no successor. */
export function emitRangeValue(body: Body, { start, isInclusive }: Range, from: Operand, to: Operand): Operand {
  const numbers = emitImpliedCall(body, start, 'range', [from, to]);
  if (!isInclusive) return numbers;
  body.open(start, `if ${body.assign(start, `le ${from} ${to}`)}`);
  body.assign(start, `push ${numbers} ${to}`, numbers);
  body.close();
  return numbers;
}

export function emitRangeCount(body: Body, { start, isInclusive }: Range, from: Operand, to: Operand): Operand {
  const count = from === '0' ? to : body.assign(start, `sub ${to} ${from}`);
  return isInclusive ? body.assign(start, `add ${count} 1`) : count;
}

/** Gives the instruction. Other languages count a negative end from the back, so it faults where `slice` would clamp. */
export function emitSlice(body: Body, { start, isInclusive }: Range, value: Operand, [from, to]: Ends): string {
  for (const end of [from, to]) {
    if (end === null || /^\d/.test(end)) continue;
    body.open(start, `if ${body.assign(start, `lt ${end} 0`)}`);
    body.assign(start, `index ${value} ${end}`);
    body.close();
  }
  const limit = to === null ? body.assign(start, `len ${value}`) : isInclusive ? body.assign(start, `add ${to} 1`) : to;
  return `slice ${value} ${from} ${limit}`;
}
