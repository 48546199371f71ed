// Finds the calls such as `search(set(xs, i, v))` for which the array can be "lent": changed in place just before the
// call, and changed back after it, however it ends. A backtracking search then needs neither copies nor versions.
//
// Nothing can tell the difference if two things hold. Only this register may reach the array, which its flag says at
// run time (see ownership.ts), and nothing may use the register between the `set` and the end of the call. And the
// callee must be done with the array when it ends, which is to say that the parameter is "transient".
//
// The callee gets the flag `LENT`, which lets it lend the array in turn, but not update it for good. Only transient
// parameters ever have that flag, so it cannot reach a result, a slot or a row.
import { slotsOf } from '../analysis/slots.js';
import { onlyReads } from '../analysis/updates.js';
import {
  type Assignment,
  type BirFunction,
  bodiesOf,
  forEachInstruction,
  type Instruction,
  type Operand,
} from '../bir/program.js';
import { nativeNameOf } from '../natives/recognise.js';
import { operation, REACH } from './idioms.js';

export const LENT = 2;

interface Parameter {
  isTransient: boolean;
  readonly passedFrom: Parameter[];
}

/** Whether the operand itself is out of reach of everything that the instruction makes. */
function leavesBehind(instruction: Instruction, position: number): boolean {
  if (instruction.op === 'check') return instruction.target === instruction.args[0];
  if (instruction.op === 'for' || onlyReads(instruction, position)) return true;
  // A callee that goes on to update the array is better off with one of its own.
  const update = operation(instruction, 'set');
  return position === 0 && update !== undefined && update.target !== update.args[0];
}

export class Loans {
  /** The `set`s that may lend their array. */
  readonly updates = new Set<Instruction>();
  /** Those updates, by the call that takes their result. */
  readonly byCall = new Map<Instruction, Assignment[]>();
  private readonly parameters = new Map<BirFunction, Parameter[]>();

  /** `hasPlainFlag` accepts the registers whose flag speaks only of the value itself, not of its slots or rows. */
  constructor(
    functions: readonly BirFunction[],
    private readonly hasPlainFlag: (fn: BirFunction, register: number) => boolean,
  ) {
    this.findTransient(functions.filter((fn) => nativeNameOf(fn) === undefined));
    for (const fn of functions) {
      this.search(fn, fn.body);
      forEachInstruction(fn.body, (instruction) => {
        for (const body of bodiesOf(instruction)) this.search(fn, body);
      });
    }
  }

  isTransient(fn: BirFunction, operand: Operand): boolean {
    return this.parameter(fn, operand)?.isTransient === true;
  }

  private parameter(fn: BirFunction, operand: Operand): Parameter | undefined {
    return typeof operand === 'number' ? this.parameters.get(fn)?.[operand] : undefined;
  }

  private findTransient(functions: readonly BirFunction[]): void {
    const fresh = (): Parameter => ({ isTransient: true, passedFrom: [] });
    for (const fn of functions) this.parameters.set(fn, Array.from({ length: fn.params }, fresh));
    const lasting = new Set<Parameter>();
    for (const fn of functions) {
      forEachInstruction(fn.body, (instruction) =>
        instruction.args.forEach((operand, position) => {
          const own = this.parameter(fn, operand);
          if (own === undefined) return;
          const next = instruction.op === 'call' ? this.parameter(instruction.callee, position) : undefined;
          if (next !== undefined) next.passedFrom.push(own);
          else if (!leavesBehind(instruction, position)) lasting.add(own);
        }),
      );
    }
    for (const each of lasting) {
      each.isTransient = false;
      for (const source of each.passedFrom) lasting.add(source);
    }
  }

  private search(fn: BirFunction, body: readonly Instruction[]): void {
    body.forEach((instruction, at) => {
      const update = operation(instruction, 'set');
      const call = update && this.borrower(fn, update, body.slice(at + 1, at + REACH));
      if (update === undefined || call === undefined) return;
      this.updates.add(update);
      this.byCall.set(call, [...(this.byCall.get(call) ?? []), update]);
    });
  }

  private borrower(
    fn: BirFunction,
    { args, target }: Assignment,
    following: readonly Instruction[],
  ): Instruction | undefined {
    const { reads, writes, unbound } = slotsOf(fn);
    const [array] = args;
    if (typeof array !== 'number' || args.lastIndexOf(array) > 0 || !this.hasPlainFlag(fn, array)) return undefined;
    if (reads[target] !== 1 || writes[target] !== 1 || unbound.has(target)) return undefined;
    for (const next of following) {
      if (!('target' in next) || next.args.includes(array)) return undefined;
      const position = next.args.indexOf(target);
      if (position >= 0) return next.op === 'call' && this.isTransient(next.callee, position) ? next : undefined;
    }
    return undefined;
  }
}
