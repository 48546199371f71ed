// Links runtime/inputs.pcd into a program, with a generated function that tells it the circuit's inputs and types.
import { loadBir } from '../vm/bir/load.js';
import type { BirFunction, Circuit, Program } from '../vm/bir/program.js';
import { ANY, Kind, NUMBER } from '../vm/values/kinds.js';
import type { Shape } from '../vm/values/record.js';
import { quote } from '../vm/values/show.js';
import type { Type } from '../vm/values/type.js';
import { compile } from '../compiler/compile.js';

const PLACE = 'in "stdlib/inputs.pcd" line 1';
const END = /^\s*end bir\s*$(?![^]*\S)/m;

function kindName(kind: number): string {
  return Object.entries(Kind).find(([, mask]) => mask === kind)?.[0] ?? 'any';
}

class ReaderWriter {
  private readonly lines: string[] = [];
  private readonly makers: string[] = [];
  /** The register that describes each struct, variant and tuple type. */
  private readonly shapes = new Map<string, string>();
  private readonly pending = new Set<Shape>();

  constructor(
    private readonly program: Program,
    private readonly suffix: string,
  ) {}

  write({ inputs }: Circuit): string {
    const described = inputs.map(({ name, type }) => {
      const plain = type.kind === ANY || type.kind & (NUMBER | Kind.string);
      const reader = this.value(`closure @${plain ? 'read_plain' : 'read_json'}${this.suffix}`);
      return this.value('tuple', quote(name), this.type(type), reader);
    });
    for (const shape of this.pending) this.shape(shape);
    const shapes = this.value('map', ...[...this.shapes].flatMap(([symbol, register]) => [quote(symbol), register]));
    const given = [this.value('_args'), this.value('array', ...described), shapes];
    const result = this.value(`call @read_inputs${this.suffix}`, ...given);
    return [`fn @inputs${this.suffix}() ${PLACE}`, ...this.lines, `return ${result}`, 'end', ...this.makers].join('\n');
  }

  private value(...words: string[]): string {
    const register = `%${this.lines.length + 1}`;
    this.lines.push(`${register} = ${words.join(' ')}`);
    return register;
  }

  private types(types: readonly Type[]): string {
    return this.value('array', ...types.map((type) => this.type(type)));
  }

  private type({ kind, text, parts, symbol }: Type): string {
    for (const shape of this.program.shapes.values()) if (shape.typeSymbol === symbol) this.pending.add(shape);
    if (kind === Kind.tuple)
      this.shapes.set(text, this.value('tuple () () ()', this.maker('tuple', parts.length, null)));
    return this.value('tuple', quote(kindName(kind)), quote(text), this.types(parts), quote(symbol));
  }

  private shape(shape: Shape): void {
    const [symbol] = [...this.program.shapes].find(([, each]) => each === shape) as [string, Shape];
    const make = this.maker(
      `${shape.kind === Kind.struct ? 'struct' : 'variant'} ${symbol}`,
      shape.size,
      shape.validator,
    );
    const fields = this.value('array', ...shape.fieldNames.map(quote));
    const defaults = shape.defaults.map((fn) => (fn === null ? '()' : this.value(`closure @${fn.symbol}`)));
    const leeway = [this.value('array', ...defaults), String(shape.isOpen)];
    this.shapes.set(
      symbol,
      this.value('tuple', quote(shape.name), fields, this.types(shape.fieldTypes), make, ...leeway),
    );
  }

  private maker(instruction: string, size: number, validator: BirFunction | null): string {
    const name = `@make.${this.makers.length}${this.suffix}`;
    const parts = Array.from({ length: size }, (_, index) => `%${index}`);
    this.makers.push(
      `fn ${name}(%parts) ${PLACE}`,
      ...parts.map((part, index) => `${part} = index %parts ${index}`),
      `%made = ${[instruction, ...parts].join(' ')}`,
      ...(validator === null ? [] : [`%checked = call @${validator.symbol} %made`]),
      'return %made',
      'end',
    );
    return this.value(`closure ${name}`);
  }
}

/** The functions of runtime/inputs.pcd and its imports, under symbols that end in `suffix`. */
function libraryFunctions(source: string, suffix: string): string {
  const bir = compile({ path: 'inputs.pcd', content: source }).bir as string;
  return bir
    .slice(bir.search(/^fn /m), bir.search(END))
    .replace(/"(?:[^"\\]|\\.)*"|@([\w.]+)(?:#(\d+))?/g, (text, name?: string, number?: string) => {
      if (name !== undefined) return `@${name}${suffix}${number ?? ''}`;
      return text === '"inputs.pcd"' ? '"stdlib/inputs.pcd"' : text;
    });
}

export function linkInputReader(
  bir: string,
  program: Program,
  source: string,
): { bir: string; program: Program; inputReader: BirFunction } {
  let number = 9000;
  while (program.functions.some(({ symbol }) => symbol.includes(`#${number}`))) number++;
  const suffix = `#${number}`;
  const reader = new ReaderWriter(program, suffix).write(program.circuit as Circuit);
  const text = `${bir.slice(0, bir.search(END))}\n${libraryFunctions(source, suffix)}\n${reader}\nend bir\n`;
  const linked = loadBir(text);
  const inputReader = linked.functions.find(({ symbol }) => symbol === `inputs${suffix}`) as BirFunction;
  return { bir: text, program: linked, inputReader };
}
