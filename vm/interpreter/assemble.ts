// Turns a BIR function into bytecode.
import { type Slots, slotsOf } from '../analysis/slots.js';
import { givesFresh, onlyReads } from '../analysis/updates.js';
import {
  type Assignment,
  type BirFunction,
  type Construct,
  type Ending,
  type Instruction,
  type Loop,
  type Operand,
  type Visitor,
  walk,
} from '../bir/program.js';
import { nativeNameOf } from '../natives/recognise.js';
import { NATIVES } from '../natives/table.js';
import { UNIT } from '../values/record.js';
import type { Value } from '../values/value.js';
import { CheckSite, FieldSite, type Handler, type LoopLayout, LoopSite, Op, type Routine } from './bytecode.js';
import { Holders, isInPlace } from './holders.js';
import { ON_INTEGERS } from './integers.js';
import { unstarted } from './nodes.js';
import { type JumpSite, threadJumps } from './thread-jumps.js';

/** Operations whose common case the interpreter handles in line. */
const OPCODES: Readonly<Record<string, Op | undefined>> = {
  add: Op.Add,
  sub: Op.Sub,
  mul: Op.Mul,
  div: Op.Div,
  mod: Op.Mod,
  bit_and: Op.BitAnd,
  index: Op.Index,
  len: Op.Length,
  push: Op.Push,
  set: Op.Set,
  pop: Op.Pop,
  not: Op.Not,
  eq: Op.Equal,
  ne: Op.NotEqual,
  lt: Op.Less,
  le: Op.AtMost,
  gt: Op.Greater,
  ge: Op.AtLeast,
};

const LOOP_STATE_SLOTS = 3;

/** A construct that is being assembled. `exits` and `rounds` are places that wait for an address. */
interface Pending {
  readonly exits: number[];
  readonly rounds: number[];
  start: number;
  state: number;
}

export function assemble(fn: BirFunction): Routine {
  return new Assembler(fn).assemble();
}

/** Few loops get hot, so their layout is not kept, but found by assembling their function again. */
export function layoutOf(fn: BirFunction, { end }: LoopSite): LoopLayout {
  const loops: LoopLayout[] = [];
  new Assembler(fn, { loops, places: new Map() }).assemble();
  return loops.find((layout) => layout.end === end) as LoopLayout;
}

export const isDefined = (value: Value | undefined): boolean => value !== undefined;

class Assembler implements Visitor {
  private readonly code: number[] = [];
  private readonly lines: number[] = [];
  private readonly references: unknown[] = [];
  private readonly handlers: Handler[] = [];
  private openTries = 0;
  private readonly literals = new Map<Value, number>();
  private readonly pending = new Map<Construct, Pending>();
  private readonly freeStates: number[] = [];
  private readonly slots: Slots;
  private readonly template: Value[];
  private line = 0;
  private readonly jumps: JumpSite[] = [];
  private readonly holders: Holders;
  /** By register, its sole slot. */
  private readonly soleHolders = new Map<Operand, number>();
  /** Where the result of the last comparison is named, and the end of that comparison. */
  private compared = { place: 0, end: -1 };

  constructor(
    private readonly fn: BirFunction,
    private readonly notes?: { loops: LoopLayout[]; places: Map<Instruction, number> },
  ) {
    this.slots = slotsOf(fn);
    // Made so that V8 stores every frame as the same kind of array, without holes.
    this.template = [UNIT];
    while (this.template.length < this.slots.count) this.template.push(UNIT);
    this.holders = new Holders(fn, this.slots);
    for (const register of this.holders.registers) this.soleHolders.set(register, this.template.push(UNIT) - 1);
  }

  assemble(): Routine {
    const { fn, template, references, handlers } = this;
    this.tryNative();
    walk(fn.body, this);
    this.emit(Op.Return, this.slot({ value: UNIT }), -1);
    threadJumps(this.code, this.jumps);
    const cleared = [...this.slots.unbound].map((register) => this.slot(register));
    for (const register of this.holders.registers)
      if (register < fn.params + fn.captures || this.slots.unbound.has(register)) cleared.push(this.soleOf(register));
    const soleParameters: number[] = [];
    while (soleParameters.length < fn.params) soleParameters.push(this.soleOf(soleParameters.length));
    const { entry, nodes, free } = unstarted(this.code.length);
    return {
      fn,
      steps: fn.steps,
      code: Int32Array.from(this.code),
      lines: Int32Array.from(this.lines),
      template,
      cleared,
      soleParameters,
      references,
      handlers,
      entry,
      nodes,
      free,
    };
  }

