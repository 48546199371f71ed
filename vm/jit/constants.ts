// The values that generated code refers to. This is the only place where text from a program enters that code, and it
// does so as JSON string literals; every identifier is made from a number.
import type { BirFunction } from '../bir/program.js';
import type { Operation } from '../operations/operation.js';
import { Kind } from '../values/kinds.js';
import type { Shape } from '../values/record.js';
import { Text } from '../values/text.js';
import type { Type } from '../values/type.js';
import { Float, type Value } from '../values/value.js';

export function stringLiteral(text: string): string {
  return JSON.stringify(text).replace(/[^ -;=-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function numberLiteral(x: number): string {
  return x < 0 || Object.is(x, -0) ? `(-${-x})` : `(${x})`;
}

export class Constants {
  private readonly names = new Map<string, string>();

  declarations(): string {
    return [...this.names].map(([expression, name]) => `const ${name} = ${expression};\n`).join('');
  }

  /** A name for an expression that is evaluated once. */
  named(expression: string): string {
    let name = this.names.get(expression);
    if (name === undefined) this.names.set(expression, (name = `k${this.names.size}`));
    return name;
  }

  value(value: Value): string {
    if (typeof value === 'string') return stringLiteral(value);
    if (typeof value === 'number') return numberLiteral(value);
    if (typeof value === 'bigint') return `(${value}n)`;
    if (typeof value === 'boolean') return String(value);
    if (value instanceof Float) return this.named(`new Float(${numberLiteral(value.float)})`);
    return value instanceof Text ? this.named(`toStr(${stringLiteral(value.units)})`) : 'UNIT';
  }

  fn(fn: BirFunction): string {
    return this.named(`program.functions[${fn.index}]`);
  }

  shape(shape: Shape): string {
    if (shape.fn !== null) return this.named(`${this.fn(shape.fn)}.shape`);
    if (shape.kind === Kind.tuple) return this.named(`tupleShape(${shape.size})`);
    const symbol = shape.kind === Kind.struct ? shape.typeSymbol : `${shape.typeSymbol}::${shape.name.split('::')[1]}`;
    return this.declared(symbol);
  }

  /** The shape of a struct or variant, by its BIR name. */
  declared(symbol: string): string {
    return this.named(`program.shapes.get(${stringLiteral(symbol)})`);
  }

  type({ kind, text, parts, symbol }: Type): string {
    return this.named(
      `new Type(${kind}, ${stringLiteral(text)}, [${parts.map((part) => this.type(part)).join(', ')}], ${stringLiteral(symbol)})`,
    );
  }

  operation(operation: Operation, checked: boolean): string {
    return this.named(`operationNamed(${stringLiteral(operation.name)}).${checked ? 'run' : 'unchecked'}`);
  }
}
