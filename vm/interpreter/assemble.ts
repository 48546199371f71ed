// Turns a BIR function into bytecode.
import { type Slots, slotsOf } from '../analysis/slots.js';
import {
  type Assignment,
  type BirFunction,
  type Construct,
  type Instruction,
  type Operand,
  type Visitor,
  walk,
} from '../bir/program.js';
import { UNIT } from '../values/record.js';
import type { Value } from '../values/value.js';
import { type CallSite, type FieldSite, type Handler, Op, type Routine } from './bytecode.js';

/** Operations whose common case the interpreter handles in line. */
const OPCODES: Readonly<Record<string, Op | undefined>> = {
  add: Op.Add,
  sub: Op.Sub,
  mul: Op.Mul,
  div: Op.Div,
  mod: Op.Mod,
  bit_and: Op.BitAnd,
  eq: Op.Equal,
  ne: Op.NotEqual,
  index: Op.Index,
  len: Op.Length,
  push: Op.Push,
  set: Op.Set,
};

const BRANCHES: Readonly<Record<string, Op | undefined>> = {
  eq: Op.UnlessEqual,
  ne: Op.UnlessNotEqual,
  lt: Op.UnlessLess,
  le: Op.UnlessAtMost,
  gt: Op.UnlessGreater,
  ge: Op.UnlessAtLeast,
};

const LOOP_STATE_SLOTS = 3;

/** A construct that is being assembled. `exits` and `rounds` are places that wait for an address. */
interface Pending {
  readonly exits: number[];
  readonly rounds: number[];
  start: number;
  state: number;
}

const routines = new WeakMap<BirFunction, Routine>();

export function routineOf(fn: BirFunction): Routine {
  let routine = routines.get(fn);
  if (routine === undefined) routines.set(fn, (routine = new Assembler(fn).assemble()));
  return routine;
}

class Assembler implements Visitor {
  private readonly code: number[] = [];
  private readonly lines: number[] = [];
  private readonly references: unknown[] = [];
  private readonly handlers: Handler[] = [];
  private readonly literals = new Map<Value, number>();
  private readonly pending = new Map<Construct, Pending>();
  private readonly freeStates: number[] = [];
  private readonly slots: Slots;
  private readonly template: Value[];
  private line = 0;
  /** The value instruction just assembled, and where it starts. */
  private previous: { instruction: Assignment; start: number } | undefined;

  constructor(private readonly fn: BirFunction) {
    this.slots = slotsOf(fn);
    this.template = Array.from({ length: this.slots.count }, () => UNIT);
  }

  assemble(): Routine {
    const { fn, template, references, handlers } = this;
    walk(fn.body, this);
    this.emit(Op.Return, this.slot({ value: UNIT }));
    const cleared = [...this.slots.unbound].map((register) => this.slot(register));
    return {
      fn,
      code: Int32Array.from(this.code),
      lines: Int32Array.from(this.lines),
      template,
      cleared,
      references,
      handlers,
      free: null,
    };
  }

  enter(instruction: Instruction): void {
    const start = this.code.length;
    this.line = instruction.line;
    if ('target' in instruction) this.compute(instruction);
    else if ('body' in instruction) this.begin(instruction);
    else if ('construct' in instruction) {
      const { exits, rounds } = this.pendingOf(instruction.construct);
      (instruction.op === 'exit' ? exits : rounds).push(this.emit(Op.Jump, 0));
    } else {
      const slot = this.slot(instruction.args[0]);
      if (this.fn.outermost && (instruction.op === 'output' || instruction.op === 'return')) this.emit(Op.Finish, slot);
      else if (instruction.op === 'return') this.emit(Op.Return, slot);
      else this.emit(Op.Signal, slot, this.refer(instruction.op));
    }
    this.previous = 'target' in instruction ? { instruction, start } : undefined;
  }