  enter(instruction: Instruction): void {
    this.line = instruction.line;
    this.notes?.places.set(instruction, this.code.length);
    const passed = this.noteEscapes(instruction);
    if ('target' in instruction) this.assign(instruction, passed);
    else if ('body' in instruction) this.begin(instruction);
    else if ('construct' in instruction) {
      const { exits, rounds } = this.pendingOf(instruction.construct);
      (instruction.op === 'exit' ? exits : rounds).push(this.jump());
    } else {
      const slot = this.slot(instruction.args[0]);
      if (this.fn.outermost && (instruction.op === 'output' || instruction.op === 'return')) this.emit(Op.Finish, slot);
      else if (instruction.op === 'return') this.emit(Op.Return, slot, this.soleOf(instruction.args[0]));
      else this.emit(Op.Signal, slot, this.refer(instruction.op satisfies Ending['op']));
    }
  }

  turn(construct: Construct): void {
    const { exits, rounds, start } = this.pendingOf(construct);
    const to = this.code.length;
    if (construct.op !== 'if' || construct.otherwise.length > 0) exits.push(this.jump());
    if (construct.op === 'try') {
      this.handlers.push({ from: start, to, slot: this.slot(construct.message), start: this.code.length });
      this.openTries--;
    }
    this.land(rounds);
  }

  leave(construct: Construct): void {
    const { exits, rounds, start, state } = this.pendingOf(construct);
    this.line = construct.line;
    this.land(rounds);
    if (construct.op === 'while') this.emit(Op.WhileRound, construct.steps, start, this.siteOf(construct, 0, 4));
    if (construct.op === 'loop' || construct.op === 'for') {
      this.emit(
        construct.op === 'loop' ? Op.LoopRound : Op.ForRound,
        state,
        this.slot(construct.counter),
        construct.steps,
        start,
        this.siteOf(construct, state, 6),
      );
      this.freeStates.push(state);
    }
    this.land(exits);
  }

  /** For the instruction of `size` words that is about to be emitted. */
  private siteOf(loop: Loop, state: number, size: number): number {
    const { notes, soleHolders } = this;
    const end = this.code.length + size;
    notes?.loops.push({ loop, state, end, places: notes.places, soleHolders, isInTry: this.openTries > 0 });
    return this.refer(new LoopSite(end));
  }

  /** The jump that it emits waits in `rounds`: for a loop's test, which is at its end, or for an `else`. */
  private begin(construct: Construct): void {
    const pending: Pending = { exits: [], rounds: [], start: 0, state: 0 };
    if (construct.op === 'if') pending.rounds.push(this.branch(construct.args[0]));
    else if (construct.op === 'while') pending.rounds.push(this.jump());
    else if (construct.op === 'loop' || construct.op === 'for') {
      pending.state = this.freeStates.pop() ?? this.template.push(0, 0, 0) - LOOP_STATE_SLOTS;
      pending.rounds.push(
        this.emit(construct.op === 'loop' ? Op.LoopStart : Op.ForStart, pending.state, this.slot(construct.args[0]), 0),
      );
    } else if (construct.op === 'try') this.openTries++;
    else construct.op satisfies 'block';
    pending.start = this.code.length;
    if (construct.op === 'loop' || construct.op === 'for') this.disown(construct.counter);
    this.pending.set(construct, pending);
  }

  private tryNative(): void {
    const name = nativeNameOf(this.fn);
    if (name === undefined) return;
    const [result, isDone] = [this.template.push(UNIT) - 1, this.template.push(UNIT) - 1];
    this.line = this.fn.line;
    this.emit(Op.Operate, result, this.slot(0), this.fn.params > 1 ? this.slot(1) : -1, -1, this.refer(NATIVES[name]));
    this.emit(Op.Operate, isDone, result, -1, -1, this.refer(isDefined));
    const declined = this.fork([Op.Test, isDone], isDone);
    this.emit(Op.Return, result, -1);
    this.land([declined]);
  }

  private soleOf(operand: Operand | undefined): number {
    return this.soleHolders.get(operand ?? -1) ?? -1;
  }

  private disown(operand: Operand): void {
    const sole = this.soleOf(operand);
    if (sole >= 0) this.emit(Op.Move, sole, this.slot({ value: UNIT }));
  }

  /** Empties the sole slot of each operand that the instruction may keep, and gives the position of one that it takes over. */
  private noteEscapes(instruction: Instruction): number {
    if (this.soleHolders.size === 0) return -1;
    const passed = this.holders.passedOperand(instruction);
    const readsOtherPart = instruction.op === 'part' && instruction.index > 0;
    instruction.args.forEach((operand, position) => {
      if (position !== passed && !readsOtherPart && !onlyReads(instruction, position)) this.disown(operand);
    });
    return passed;
  }

  private jump(): number {
    const place = this.emit(Op.Jump, 0);
    this.jumps.push({ place });
    return place;
  }

  /** Emits an instruction with its two ways on, both to the next for now, and gives the place of the second. */
  private fork(words: number[], slot: number): number {
    const next = this.code.length + words.length + 2;
    const place = this.emit(...words, next, next);
    this.jumps.push({ place: place - 1, knows: { slot, holds: true } }, { place, knows: { slot, holds: false } });
    return place;
  }

