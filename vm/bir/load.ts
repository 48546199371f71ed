// Turns BIR text, which is not trusted, into a program that every engine can run without further checks.
import { writesOutput } from '../analysis/reach.js';
import { MAX_PROGRAM_BYTES } from '../limits.js';
import { Kind } from '../values/kinds.js';
import { Shape } from '../values/record.js';
import { BodyReader, type Names } from './body-reader.js';
import { readNamedTypes, readShape, readShapeSymbol, readType } from './declarations.js';
import { BirError, LineReader, NAME, shownName } from './line-reader.js';
import { OutlinedFunction, type Rereader } from './outline.js';
import { BIR_VERSION, type BirFunction, forEachInstruction, type Outline, type Program } from './program.js';

export { BirError };

/** Structs and variants by the text of their declaration. Programs loaded with the same one can exchange values. */
export type ShapeRegistry = Map<string, Shape>;

const DEFINITION = /^[ \t]*(?:fn|struct)\b/;

/** Throws `BirError`. */
export function loadBir(text: string, registry?: ShapeRegistry): Program {
  if (text.length > MAX_PROGRAM_BYTES) throw new BirError('the BIR is larger than 16 MiB', 1);
  const lines = text.replace(/^\uFEFF/, '').split(text.includes('\r') ? /\r\n?|\n/ : '\n');
  const version = readVersion(new LineReader(lines[0], 1));
  while (lines.at(-1)?.trim() === '') lines.pop();
  if (!/^\s*end\s+bir\s*$/.test(lines[lines.length - 1])) {
    throw new BirError('the last line is not "end bir": the file is cut short or was edited', lines.length);
  }
  return completed(new Loader(lines.slice(0, -1), version, registry).load());
}

/**
 * For compiled.ts. Part 0 holds the declarations, and each further part a function. The text of one with an outline is
 * not even asked for.
 */
export function loadParts(partAt: (at: number) => string, outlines: readonly (Outline | null | undefined)[]): Program {
  const lines = partAt(0).split('\n');
  const outlined = new Map<number, [Outline, () => string]>();
  outlines.forEach((outline, index) => {
    if (outline) outlined.set(lines.push('') - 1, [outline, () => partAt(index + 1)]);
    else for (const line of partAt(index + 1).split('\n')) lines.push(line);
  });
  return completed(new Loader(lines, readVersion(new LineReader(lines[0], 1)), undefined, outlined).load());
}

function completed(program: Program): Program {
  markStatuses(program);
  const entry = program.circuit?.fn;
  if (entry !== undefined) entry.outermost = !program.functions.some((fn) => refersTo(fn, entry));
  return program;
}

function refersTo(fn: BirFunction, other: BirFunction): boolean {
  if (fn.outline === undefined) return fn.references.has(other);
  return fn.outline.calls.includes(other.symbol) || fn.outline.makes.includes(other.symbol);
}

function readVersion(line: LineReader): number {
  if (!line.accept('bir')) throw line.error('this is not BIR, which starts with "bir" and a version');
  const version = line.count();
  if (version > BIR_VERSION) {
    throw line.error(
      `this is BIR version ${version}, and this brikc reads up to version ${BIR_VERSION}: upgrade brikc, or compile the source again`,
    );
  }
  if (version < 1) throw line.error(`there is no BIR version ${version}`);
  line.finish();
  return version;
}

function markStatuses({ circuit, functions }: Program): void {
  if (circuit === undefined) return;
  let writes: boolean | undefined;
  for (const fn of functions.filter(({ outline }) => outline === undefined)) {
    forEachInstruction(fn.body, (instruction) => {
      if (instruction.op !== 'output' || typeof instruction.args[0] === 'number') return;
      const { value } = instruction.args[0];
      if (typeof value === 'number' && value >= 0 && value <= 255 && (writes ??= writesOutput(circuit.fn)))
        instruction.op = 'status';
    });
  }
}

class Loader implements Names, Rereader {
  readonly structs = new Set<string>();
  readonly externs = new Set<string>();
  private readonly program: Program;
  private readonly bySymbol = new Map<string, BirFunction>();
  private readonly byLine = new Map<number, BirFunction>();

  constructor(
    private readonly lines: readonly string[],
    private readonly version: number,
    private readonly registry: ShapeRegistry | undefined,
    /** By the index of the empty line that stands for each. */
    private readonly outlined?: ReadonlyMap<number, [outline: Outline, text: () => string]>,
  ) {
    const exchangesValues = registry !== undefined;
    this.program = {
      externs: [],
      functions: [],
      bySymbol: this.bySymbol,
      shapes: new Map(),
      exports: new Map(),
      circuit: undefined,
      translation: 'none',
      exchangesValues,
    };
  }

  load(): Program {
    this.collectNames();
    let body: BodyReader | undefined;
    let declaring = true;
    const line = new LineReader('', 1);
    for (let index = 1; index < this.lines.length; index++) {
      if (this.lines[index] === '') continue;
      line.moveTo(this.lines[index], index + 1);
      if (line.word === '') continue;
      const fn = this.byLine.get(index);
      if (body !== undefined) {
        if (fn !== undefined) throw line.error('the function before this one lacks an end');
        if (body.read(line)) body = undefined;
      } else if (fn !== undefined) {
        body = new BodyReader(fn, this);
        declaring = false;
      } else if (declaring) this.declaration(line);
      else throw line.unexpected('"fn" or "end bir"');
    }
    if (body !== undefined) throw new BirError('the last function lacks an end', this.lines.length + 1);
    return this.program;
  }

