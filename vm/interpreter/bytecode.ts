import type { BirFunction, Instruction, Loop, Operand } from '../bir/program.js';
import type { Type } from '../values/type.js';
import type { Value } from '../values/value.js';
import type { Node } from './nodes.js';

/**
 * An opcode is followed by its operands. `r` is the slot of the result; `a`, `b`, `c` are slots to read; `k` indexes
 * the function's `references`; `n…` is a count and that many slots; `to` is a place in the code. `from` and
 * `into` are sole slots (holders.ts) or -1: that of the operand that is used for the last time, and that of the result.
 */
export enum Op {
  /** r a */
  Move,
  /** r a b, down to `Index` */
  Add,
  Sub,
  Mul,
  Div,
  Mod,
  BitAnd,
  Index,
  /** r a */
  Length,
  /** r a b from into */
  Push,
  /** r a b c from into */
  Set,
  /** r a b c k, with -1 for an operand that is not given */
  Operate,
  /** r n… */
  Array,
  Map,
  /** r k n… */
  Record,
  /** r a k, down to `Check` */
  Field,
  Part,
  Check,
  /**
   * r k parameter carries from into n…; for `Apply`, k is the slot of the function. `from` goes with that parameter, and
   * `carries` is 1 if `into` may name the first part of the result.
   */
  Call,
  Apply,
  /** r k to: jumps if the constant is known. A `Call` and a `Keep` follow. */
  Once,
  /** r k */
  Keep,
  /** to */
  Jump,
  /** a yes no: goes on at one of two places */
  Test,
  /** r a b yes no, down to `Not`: a result and a jump on it. r is -1 if only the jump needs it. For `Is`, b is a k. */
  Equal,
  NotEqual,
  Less,
  AtMost,
  Greater,
  AtLeast,
  Is,
  Not,
  /** state a to: sets up the loop's slots (index, count, sequence) and jumps to its `…Round` */
  LoopStart,
  ForStart,
  /** state r steps to k: starts a round at `to`, if one is left. k is a `LoopSite`. */
  LoopRound,
  ForRound,
  /** steps to k */
  WhileRound,
  /** a from */
  Return,
  /** a: the circuit's own `output` */
  Finish,
  /** r a b c k d e: as `Operate`, for an operation that may wait, which has up to five operands */
  Wait,
  /** a k: any other ending */
  Signal,
  /** r a from into */
  Pop,
  /** a from into: moves what a sole slot names, if that is the value in `a` or `a` is -1 */
  Pass,
  /** r a b which k: see integers.ts */
  OnIntegers,
  /** Not in the code: a node whose words are yet to be read. */
  Decode,
}

export interface Handler {
  readonly from: number;
  readonly to: number;
  /** Where the message goes; the handler's code starts at `start`. */
  readonly slot: number;
  readonly start: number;
}

/** One call in progress. Frames are kept for the next call, with their constants in place. */
export class CallFrame {
  caller: CallFrame | null = null;
  /** The call that this frame is waiting in. */
  call: Node;
  nextFree: CallFrame | null = null;
  /** The line of a fault in a loop that generated code ran for this frame, or else 0. */
  faultLine = 0;

  constructor(
    readonly routine: Routine,
    public slots: Value[],
  ) {
    this.call = routine.entry;
  }
}

/** A function, assembled. */
export interface Routine {
  readonly fn: BirFunction;
  readonly steps: number;
  readonly code: Int32Array;
  /** The source line of each place in the code. */
  readonly lines: Int32Array;
  /** A new frame. Literals have slots of their own, so an operand is always a slot. */
  readonly template: readonly Value[];
  /** Slots that must be `()` at the start of a call. */
  readonly cleared: readonly number[];
  /** By parameter, its sole slot or -1. */
  readonly soleParameters: readonly number[];
  readonly references: readonly unknown[];
  /** Inner ones first. */
  readonly handlers: readonly Handler[];
  readonly entry: Node;
  /** By place, the instructions that have been reached. */
  readonly nodes: (Node | undefined)[];
  free: CallFrame | null;
}

/**
 * Generated code for the remaining rounds of a loop. It takes its variables from the frame and puts them back, and gives
 * the place at which the interpreter goes on. `depth` is as in jit/bounds.ts.
 */
export type LoopEntry = (frame: CallFrame, depth: number) => number;

/** What a `…Round` refers to. */
export class LoopSite {
  /** Rounds since the program got hot. */
  rounds = 0;
  /** Null if it stays with the interpreter. */
  entry: LoopEntry | null | undefined = undefined;

  /** `end` is the place that follows the loop. */
  constructor(readonly end: number) {}
}

/** What the JIT needs to take over a loop. */
export interface LoopLayout {
  readonly loop: Loop;
  /** The first slot of its index, count and sequence. */
  readonly state: number;
  /** The place that follows it. */
  readonly end: number;
  /** The place of each instruction of the function. */
  readonly places: ReadonlyMap<Instruction, number>;
  /** By register, its sole slot (holders.ts). */
  readonly soleHolders: ReadonlyMap<Operand, number>;
  /** Whether a `try` of the function is around it. */
  readonly isInTry: boolean;
}

/** Decides when one run moves to generated code. See vm/tier.ts. */
export interface Tier {
  readonly isHot: boolean;
  /** How many rounds of a loop the interpreter still runs after that. */
  readonly coldRounds: number;
  /** Tells it how many steps the run has taken. */
  review(steps: number, isOver?: boolean): void;
  translateLoop(fn: BirFunction, site: LoopSite): LoopEntry | null;
}

/** What `Field` refers to. */
export class FieldSite {
  constructor(readonly name: string) {}
}

/** What `Check` refers to. */
export class CheckSite {
  constructor(
    readonly type: Type,
    readonly what: string,
  ) {}
}
