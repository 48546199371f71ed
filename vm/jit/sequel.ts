// Chooses what is translated along with a loop that the interpreter hands over. Only generated code knows which rows a
// table owns (see ownership.ts), so going back to the interpreter between a loop that builds a table and one that fills
// it in would cost a copy of every row.
import { mayWaitIn } from '../analysis/waits.js';
import { type BirFunction, bodiesOf, forEachInstruction, type Instruction, isLoop, type Loop } from '../bir/program.js';
import type { Ownership } from './ownership.js';

export interface Sequel {
  /** What follows the loop in its body, up to the last loop that uses a table too. Often nothing. */
  readonly taken: readonly Instruction[];
  /** The rest of that body. It is not empty if anything is taken. */
  readonly left: readonly Instruction[];
}

export function sequelOf(fn: BirFunction, loop: Loop, ownership: Ownership): Sequel {
  const isTableLoop = (instruction: Instruction): boolean => {
    let found = false;
    if (isLoop(instruction))
      forEachInstruction(
        [instruction],
        ({ args }) => (found ||= args.some((each) => ownership.hasOwnedRows(fn, each))),
      );
    return found;
  };
  let body: readonly Instruction[] = fn.body;
  forEachInstruction(fn.body, (each) => (body = bodiesOf(each).find((inner) => inner.includes(loop)) ?? body));
  const following = body.slice(body.indexOf(loop) + 1);
  if (!isTableLoop(loop)) return { taken: [], left: following };
  // The interpreter needs an instruction to go on at, and runs those that may wait.
  const stop = following.findIndex((each, at) => at === following.length - 1 || mayWaitIn(fn.program, each));
  const count = following.slice(0, stop).findLastIndex(isTableLoop) + 1;
  return { taken: following.slice(0, count), left: following.slice(count) };
}
