// Finds two idioms in which a value taken out of a collection can still be updated in place (see ownership.ts):
// changing a row of a table, `set(g, i, set(g[i], j, v))`, and shortening an array, `let (rest, last) = pop(a)`.
import type { Slots } from '../analysis/slots.js';
import { isUpdate, onlyReads } from '../analysis/updates.js';
import {
  type Assignment,
  type BirFunction,
  bodiesOf,
  forEachInstruction,
  type Instruction,
  writtenBy,
} from '../bir/program.js';

/** How far apart the instructions of an idiom may stand, which keeps the search linear. */
export const REACH = 40;

/** The instruction, if it applies one of the operations named or an alias of one. */
export function operation(instruction: Instruction | undefined, ...names: string[]): Assignment | undefined {
  return instruction?.op === 'operate' && names.includes(instruction.operation.canonicalName) ? instruction : undefined;
}

/** Whether its result is, or holds, an element of its first operand. */
export function exposesElements(instruction: Instruction): boolean {
  const use = instruction.op === 'operate' ? instruction.operation.traits.firstOperand : undefined;
  return use === 'selects' || use === 'copies';
}

export class Idioms {
  /** From the update of a row to the update that puts it back. */
  readonly rowUpdates = new Map<Instruction, Assignment>();
  /** Reads of an element that is done with before anything can change it. */
  readonly briefReads = new Set<Instruction>();
  /** The `part` that takes the shortened array from a `pop`, and is its only holder. */
  readonly poppedRests = new Set<Instruction>();

  constructor(
    fn: BirFunction,
    private readonly slots: Slots,
  ) {
    this.search(fn.body);
    forEachInstruction(fn.body, (instruction) => {
      if ('body' in instruction) for (const body of bodiesOf(instruction)) this.search(body);
    });
  }

  private search(body: readonly Instruction[]): void {
    for (let at = 0; at < body.length; at++) {
      const instruction = body[at];
      if (instruction.op !== 'operate' || this.slots.reads[instruction.target] !== 1) continue;
      if (instruction.operation.traits.firstOperand === 'selects')
        this.followElement(instruction, body.slice(at + 1, at + REACH));
      if (instruction.operation.name === 'pop') this.followPop(instruction, body.slice(at + 1, at + 4));
    }
  }

  private followElement(read: Assignment, following: readonly Instruction[]): void {
    const at = following.findIndex((instruction) => instruction.args[0] === read.target);
    const [table] = read.args;
    if (at < 0 || table === read.target) return;
    const between: Instruction[] = [];
    forEachInstruction(following.slice(0, at), (instruction) => between.push(instruction));
    if (
      between.some(
        (each) => isUpdate(each) || operation(each, 'pop') || [table, read.target].includes(writtenBy(each) ?? -1),
      )
    )
      return;

    const inner = operation(following[at], 'set', 'push');
    const outer = operation(following[at + 1], 'set');
    if (inner && outer?.args[0] === table && outer.args[2] === inner.target && this.slots.reads[inner.target] === 1) {
      this.rowUpdates.set(inner, outer);
      this.briefReads.add(read);
    } else if (
      onlyReads(following[at], 0) &&
      between.every((each) => each.op !== 'call' && each.op !== 'move' && each.op !== 'check')
    ) {
      this.briefReads.add(read);
    }
  }

  private followPop(pop: Assignment, [check, rest, last]: readonly (Instruction | undefined)[]): void {
    if (check?.op !== 'check' || check.args[0] !== pop.target) return;
    const takes = (part: Instruction | undefined, index: number): boolean =>
      part?.op === 'part' && part.index === index && part.args[0] === check.target;
    if (rest && takes(rest, 0) && this.slots.reads[check.target] === (takes(last, 1) ? 2 : 1))
      this.poppedRests.add(rest);
  }
}
