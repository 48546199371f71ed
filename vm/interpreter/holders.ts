// Which updates the interpreter may make in place. Each register that an updated array or map travels through gets a
// second slot, its "sole" slot, which names that value for as long as nothing else holds it. An update that finds its
// operand there changes it, and one that does not makes a version.
//
// A use that may keep the value empties the sole slot. The last use of a register passes the slot's content on instead:
// to the result of an update, a `move` or a `check`, to a parameter, and back with a `return`. It also goes into the
// first part of a tuple and out again, as in `let (heap, least) = take(heap);`. Only a register that nothing can read a
// part of unnoticed may carry it in that way.
//
// Each function is looked at by itself, since its bytecode is shared between programs.
import { type Liveness, livenessOf } from '../analysis/liveness.js';
import type { Slots } from '../analysis/slots.js';
import { onlyReads } from '../analysis/updates.js';
import { type Assignment, type BirFunction, forEachInstruction, type Instruction } from '../bir/program.js';
import { isTranslatable } from '../jit/bounds.js';
import { Kind } from '../values/kinds.js';

const UPDATES = ['push', 'set', 'pop'];

export function isInPlace(instruction: Instruction): boolean {
  return instruction.op === 'operate' && UPDATES.includes(instruction.operation.name);
}

/** Whether its result is its first operand, or has that as its first part, or the reverse. */
function carriesFirst(instruction: Assignment): boolean {
  const { op } = instruction;
  if (op === 'record') return instruction.shape.kind === Kind.tuple;
  return op === 'move' || op === 'check' || (op === 'part' && instruction.index === 0);
}

function isCall({ op }: Instruction): boolean {
  return op === 'call' || op === 'apply';
}

export class Holders {
  /** Those that get a sole slot. Any choice is correct; this one leaves out most that never hold an array or map. */
  readonly registers = new Set<number>();
  private readonly assignments: Assignment[] = [];
  private liveness: Liveness | undefined;
  /** Registers that an operation reads from without emptying the sole slot. */
  private readonly inspected = new Set<number>();
  /** Each `part … 0` of a tuple that is made just before it, and of which only other parts are read otherwise. */
  private readonly unpackings = new Set<Instruction>();

  constructor(
    private readonly fn: BirFunction,
    slots: Slots,
  ) {
    const otherParts = new Map<unknown, number>();
    const candidates: Assignment[] = [];
    let previous: Instruction | undefined;
    forEachInstruction(fn.body, (instruction) => {
      const [first] = instruction.args;
      if ('target' in instruction) {
        if (isInPlace(instruction) || isCall(instruction) || carriesFirst(instruction))
          this.assignments.push(instruction);
        if (typeof first === 'number' && onlyReads(instruction, 0)) this.inspected.add(first);
        if (instruction.op === 'part') {
          if (instruction.index > 0) otherParts.set(first, (otherParts.get(first) ?? 0) + 1);
          else if (previous && 'target' in previous && previous.target === first) candidates.push(instruction);
        }
      }
      previous = instruction;
    });
    for (const part of candidates) {
      const tuple = part.args[0] as number;
      const isOnlyUnpacked = slots.reads[tuple] === (otherParts.get(tuple) ?? 0) + 1;
      if (isOnlyUnpacked && slots.writes[tuple] === 1 && !slots.unbound.has(tuple)) this.unpackings.add(part);
    }
    this.choose();
  }

  /** Whether the sole slot of the register may name the first part of its value. */
  mayCarryPart(register: number): boolean {
    return !this.inspected.has(register);
  }

  /** The position of the operand whose sole slot the instruction takes over, or -1. */
  passedOperand(instruction: Instruction): number {
    const { args } = instruction;
    const isHeld = (at: number): boolean => this.registers.has(args[at] as number);
    if (instruction.op === 'return') return isHeld(0) && !this.fn.outermost ? 0 : -1;
    if (!('target' in instruction)) return -1;
    const isLastUse = (at: number): boolean =>
      isHeld(at) &&
      args.indexOf(args[at]) === args.lastIndexOf(args[at]) &&
      this.endsAt(instruction, args[at] as number);
    if (isCall(instruction)) return args.findIndex((_, at) => (at > 0 || instruction.op === 'call') && isLastUse(at));
    if (!this.registers.has(instruction.target)) return -1;
    if (instruction.op === 'part') return isHeld(0) && this.unpackings.has(instruction) ? 0 : -1;
    return (isInPlace(instruction) || carriesFirst(instruction)) && isLastUse(0) ? 0 : -1;
  }

  /** An update changes nothing if it faults, but a call may have by then. */
  private endsAt(instruction: Assignment, register: number): boolean {
    if (instruction.target === register && !isCall(instruction)) return true;
    if (!isTranslatable(this.fn)) return false;
    const liveness = (this.liveness ??= livenessOf(this.fn, this.registers));
    return !liveness.survives(instruction, register) && !liveness.survivesFault(instruction, register);
  }

  /** Starts from updates and from calls that give an argument back, and follows their values both ways. */
  private choose(): void {
    const { assignments, registers } = this;
    const add = (operand: unknown): unknown => typeof operand === 'number' && registers.add(operand);
    const calls = new Map<unknown, Assignment>();
    for (const each of assignments) {
      const call = isCall(each) ? each : carriesFirst(each) ? calls.get(each.args[0]) : undefined;
      if (call !== undefined) calls.set(each.target, call);
      if (isInPlace(each)) add(each.args[0]);
      if (isInPlace(each) || call?.args.includes(each.target)) add(each.target);
    }
    if (registers.size === 0) return;
    for (const each of assignments.toReversed()) {
      if (carriesFirst(each) && registers.has(each.target)) add(each.args[0]);
    }
    for (const each of assignments) {
      const sources = isCall(each) ? each.args : each.args.slice(0, 1);
      if (sources.some((operand) => registers.has(operand as number))) add(each.target);
    }
  }
}
