// The statics and helper functions that Rust code refers to.
import type { BirFunction, Program } from '../../vm/bir/program.js';
import type { Kinds } from '../../vm/jit/kinds.js';
import type { Operation } from '../../vm/operations/operation.js';
import { ANY, Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import { isStr, unitsOf } from '../../vm/values/text.js';
import type { Type } from '../../vm/values/type.js';
import { Float, type Value } from '../../vm/values/value.js';
import { guardOf } from '../guards.js';
import { Declarations, functionName, runtimeName } from '../runtimes.js';
import { floatLiteral, formOf, inForm, intLiteral, owned, stringLiteral, term, type Term } from './terms.js';

/** The operands that the runtime takes. It borrows all others. */
export function isTaken({ traits }: Operation, position: number): boolean {
  return traits.takes?.includes(position) ?? false;
}

function scalar(value: Value): Term | undefined {
  if (value instanceof Float) return term(floatLiteral(value.float), Kind.f64);
  if (typeof value === 'boolean') return term(String(value), Kind.bool);
  return typeof value === 'number' || typeof value === 'bigint' ? term(intLiteral(value), Kind.i64) : undefined;
}

export class Constants extends Declarations {
  /** The number of each `Literal` of the run's context. */
  readonly literals = new Map<string, number>();

  constructor(
    readonly program: Program,
    readonly kinds: Kinds,
  ) {
    super();
  }

  numberOf(value: Value): number {
    const bare = scalar(value);
    const code = `Literal::${bare ? owned(bare) : isStr(value) ? `Text(${stringLiteral(unitsOf(value))})` : 'Unit'}`;
    if (!this.literals.has(code)) this.literals.set(code, this.literals.size);
    return this.literals.get(code) as number;
  }

  literal(value: Value): Term {
    if (isStr(value)) return { code: `(*c.literal(${this.numberOf(value)}))`, form: 'place', kinds: Kind.string };
    return scalar(value) ?? term('Unit', Kind.tuple);
  }

  /** A reference. */
  type({ kind, text, parts, symbol }: Type): string {
    const inner = parts.map((part) => this.type(part)).join(', ');
    const fields = `kind: ${kind}, text: ${stringLiteral(text)}, parts: &[${inner}], symbol: ${stringLiteral(symbol)}`;
    return `&${this.named('TYPE', fields, (name) => `static ${name}: Type = Type { ${fields} };`)}`;
  }

  /** A reference. */
  shape(shape: Shape): string {
    if (shape.kind === Kind.tuple) return '&TUPLE_SHAPE';
    const { kind, name, typeSymbol, fieldNames, fn } = shape;
    const declare = (each: string): string =>
      `static ${each}: Shape = Shape { kind: ${kind}, name: ${stringLiteral(name)}, symbol: ${stringLiteral(typeSymbol)}, ` +
      `fields: &[${fieldNames.map(stringLiteral).join(', ')}], code: ${fn ? `Some((${fn.params}, ${this.entry(fn)}))` : 'None'} };`;
    return `&${this.named('SHAPE', shape, declare)}`;
  }

  /** A reference. */
  field(field: string): string {
    const declare = (name: string): string => {
      const places = [...this.program.shapes.values()]
        .filter(({ fieldNames }) => fieldNames.includes(field))
        .map((shape) => `(${this.shape(shape)}, ${shape.fieldNames.indexOf(field)})`);
      return `static ${name}: Field = Field(${stringLiteral(field)}, &[${places.join(', ')}]);`;
    };
    return `&${this.named('FIELD', field, declare)}`;
  }

  /** Makes the function callable as a value, and from the runtime. */
  entry(fn: BirFunction): string {
    return this.named('entry', fn, (name) => {
      const args = Array.from({ length: fn.params + fn.captures }, (_, at) => {
        const code = at < fn.params ? `take(&mut arguments[${at}])` : `share(&captures[${at - fn.params}])`;
        return inForm(term(code, ANY), formOf(this.kinds.of(fn, at)));
      });
      const result = term(`${functionName(fn)}(${['c', 'depth', ...args].join(', ')})?`, this.kinds.resultOf(fn));
      return `fn ${name}(c: &Context, depth: u32, captures: &[Value], arguments: &mut [Value]) -> Outcome { Ok(${owned(result)}) }`;
    });
  }

  /** A function that does the operation on that many operands, or gives its F_TYPE. */
  operation(operation: Operation, count: number): string {
    return this.named(`checked_${runtimeName(operation)}_`, `${operation.name}/${count}`, (name) => {
      const operands = ['a', 'b', 'x'].slice(0, count);
      const params = operands.map((each, at) => `${each}: ${isTaken(operation, at) ? '' : '&'}Value`);
      const call = `${runtimeName(operation)}(${operation.parameters.map((_, at) => operands[at] ?? '&Gone').join(', ')})`;
      const guard = guardOf(operation, new Array<number>(count).fill(ANY));
      const fits = guard?.alternatives.map((tests) =>
        tests.map(({ position, mask }) => `${operands[position]}.kind() & ${mask} != 0`).join(' && '),
      );
      const fault = `Err(mistyped(${stringLiteral(guard?.opening ?? '')}, &[${operands.map((each) => `&${each}`).join(', ')}]))`;
      const body = fits === undefined ? call : `if ${fits.join(' || ')} { ${call} } else { ${fault} }`;
      return `#[inline(never)]\nfn ${name}(${params.join(', ')}) -> Outcome { ${body} }`;
    });
  }
}