  private compare(opcode: Op, target: number, a: number, b: number): number {
    const place = this.code.length + 1;
    const last = this.fork([opcode, target, a, b], target);
    this.compared = { place, end: this.code.length };
    return last;
  }

  private branch(test: Operand): number {
    const slot = this.slot(test);
    const { place, end } = this.compared;
    const isOnlyReader = typeof test === 'number' && this.slots.reads[test] === 1;
    if (isOnlyReader && end === this.code.length && this.code[place] === slot) this.code[place] = -1;
    return this.fork([Op.Test, slot], slot);
  }

  /** Every write of a register also sets its sole slot. */
  private assign(instruction: Assignment, passed: number): void {
    const { op, target, args } = instruction;
    const [from, into] = [passed < 0 ? -1 : this.soleOf(args[passed]), this.soleOf(target)];
    this.compute(instruction, passed, from, into);
    if (into < 0 || op === 'call' || op === 'apply' || isInPlace(instruction)) return;
    if (from >= 0) this.emit(Op.Pass, this.holders.mayCarryPart(target) ? -1 : this.slot(target), from, into);
    else if (givesFresh(instruction)) this.emit(Op.Move, into, this.slot(target));
    else this.disown(target);
  }

  private compute(instruction: Assignment, passed: number, from: number, into: number): number {
    const carries = into >= 0 && this.holders.mayCarryPart(instruction.target) ? 1 : 0;
    const target = this.slot(instruction.target);
    const args = instruction.args.map((operand) => this.slot(operand));
    switch (instruction.op) {
      case 'move':
        return this.emit(Op.Move, target, args[0]);
      case 'operate': {
        const { name, run, traits } = instruction.operation;
        const opcode = OPCODES[name];
        if (opcode === Op.Push || opcode === Op.Set) return this.emit(opcode, target, ...args, from, into);
        if (opcode === Op.Pop) {
          this.emit(opcode, target, args[0], from, into);
          return into < 0 || carries ? 0 : this.emit(Op.Pass, target, into, into);
        }
        if (ON_INTEGERS.includes(name))
          return this.emit(Op.OnIntegers, target, ...args, ON_INTEGERS.indexOf(name), this.refer(run));
        if (opcode !== undefined)
          return opcode >= Op.Equal
            ? this.compare(opcode, target, args[0], args[1] ?? -1)
            : this.emit(opcode, target, ...args);
        const operands = [target, args[0] ?? -1, args[1] ?? -1, args[2] ?? -1];
        return traits.waits
          ? this.emit(Op.Wait, ...operands, this.refer(instruction.operation), args[3] ?? -1, args[4] ?? -1)
          : this.emit(Op.Operate, ...operands, this.refer(run));
      }
      case 'array':
      case 'map':
        return this.emitList([instruction.op === 'array' ? Op.Array : Op.Map, target], args);
      case 'record':
        if (args.length === 0) return this.emit(Op.Move, target, this.slot({ value: { shape: instruction.shape } }));
        return this.emitList([Op.Record, target, this.refer(instruction.shape)], args);
      case 'is':
        return this.compare(Op.Is, target, args[0], this.refer(instruction.shape));
      case 'field':
        return this.emit(Op.Field, target, args[0], this.refer(new FieldSite(instruction.name)));
      case 'part':
        return this.emit(Op.Part, target, args[0], instruction.index);
      case 'check':
        return this.emit(Op.Check, target, args[0], this.refer(new CheckSite(instruction.type, instruction.what)));
      case 'apply':
        return this.emitList([Op.Apply, target, args[0], passed - 1, carries, from, into], args.slice(1));
      case 'call':
      case 'once': {
        const site = this.refer(instruction.callee.shape);
        if (instruction.op === 'call') return this.emitList([Op.Call, target, site, passed, carries, from, into], args);
        const skip = this.emit(Op.Once, target, site, 0);
        this.emitList([Op.Call, target, site, -1, 0, -1, -1], []);
        this.emit(Op.Keep, target, site);
        return (this.code[skip] = this.code.length);
      }
    }
  }

  /** Gives the place of the last word. */
  private emit(...words: number[]): number {
    return this.emitAll(words);
  }

  private emitList(head: number[], slots: number[]): number {
    return this.emitAll(head.concat(slots.length, slots));
  }

  private emitAll(words: number[]): number {
    for (const word of words) {
      this.code.push(word);
      this.lines.push(this.line);
    }
    return this.code.length - 1;
  }

  /** Points the waiting jumps here. */
  private land(places: number[]): void {
    for (const place of places.splice(0)) this.code[place] = this.code.length;
  }

  private pendingOf(construct: Construct): Pending {
    return this.pending.get(construct) as Pending;
  }

  private refer(reference: unknown): number {
    return this.references.push(reference) - 1;
  }

  private slot(operand: Operand): number {
    if (typeof operand === 'number') return this.slots.slotOf[operand];
    let slot = this.literals.get(operand.value);
    if (slot === undefined) this.literals.set(operand.value, (slot = this.template.push(operand.value) - 1));
    return slot;
  }
}
