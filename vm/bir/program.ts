// A loaded, validated BIR program: what both engines, the analyses and the targets walk.
import type { Operation } from '../operations/operation.js';
import type { Shape } from '../values/record.js';
import type { Type } from '../values/type.js';
import type { Value } from '../values/value.js';

/** The latest. The loader reads every earlier one too. */
export const BIR_VERSION = 2;

export interface Literal {
  readonly value: Value;
}

/** A register's index, or a literal. */
export type Operand = number | Literal;

/** What a value instruction does with its operands. */
export type Computation =
  | { readonly op: 'move' | 'array' | 'map' | 'apply' }
  | { readonly op: 'operate'; readonly operation: Operation }
  /** `tuple`, `struct`, `variant` and `closure`. */
  | { readonly op: 'record'; readonly shape: Shape }
  /** `is_tuple` and `is_variant`. */
  | { readonly op: 'is'; readonly shape: Shape }
  | { readonly op: 'field'; readonly name: string }
  | { readonly op: 'part'; readonly index: number }
  | { readonly op: 'check'; readonly type: Type; readonly what: string }
  | { readonly op: 'call' | 'once'; readonly callee: BirFunction };

interface Common {
  readonly line: number;
  /** Every operand that the instruction itself reads. */
  readonly args: readonly Operand[];
}

export type Assignment = Common & Computation & { readonly target: number };

interface Nested extends Common {
  readonly body: Instruction[];
}

/** `steps` is what one round costs. `counter` gets the index or the element. */
export type Loop = Nested & { steps: number } & (
    { readonly op: 'loop' | 'for'; readonly counter: number } | { readonly op: 'while' }
  );

export type Construct =
  | Loop
  | (Nested & { readonly op: 'block' })
  | (Nested & { readonly op: 'if'; readonly otherwise: Instruction[] })
  | (Nested & { readonly op: 'try'; readonly handler: Instruction[]; message: number });

export type Jump = Common & { readonly op: 'exit' | 'next'; readonly construct: Construct };

/** Leaves the function, with one operand. `halt` is MC_29; `status` is an `output` that sets the exit status. */
export type Ending = Common & { op: 'return' | 'output' | 'status' | 'halt' | 'throw' | 'fail' | 'unmatched' };

export type Instruction = Assignment | Construct | Jump | Ending;

/** An operation where it stands in the text, the monomers that the loader turns into control flow included. */
export interface Use {
  readonly operation: Operation;
  readonly args: readonly Operand[];
  readonly line: number;
}

export interface BirFunction {
  /** Its place in `Program.functions`. */
  readonly index: number;
  /** Unique in the program, as in `area#2`. */
  readonly symbol: string;
  /** As shown to the user, as in `area`. */
  readonly name: string;
  readonly file: string;
  readonly line: number;
  /** The parameters are the first registers, and the captures the next. */
  readonly params: number;
  readonly captures: number;
  readonly registers: string[];
  readonly body: Instruction[];
  /** What a call costs. */
  steps: number;
  /** How deep its constructs nest, and how many instructions it has. */
  nesting: number;
  size: number;
  /** The shape of its function values. */
  readonly shape: Shape;
  readonly uses: Use[];
  /** The functions that it calls or makes values of. */
  readonly references: Set<BirFunction>;
  readonly program: Program;
  /** Whether it is the circuit and nothing calls it, so that its `output` is a plain return. */
  outermost: boolean;
  /** If it has one, asking for its `body`, `registers` or `uses` reads them from the text. See outline.ts. */
  readonly outline?: Outline;
}

/** What is known of a function without its instructions, as plain data. Functions and operations are there by name. */
export interface Outline extends Pick<
  BirFunction,
  'symbol' | 'file' | 'line' | 'params' | 'captures' | 'steps' | 'nesting' | 'size'
> {
  readonly calls: readonly string[];
  /** The functions that it makes values of. */
  readonly makes: readonly string[];
  /** The numbers of arguments that it applies function values to. */
  readonly applies: readonly number[];
  readonly operations: readonly string[];
  /** Whether one of those may wait. */
  readonly waits: boolean;
  /** The native that stands for it, if any. */
  readonly native: string | undefined;
  /** In one that is stored: the text of its blueprint (interpreter/blueprint.ts). */
  readonly bytecode?: string;
}

export interface Input {
  readonly name: string;
  readonly type: Type;
}

export interface Circuit {
  readonly fn: BirFunction;
  readonly inputs: readonly Input[];
}

/** A function that the host supplies, and that `call_host` calls by this name. */
export interface Extern {
  readonly name: string;
  readonly params: readonly Input[];
  readonly result: Type;
}

export interface Program {
  readonly externs: Extern[];
  readonly functions: BirFunction[];
  readonly bySymbol: Map<string, BirFunction>;
  /** Structs and variants by their BIR name. */
  readonly shapes: Map<string, Shape>;
  readonly exports: Map<string, BirFunction>;
  circuit: Circuit | undefined;
  /** How the JIT has translated it. An open translation serves every use. */
  translation: 'none' | 'closed' | 'open';
  /** Whether it may meet values that other programs made. */
  readonly exchangesValues: boolean;
}

/** The instruction lists inside an instruction. */
export function bodiesOf(instruction: Instruction): Instruction[][] {
  if (instruction.op === 'if') return [instruction.body, instruction.otherwise];
  if (instruction.op === 'try') return [instruction.body, instruction.handler];
  return 'body' in instruction ? [instruction.body] : [];
}

export interface Visitor {
  /** Every instruction; a construct comes before what is in it. */
  enter(instruction: Instruction): void;
  /** At the `else` of every `if`, written or not, and at a `catch`. */
  turn?(construct: Construct): void;
  leave?(construct: Construct): void;
}

/** Goes through instructions in text order, without recursion, since they nest deeper than a stack can be trusted. */
export function walk(body: readonly Instruction[], visitor: Visitor): void {
  const outer: { list: readonly Instruction[]; next: number; construct: Construct }[] = [];
  let list = body;
  let next = 0;
  for (;;) {
    if (next < list.length) {
      const instruction = list[next++];
      visitor.enter(instruction);
      if (!('body' in instruction)) continue;
      outer.push({ list, next, construct: instruction });
      list = instruction.body;
      next = 0;
      continue;
    }
    const level = outer.at(-1);
    if (level === undefined) return;
    const { construct } = level;
    const second = construct.op === 'if' ? construct.otherwise : construct.op === 'try' ? construct.handler : undefined;
    if (second !== undefined && list !== second) {
      visitor.turn?.(construct);
      list = second;
      next = 0;
      continue;
    }
    visitor.leave?.(construct);
    ({ list, next } = level);
    outer.pop();
  }
}

export function forEachInstruction(body: readonly Instruction[], enter: (instruction: Instruction) => void): void {
  walk(body, { enter });
}

export function isLoop(instruction: Instruction): instruction is Loop {
  return instruction.op === 'loop' || instruction.op === 'for' || instruction.op === 'while';
}

/** The register that an instruction writes, if any. */
export function writtenBy(instruction: Instruction): number | undefined {
  if ('target' in instruction) return instruction.target;
  if ('counter' in instruction) return instruction.counter;
  return instruction.op === 'try' ? instruction.message : undefined;
}

/** The functions that turning outside data into a value of this shape may call. */
export function adaptersOf({ validator, defaults }: Shape): BirFunction[] {
  return [validator, ...defaults].filter((fn) => fn !== null);
}