  turn(construct: Construct): void {
    const { exits, rounds, start } = this.pendingOf(construct);
    const to = this.code.length;
    if (construct.op !== 'if' || construct.otherwise.length > 0) exits.push(this.emit(Op.Jump, 0));
    if (construct.op === 'try')
      this.handlers.push({ from: start, to, slot: this.slot(construct.message), start: this.code.length });
    this.land(rounds);
  }

  leave(construct: Construct): void {
    const { exits, rounds, start, state } = this.pendingOf(construct);
    this.line = construct.line;
    this.land(rounds);
    if (construct.op === 'while') this.emit(Op.WhileRound, construct.steps, start);
    if (construct.op === 'loop' || construct.op === 'for') {
      this.emit(
        construct.op === 'loop' ? Op.LoopRound : Op.ForRound,
        state,
        this.slot(construct.counter),
        construct.steps,
        start,
      );
      this.freeStates.push(state);
    }
    this.land(exits);
  }

  /** The jump that it emits waits in `rounds`: for a loop's test, which is at its end, or for an `else`. */
  private begin(construct: Construct): void {
    const pending: Pending = { exits: [], rounds: [], start: 0, state: 0 };
    if (construct.op === 'if') pending.rounds.push(this.branch(construct.args[0]));
    if (construct.op === 'while') pending.rounds.push(this.emit(Op.Jump, 0));
    if (construct.op === 'loop' || construct.op === 'for') {
      pending.state = this.freeStates.pop() ?? this.template.push(0, 0, 0) - LOOP_STATE_SLOTS;
      pending.rounds.push(
        this.emit(construct.op === 'loop' ? Op.LoopStart : Op.ForStart, pending.state, this.slot(construct.args[0]), 0),
      );
    }
    pending.start = this.code.length;
    this.pending.set(construct, pending);
  }

  private branch(test: Operand): number {
    const { previous } = this;
    const comparison = previous?.instruction;
    const fused =
      comparison?.op === 'operate' && comparison.target === test && this.slots.reads[test] === 1
        ? BRANCHES[comparison.operation.name]
        : undefined;
    if (previous === undefined || fused === undefined) return this.emit(Op.Unless, this.slot(test), 0);
    this.code.length = this.lines.length = previous.start;
    this.line = previous.instruction.line;
    return this.emit(fused, ...previous.instruction.args.map((operand) => this.slot(operand)), 0);
  }

  private compute(instruction: Assignment): number {
    const target = this.slot(instruction.target);
    const args = instruction.args.map((operand) => this.slot(operand));
    switch (instruction.op) {
      case 'move':
        return this.emit(Op.Move, target, args[0]);
      case 'operate': {
        const { name, run } = instruction.operation;
        const opcode = OPCODES[name];
        if (opcode !== undefined) return this.emit(opcode, target, ...args);
        return this.emit(Op.Operate, target, args[0] ?? -1, args[1] ?? -1, args[2] ?? -1, this.refer(run));
      }
      case 'array':
      case 'map':
        return this.emitList([instruction.op === 'array' ? Op.Array : Op.Map, target], args);
      case 'record':
        return this.emitList([Op.Record, target, this.refer(instruction.shape)], args);
      case 'is':
        return this.emit(Op.Is, target, args[0], this.refer(instruction.shape));
      case 'field':
        return this.emit(
          Op.Field,
          target,
          args[0],
          this.refer({ name: instruction.name, shape: null, index: 0 } satisfies FieldSite),
        );
      case 'part':
        return this.emit(Op.Part, target, args[0], instruction.index);
      case 'check':
        return this.emit(Op.Check, target, args[0], this.refer({ type: instruction.type, what: instruction.what }));
      case 'apply':
        return this.emitList([Op.Apply, target, args[0]], args.slice(1));
      case 'call':
      case 'once': {
        const site = this.refer({ fn: instruction.callee, routine: null } satisfies CallSite);
        if (instruction.op === 'call') return this.emitList([Op.Call, target, site], args);
        const skip = this.emit(Op.Once, target, site, 0);
        this.emitList([Op.Call, target, site], []);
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
    this.previous = undefined;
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