  functionAt(line: LineReader): BirFunction {
    const symbol = line.functionSymbol();
    const fn = this.bySymbol.get(symbol);
    if (fn === undefined) throw line.error(`the function @${symbol} is not defined`);
    return fn;
  }

  functionNamed(symbol: string): BirFunction {
    return this.bySymbol.get(symbol) as BirFunction;
  }

  reread(text: string): BirFunction {
    const lines = text.split('\n');
    const line = new LineReader(lines[0], 1);
    line.expect('fn');
    const fn = this.header(line);
    const body = new BodyReader(fn, this);
    for (let index = 1; index < lines.length; index++) {
      line.moveTo(lines[index], index + 1);
      body.read(line);
    }
    return fn;
  }

  /** A function or struct may be named before it is defined. */
  private collectNames(): void {
    this.lines.forEach((text, index) => {
      const outlined = text === '' ? this.outlined?.get(index) : undefined;
      if (outlined)
        return void this.define(
          new OutlinedFunction(this.program.functions.length, outlined[0], outlined[1], this.program, this),
          index,
        );
      if (!DEFINITION.test(text)) return;
      const line = new LineReader(text, index + 1);
      if (line.accept('fn')) this.byLine.set(index, this.define(this.header(line), index));
      else if (line.accept('struct')) this.structs.add(line.word);
    });
  }

  private header(reader: LineReader): BirFunction {
    const symbol = reader.functionSymbol();
    const params = reader.list(() => reader.registerName());
    const captures = reader.accept('captures') ? reader.list(() => reader.registerName()) : [];
    const registers = [...params, ...captures];
    if (new Set(registers).size < registers.length) throw reader.error('two parameters or captures have one name');
    reader.expect('in');
    const file = reader.string();
    reader.expect('line');
    const line = reader.count();
    reader.finish();
    const { program } = this;
    const name = shownName(symbol);
    const shape = new Shape(Kind.function, name, captures.length);
    return {
      index: program.functions.length,
      symbol,
      name,
      file,
      line,
      params: params.length,
      captures: captures.length,
      registers,
      body: [],
      steps: 0,
      nesting: 0,
      size: 0,
      shape,
      uses: [],
      references: new Set(),
      program,
      outermost: false,
    };
  }

  private define(fn: BirFunction, lineIndex: number): BirFunction {
    if (this.bySymbol.has(fn.symbol)) throw new BirError(`the function @${fn.symbol} is defined twice`, lineIndex + 1);
    fn.shape.fn = fn;
    fn.shape.arity = fn.params;
    this.program.functions.push(fn);
    this.bySymbol.set(fn.symbol, fn);
    return fn;
  }

  private declaration(line: LineReader): void {
    const keyword = line.matching(/^(struct|variant|circuit|export|extern)$/, 'a declaration or "fn"');
    if (keyword === 'circuit') this.circuit(line);
    else if (keyword === 'export') this.export(line);
    else if (keyword === 'extern') this.extern(line);
    else this.shape(line, keyword);
    line.finish();
  }

  private plainFunction(line: LineReader): BirFunction {
    const fn = this.functionAt(line);
    if (fn.captures > 0) throw line.error(`@${fn.symbol} has captures, so it cannot be called from outside`);
    return fn;
  }

  private constant(line: LineReader): BirFunction {
    const fn = this.plainFunction(line);
    if (fn.params > 0) throw line.error(`@${fn.symbol} has parameters, so it is no constant`);
    return fn;
  }

  private circuit(line: LineReader): void {
    if (this.program.circuit !== undefined) throw line.error('there is a circuit already');
    const fn = this.plainFunction(line);
    const inputs = readNamedTypes(line, this.structs);
    if (inputs.length !== fn.params) throw line.error(`@${fn.symbol} takes ${fn.params} inputs, not ${inputs.length}`);
    this.program.circuit = { fn, inputs };
  }

  private export(line: LineReader): void {
    const name = line.matching(NAME, 'a name');
    if (this.program.exports.has(name)) throw line.error(`${name} is exported twice`);
    this.program.exports.set(name, this.plainFunction(line));
  }

  private extern(line: LineReader): void {
    if (this.version < 2) throw line.error('an extern needs BIR version 2');
    const name = line.matching(NAME, 'a name');
    if (this.externs.has(name)) throw line.error(`${name} is declared twice`);
    this.externs.add(name);
    const params = readNamedTypes(line, this.structs, true);
    // The arrow is read as two words.
    line.expect('-');
    line.expect('>');
    this.program.externs.push({ name, params, result: readType(line, this.structs) });
  }

  private shape(line: LineReader, keyword: string): void {
    const symbol = readShapeSymbol(line, keyword);
    if (this.program.shapes.has(symbol)) throw line.error(`${symbol} is declared twice`);
    const fresh = readShape(line, symbol, this.structs, () => this.constant(line));
    if (this.version < 2 && (fresh.isOpen || fresh.defaults.some(Boolean))) {
      throw line.error('a default or ".." needs BIR version 2');
    }
    const key = this.lines[line.number - 1].split(' where @')[0].replace(/ = @[\w.#]+/g, ' =');
    const shape = this.registry?.get(key) ?? fresh;
    shape.defaults = fresh.defaults;
    this.registry?.set(key, shape);
    this.program.shapes.set(symbol, shape);
    if (!line.accept('where')) return;
    shape.validator = this.plainFunction(line);
    if (shape.validator.params !== 1) throw line.error(`@${shape.validator.symbol} must take one parameter`);
  }
}
