// Writes the `.d.ts` of a compiled module. Its types are the JavaScript values that the embedding API converts PCD
// values to and from.
import { reachableExterns, reachableFrom } from '../../vm/analysis/reach.js';
import { type BirFunction, forEachInstruction, type Program } from '../../vm/bir/program.js';
import { stringLiteral } from '../../vm/jit/constants.js';
import { Kinds } from '../../vm/jit/kinds.js';
import { ANY, Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import type { Type } from '../../vm/values/type.js';
import { identifiers, type Offer } from '../exports.js';
import type { Unit } from '../unit.js';
import { exportList, offersInJs } from './translate.js';

const KEYWORDS = new RegExp(
  `^(${`arguments await break case catch class const continue debugger default delete do else enum eval export extends
    false finally for function if implements import in instanceof interface let new null package private protected
    public return static super switch this throw true try typeof var void while with yield`.replace(/\s+/g, '|')})$`,
);

const COMMON = `// Compiled from PCD by brikc.

/** A PCD value. An i64 is a \`bigint\` only where a number cannot hold it. */
export type Data =
  null | boolean | number | bigint | string | Data[] | { [key: string]: Data } | Map<string | number | bigint, Data>;

/** What a call throws. */
export interface Fault extends Error {
  readonly name: 'Fault';
  readonly code: \`F_\${string}\`;
  readonly file: string;
  readonly line: number;
  /** Innermost first. */
  readonly calls: readonly { readonly name: string; readonly file: string; readonly line: number }[];
}
`;

const SCALARS: Readonly<Record<number, string | undefined>> = {
  [Kind.i64]: 'number | bigint',
  [Kind.f64]: 'number',
  [Kind.bool]: 'boolean',
  [Kind.string]: 'string',
};

class TypeWriter {
  /** By BIR symbol. A struct or enum gets an alias, since it may contain itself. */
  readonly aliases = new Map<string, string>();

  /** What goes in may leave out a field that has a default, and may have further keys if its struct is open. */
  constructor(
    private readonly program: Program,
    private readonly isForInput = false,
  ) {}

  write(type: Type | undefined): string {
    if (type === undefined) return 'Data';
    const parts = type.parts.map((part) => this.write(part));
    switch (type.kind) {
      case Kind.array:
        return `(${parts[0] ?? 'Data'})[]`;
      case Kind.map: {
        const key = SCALARS[type.parts[0]?.kind] ?? 'string | number | bigint';
        const value = parts[1] ?? 'Data';
        return `{ [key: string]: ${value} }${key === 'string' ? '' : ` | Map<${key}, ${value}>`}`;
      }
      case Kind.tuple:
        return parts.length === 0 ? 'null' : `[${parts.join(', ')}]`;
      case Kind.struct:
      case Kind.enum:
        return this.alias(type.symbol);
      default:
        return SCALARS[type.kind] ?? 'Data';
    }
  }

  private alias(symbol: string): string {
    const name = `${symbol.replaceAll('.', '$_').replace('#', '$')}$${this.isForInput ? '$input' : ''}`;
    if (this.aliases.has(symbol)) return name;
    this.aliases.set(symbol, '');
    const shapes = [...this.program.shapes.values()].filter(({ typeSymbol }) => typeSymbol === symbol);
    this.aliases.set(symbol, `type ${name} = ${shapes.map((shape) => this.shape(shape)).join(' | ') || 'never'};`);
    return name;
  }

  private shape({ kind, name, fieldNames, fieldTypes, defaults, isOpen }: Shape): string {
    const types = fieldTypes.map((type) => this.write(type));
    if (kind === Kind.struct) {
      const fields = fieldNames.map(
        (field, at) =>
          stringLiteral(field) + (this.isForInput && defaults[at] ? `?: ${types[at]} | null` : `: ${types[at]}`),
      );
      return `{ ${[...fields, ...(this.isForInput && isOpen ? ['[key: string]: unknown'] : [])].join('; ')} }`;
    }
    const variant = stringLiteral(name.slice(name.lastIndexOf(':') + 1));
    return types.length === 0 ? variant : `{ ${variant}: [${types.join(', ')}] }`;
  }
}

/** An exit status, or an `OUTPUT` in a function that it reaches, becomes a call's result too. */
function mayEndEarly(root: BirFunction): boolean {
  let found = false;
  for (const { body, outermost } of reachableFrom([root]))
    forEachInstruction(
      body,
      ({ op }) => (found ||= op === 'status' || op === 'halt' || (op === 'output' && !outermost)),
    );
  return found;
}

/** The declared type, which BIR keeps in the `check` before the last `return`, or else a kind that is certain. */
function resultText(fn: BirFunction, kinds: Kinds, types: TypeWriter): string {
  const check = fn.body.find((each) => each.op === 'check' && each.what.startsWith('the result of '));
  return check?.op === 'check' ? types.write(check.type) : (SCALARS[kinds.resultOf(fn) & ANY] ?? 'Data');
}

/** The type of the option `host`, if `fn` can reach a host function. */
function hostText(fn: BirFunction, types: TypeWriter): string | undefined {
  const functions = reachableExterns(fn.program, [fn]).map(({ name, params, result }) => {
    const wanted = params.map(({ name }) => name);
    const written = identifiers(wanted, KEYWORDS).map((name, at) => `${name}: ${types.write(params[at].type)}`);
    const answer = types.write(result);
    return `${stringLiteral(name)}: (${written.join(', ')}) => ${answer}${answer === 'Data' || answer === 'null' ? ' | void' : ''}`;
  });
  return functions.length === 0 ? undefined : `host: { ${functions.join('; ')} }`;
}

export function declarationsOf(unit: Unit): string {
  const offers = offersInJs(unit);
  const types = new TypeWriter(unit.program);
  const isLenient = [...unit.program.shapes.values()].some(({ isOpen, defaults }) => isOpen || defaults.some(Boolean));
  const inputTypes = isLenient ? new TypeWriter(unit.program, true) : types;
  const kinds = new Kinds(unit.program, true);
  const declare = ({ key, fn, parameters }: Offer, index: number): string => {
    const written = parameters.map(({ type }) => inputTypes.write(type));
    const result = mayEndEarly(fn) ? 'Data' : resultText(fn, kinds, types);
    const host = hostText(fn, types);
    if (key !== undefined) {
      const wanted = parameters.map(({ name }) => name);
      if (host !== undefined) wanted.push('options');
      const params = identifiers(wanted, KEYWORDS).map((name, at) => `${name}: ${written[at] ?? `{ ${host} }`}`);
      return `declare function f${index}(${params.join(', ')}): ${result};`;
    }
    const fields = unit.program.circuit?.inputs.map(({ name }, at) => `${stringLiteral(name)}: ${written[at]}`) ?? [];
    const inputs =
      fields.length === 0 ? `inputs${host ? '' : '?'}: Record<string, never>` : `inputs: { ${fields.join('; ')} }`;
    const options = `options${host ? `: { ${host};` : '?: {'} args?: readonly string[]; stdin?: string | Uint8Array }`;
    return `declare function circuit(${inputs}, ${options}): ${result};`;
  };
  const functions = offers.map(declare);
  return [
    COMMON,
    ...new Set([...types.aliases.values(), ...inputTypes.aliases.values()]),
    ...functions,
    exportList(offers),
  ].join('\n');
}
