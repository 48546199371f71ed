// A loaded program as bytes, for another process of this same build. An action reaches few of a policy's functions. So
// the bytes are one line of JSON with what every run needs, and then the long texts, which stay bytes until one is
// asked for: the BIR, each function's bytecode, and the sources.
import { outlinesOf, partsOf } from '../../vm/bir/compiled.js';
import { loadParts } from '../../vm/bir/load.js';
import type { Outline, Program } from '../../vm/bir/program.js';
import type { SourceText } from '../replay/identity.js';

export interface Compiled {
  readonly program: Program;
  readonly bir: string;
  readonly sources: readonly SourceText[];
}

/** The bytes of one of the long texts. */
type Range = readonly [start: number, end: number];

/** The fields of an outline, without their names. */
type Row = readonly [
  ...[symbol: string, file: string, line: number, params: number, captures: number],
  ...[steps: number, nesting: number, size: number],
  ...[calls: readonly string[], makes: readonly string[], applies: readonly number[], operations: readonly string[]],
  ...[waits: boolean, native: string | null, bytecode: Range],
];

interface Index {
  readonly bir: Range;
  readonly sources: Range;
  /** Those of the BIR: the declarations, and then each function. */
  readonly parts: readonly Range[];
  readonly rows: readonly (Row | null)[];
}

function rowOf(outline: Outline, bytecode: Range): Row {
  const { symbol, file, line, params, captures, steps, nesting, size, calls, makes, applies, operations } = outline;
  const native = outline.native ?? null;
  return [
    symbol,
    file,
    line,
    params,
    captures,
    steps,
    nesting,
    size,
    calls,
    makes,
    applies,
    operations,
    outline.waits,
    native,
    bytecode,
  ];
}

class PackedOutline implements Outline {
  constructor(
    private readonly textIn: (range: Range) => string,
    readonly symbol: string,
    readonly file: string,
    readonly line: number,
    readonly params: number,
    readonly captures: number,
    readonly steps: number,
    readonly nesting: number,
    readonly size: number,
    readonly calls: readonly string[],
    readonly makes: readonly string[],
    readonly applies: readonly number[],
    readonly operations: readonly string[],
    readonly waits: boolean,
    private readonly nativeOrNull: string | null,
    private readonly range: Range,
  ) {}

  get native(): string | undefined {
    return this.nativeOrNull ?? undefined;
  }

  get bytecode(): string {
    return this.textIn(this.range);
  }
}

export function packProgram({ program, bir, sources }: Compiled): Buffer {
  const texts: string[] = [];
  let length = 0;
  const add = (text: string): Range => (texts.push(text), [length, (length += Buffer.byteLength(text))]);
  const separator = '\n\n';
  let next = 0;
  const index: Index = {
    bir: add(bir),
    sources: add(JSON.stringify(sources.map(({ id, text }) => ({ id, text })))),
    parts: partsOf(bir).map((part) => [next, (next += Buffer.byteLength(part) + separator.length) - separator.length]),
    rows: outlinesOf(program).map((outline) => outline && rowOf(outline, add(outline.bytecode))),
  };
  return Buffer.from(`${JSON.stringify(index)}\n${texts.join('')}`);
}

export function unpackProgram(bytes: Buffer): Compiled {
  const start = bytes.indexOf('\n') + 1;
  const { bir, sources, parts, rows } = JSON.parse(bytes.toString('utf8', 0, start)) as Index;
  const textIn = (range: Range): string => bytes.toString('utf8', start + range[0], start + range[1]);
  const outlines = rows.map((row) => row && new PackedOutline(textIn, ...row));
  return {
    program: loadParts((at) => textIn(parts[at]), outlines),
    get bir() {
      return textIn(bir);
    },
    get sources() {
      return JSON.parse(textIn(sources)) as SourceText[];
    },
  };
}
