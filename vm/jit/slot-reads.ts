// Finds where the slots of a function's records are really used, which is later than where they are read. In
// `set(s.items, i, s.items[i] + 1)` the first `s.items` is read first and used last, so it can be updated in place.
import { slotsOf } from '../analysis/slots.js';
import {
  type Assignment,
  type BirFunction,
  bodiesOf,
  forEachInstruction,
  type Instruction,
  writtenBy,
} from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import { REACH } from './idioms.js';

/** A field's name, or a place in a tuple or variant. */
export type SlotKey = string | number;

export function keyRead(instruction: Instruction): SlotKey | undefined {
  return instruction.op === 'field' ? instruction.name : instruction.op === 'part' ? instruction.index : undefined;
}

export interface SlotRead {
  readonly record: number;
  readonly key: SlotKey;
  readonly target: number;
  /** The only instruction that uses the value, if `record` is still the same by then; else the read itself. */
  readonly user: Assignment;
}

export class SlotReads {
  readonly byInstruction = new Map<Instruction, SlotRead>();
  readonly byUser = new Map<Instruction, SlotRead[]>();
  /** The check in `S { ..s }`. Only fields are read from its result, and those reads count as reads from `s`. */
  readonly spreads = new Set<Instruction>();
  private readonly spreadFrom = new Map<number, number>();

  /** Looks only at the registers that `matters` accepts. */
  constructor(
    private readonly fn: BirFunction,
    private readonly matters: (register: number) => boolean,
  ) {
    this.search(fn.body);
    forEachInstruction(fn.body, (instruction) => {
      for (const body of bodiesOf(instruction)) this.search(body);
    });
  }

  private search(body: readonly Instruction[]): void {
    const { reads, writes, unbound } = slotsOf(this.fn);
    body.forEach((instruction, at) => {
      const [source] = instruction.args;
      const key = keyRead(instruction);
      const mayBeSpread = instruction.op === 'check' && instruction.type.kind === Kind.struct;
      if (!('target' in instruction) || (key === undefined && !mayBeSpread)) return;
      if (typeof source !== 'number' || !this.matters(source)) return;
      const { target } = instruction;
      const record = this.spreadFrom.get(source) ?? source;
      const isTemporary = writes[target] === 1 && !unbound.has(target);
      const users = isTemporary ? usersOf(target, record, body.slice(at + 1, at + REACH)) : [];
      if (key === undefined) {
        if (users.length === 0 || users.filter(({ op }) => op === 'field').length !== reads[target]) return;
        this.spreads.add(instruction);
        this.spreadFrom.set(target, record);
        return;
      }
      const user = reads[target] === 1 && users.length === 1 ? users[0] : instruction;
      const read = { record, key, target, user };
      this.byInstruction.set(instruction, read);
      this.byUser.set(user, [...(this.byUser.get(user) ?? []), read]);
    });
  }
}

/** Those of the instructions that read `register`, up to the first that writes `record`. */
function usersOf(register: number, record: number, following: readonly Instruction[]): Assignment[] {
  const users: Assignment[] = [];
  let isWritten = false;
  for (const instruction of following) {
    if ('target' in instruction && instruction.args.includes(register)) users.push(instruction);
    forEachInstruction([instruction], (each) => (isWritten ||= writtenBy(each) === record));
    if (isWritten) break;
  }
  return users;
}
