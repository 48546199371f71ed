// Lets the loader skip the body of a function that it has read before. An outline is what starting a run needs to know
// of a function; its instructions are read from the text when something first asks for them. An outline is taken on
// trust, so it serves only for BIR that this brikc has compiled itself.
import type { Operation } from '../operations/operation.js';
import { operationNamed } from '../operations/table.js';
import { Kind } from '../values/kinds.js';
import { Shape } from '../values/record.js';
import { shownName } from './line-reader.js';
import {
  type BirFunction,
  forEachInstruction,
  type Instruction,
  type Outline,
  type Program,
  type Use,
} from './program.js';

/** By symbol: the functions that it calls, and those that it makes values of. Then the argument counts of its `apply`s. */
export function linksOf(fn: BirFunction): Pick<Outline, 'calls' | 'makes' | 'applies'> {
  if (fn.outline !== undefined) return fn.outline;
  const [calls, makes, applies] = [new Set<string>(), new Set<string>(), new Set<number>()];
  forEachInstruction(fn.body, (instruction) => {
    if ('callee' in instruction) calls.add(instruction.callee.symbol);
    else if (instruction.op === 'apply') applies.add(instruction.args.length - 1);
    else if (instruction.op === 'record' && instruction.shape.fn !== null) makes.add(instruction.shape.fn.symbol);
  });
  return { calls: [...calls], makes: [...makes], applies: [...applies] };
}

/** Whether any of its `uses` is of such an operation. */
export function usesAny(fn: BirFunction, isWanted: (operation: Operation) => boolean): boolean {
  return (
    fn.outline?.operations.some((name) => isWanted(operationNamed(name))) ??
    fn.uses.some(({ operation }) => isWanted(operation))
  );
}

export function waitsItself(fn: BirFunction): boolean {
  return fn.outline?.waits ?? fn.uses.some(({ operation }) => operation.traits.waits === true);
}

/** Undefined for a function whose meaning depends on the rest of the program, as that of an `output` does. */
export function outlineOf(fn: BirFunction, native: string | undefined): Outline | undefined {
  let hasOutput = false;
  forEachInstruction(fn.body, ({ op }) => (hasOutput ||= op === 'output' || op === 'status'));
  if (hasOutput || fn === fn.program.circuit?.fn) return undefined;
  const { symbol, file, line, params, captures, steps, nesting, size } = fn;
  const operations = [...new Set(fn.uses.map(({ operation }) => operation.name))];
  const { calls, makes, applies } = linksOf(fn);
  const links = { calls, makes, applies, operations, waits: waitsItself(fn) };
  return { symbol, file, line, params, captures, steps, nesting, size, ...links, native };
}

/** What an outlined function needs from its loader. */
export interface Rereader {
  functionNamed(symbol: string): BirFunction;
  /** Reads `text` into a function of its own, which is not one of the program's. */
  reread(text: string): BirFunction;
}

export class OutlinedFunction implements BirFunction {
  readonly symbol: string;
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly params: number;
  readonly captures: number;
  readonly steps: number;
  readonly nesting: number;
  readonly size: number;
  readonly shape: Shape;
  readonly outermost = false;
  private whole: BirFunction | undefined;
  private referred: Set<BirFunction> | undefined;

  constructor(
    readonly index: number,
    readonly outline: Outline,
    private readonly text: () => string,
    readonly program: Program,
    private readonly loader: Rereader,
  ) {
    this.symbol = outline.symbol;
    this.name = shownName(outline.symbol);
    this.file = outline.file;
    this.line = outline.line;
    this.params = outline.params;
    this.captures = outline.captures;
    this.steps = outline.steps;
    this.nesting = outline.nesting;
    this.size = outline.size;
    this.shape = new Shape(Kind.function, this.name, outline.captures);
  }

  get body(): Instruction[] {
    return this.read().body;
  }

  get registers(): string[] {
    return this.read().registers;
  }

  get uses(): Use[] {
    return this.read().uses;
  }

  get references(): Set<BirFunction> {
    const { outline, loader } = this;
    return (this.referred ??= new Set(
      [...outline.calls, ...outline.makes].map((symbol) => loader.functionNamed(symbol)),
    ));
  }

  private read(): BirFunction {
    return (this.whole ??= this.loader.reread(this.text()));
  }
}
