// The static data and small helper functions of a translated program, each declared once.
import type { BirFunction, Program } from '../../vm/bir/program.js';
import { I64_MIN } from '../../vm/values/integer.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import { showFloat } from '../../vm/values/show.js';
import { isStr, unitsOf } from '../../vm/values/text.js';
import type { Type } from '../../vm/values/type.js';
import { Float, type Value } from '../../vm/values/value.js';
import { Declarations, functionName } from '../runtimes.js';
import { kindMask, stringLiteral, term, type Term } from './terms.js';

function floatLiteral(x: number): string {
  return Number.isFinite(x) ? `(${showFloat(x)})` : Number.isNaN(x) ? 'NAN' : x > 0 ? 'HUGE_VAL' : '(-HUGE_VAL)';
}

function intLiteral(n: number | bigint): string {
  return n === I64_MIN ? 'INT64_MIN' : `INT64_C(${n})`;
}

function identityOf({ text, symbol, parts }: Type): string {
  return `${parts.length === 0 ? text : text[0]} ${symbol}(${parts.map(identityOf)})`;
}

export class Constants extends Declarations {
  /** The functions that are called through a value. */
  readonly entries = new Set<BirFunction>();
  private readonly symbols = new Map([['', 0]]);

  /** Every name starts with `prefix`, so that several programs can share a file. */
  constructor(
    private readonly program: Program,
    readonly prefix: string,
  ) {
    super();
  }

  override named(sort: string, key: unknown, declare: (name: string) => string): string {
    return super.named(this.prefix + sort, key, declare);
  }

  functionName(fn: BirFunction): string {
    return this.prefix + functionName(fn);
  }

  entry(fn: BirFunction): string {
    this.entries.add(fn);
    return this.named('entry', fn, (name) => `static Value ${name}(int depth, Record *self, Value *arguments);`);
  }

  /** A pointer to a `Text`. */
  text(units: string): string {
    const name = this.named('text', units, (each) => {
      const codes = [...units].map((character) => character.codePointAt(0) as number);
      const data = codes.every((code) => code < 128)
        ? `.data = (unsigned char *)${stringLiteral(units)}`
        : `.shift = WIDE, .data = (unsigned char *)(const uint32_t[]){${codes.join(', ')}}`;
      return `static Text ${each} = {.length = ${codes.length}, ${data}};`;
    });
    return `&${name}`;
  }

  literal(value: Value): Term {
    if (value instanceof Float) return term(floatLiteral(value.float), Kind.f64);
    if (typeof value === 'boolean') return term(String(value), Kind.bool);
    if (isStr(value)) return { ...term(`of_literal(${this.text(unitsOf(value))})`, Kind.string), counted: false };
    return typeof value === 'object'
      ? { ...term('UNIT', Kind.tuple), counted: false }
      : term(intLiteral(value), Kind.i64);
  }

  /** A literal as it initialises a static `Value`. */
  initialiser(value: Value): string {
    const { code, form, kinds } = this.literal(value);
    if (isStr(value)) return `{.text = ${this.text(unitsOf(value))}, .tag = STRING}`;
    if (form === 'value') return '{.record = &unit_record, .tag = TUPLE}';
    return `{.${form === 'float' ? 'f' : 'i'} = ${code}, .tag = ${kindMask(kinds)}}`;
  }

  /** A pointer; tuples have none. */
  shape(shape: Shape): string {
    if (shape.kind === Kind.tuple) return 'NULL';
    const name = this.named('shape', shape, (each) => {
      const names = shape.fieldNames.map((field) => this.text(field));
      const fields = names.length === 0 ? 'NULL' : `(Text *const[]){${names.join(', ')}}`;
      const call = shape.fn === null ? '0, NULL' : `${shape.fn.params}, ${this.entry(shape.fn)}`;
      return `static const Shape ${each} = {${stringLiteral(shape.name)}, ${this.symbol(shape.typeSymbol)}, ${fields}, ${call}};`;
    });
    return `&${name}`;
  }

  /** The one value of a shape without slots. */
  emptyRecord(shape: Shape): string {
    if (shape.kind === Kind.tuple) return 'UNIT';
    const name = this.named('empty', shape, (each) => `static Record ${each} = {.shape = ${this.shape(shape)}};`);
    return `of_record(&${name}, ${kindMask(shape.kind)})`;
  }

  /** A pointer. */
  type(type: Type): string {
    const name = this.named('type', identityOf(type), (each) => {
      const parts = type.parts.map((part) => this.type(part));
      const list = parts.length === 0 ? 'NULL' : `(const Type *const[]){${parts.join(', ')}}`;
      const fields = [kindMask(type.kind), stringLiteral(type.text), this.symbol(type.symbol), parts.length, list];
      return `static const Type ${each} = {${fields.join(', ')}};`;
    });
    return `&${name}`;
  }

  /** The number of a struct or enum. */
  symbol(symbol: string): number {
    if (!this.symbols.has(symbol)) this.symbols.set(symbol, this.symbols.size);
    return this.symbols.get(symbol) as number;
  }

  /** A function from a struct to the place of this field in it, or -1. */
  fieldFinder(field: string): string {
    return this.named('field', field, (name) => {
      const choices = [...this.program.shapes.values()]
        .filter(({ fieldNames }) => fieldNames.includes(field))
        .map((shape) => `record->shape == ${this.shape(shape)} ? ${shape.fieldNames.indexOf(field)} : `);
      return `static inline int ${name}(const Record *record) { return ${choices.join('')}-1; }`;
    });
  }
}
