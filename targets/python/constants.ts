// What Python code refers to. Text from a program enters that code only here, as literals of printable ASCII.
import type { Program } from '../../vm/bir/program.js';
import type { Operation } from '../../vm/operations/operation.js';
import { ANY, Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import { showFloat } from '../../vm/values/show.js';
import { isStr, unitsOf } from '../../vm/values/text.js';
import type { Type } from '../../vm/values/type.js';
import { Float, type Value } from '../../vm/values/value.js';
import { guardOf } from '../guards.js';
import { Declarations, functionName, runtimeName } from '../runtimes.js';

export function stringLiteral(text: string): string {
  const escape = (character: string): string => {
    const digits = (character.codePointAt(0) as number).toString(16);
    if (digits.length <= 2)
      return { '\n': '\\n', '"': '\\"', '\\': '\\\\' }[character] ?? `\\x${digits.padStart(2, '0')}`;
    return digits.length <= 4 ? `\\u${digits.padStart(4, '0')}` : `\\U${digits.padStart(8, '0')}`;
  };
  return `"${text.replace(/[^ !#-[\]-~]/gu, escape)}"`;
}

export function floatLiteral(x: number): string {
  return Number.isFinite(x) ? showFloat(x) : `float("${showFloat(x)}")`;
}

export function literal(value: Value): string {
  if (isStr(value)) return stringLiteral(unitsOf(value));
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (value instanceof Float) return floatLiteral(value.float);
  return typeof value === 'object' ? '()' : String(value);
}

export function tuple(items: readonly (string | number)[]): string {
  return `(${items.join(', ')}${items.length === 1 ? ',' : ''})`;
}

export class Constants extends Declarations {
  constructor(readonly program: Program) {
    super();
  }

  type({ kind, text, parts, symbol }: Type): string {
    const fields = [kind, stringLiteral(text), tuple(parts.map((part) => this.type(part))), stringLiteral(symbol)];
    return this.named('type', fields.join(), (name) => `${name} = Type(${fields.join(', ')})`);
  }

  /** The class of a struct, variant or function. */
  shape(shape: Shape): string {
    return this.named('shape', shape, (name) => {
      const { kind, fn, typeSymbol, fieldNames, fieldTypes } = shape;
      const details = fn
        ? [`code=${functionName(fn)}`, `arity=${fn.params}`]
        : [stringLiteral(typeSymbol), tuple(fieldNames.map(stringLiteral)), tuple(fieldTypes.map((t) => this.type(t)))];
      return `${name} = shape(${[kind, stringLiteral(shape.name), ...details].join(', ')})`;
    });
  }

  /** The structs that have a field. */
  structsWith(field: string): Shape[] {
    return [...this.program.shapes.values()].filter(
      (each) => each.kind === Kind.struct && each.fieldNames.includes(field),
    );
  }

  /** A function that does the operation on operands of these kinds, or raises its F_TYPE. */
  operation(operation: Operation, kinds: readonly number[]): string {
    if (guardOf(operation, kinds) === undefined) return runtimeName(operation);
    return this.named(`checked_${runtimeName(operation)}`, `${operation.name}/${kinds.length}`, (name) => {
      const operands = ['a', 'b', 'c'].slice(0, kinds.length);
      const guard = guardOf(operation, new Array<number>(kinds.length).fill(ANY));
      const fits = guard?.alternatives.map((tests) =>
        tests.map(({ position, mask }) => `KINDS[type(${operands[position]})] & ${mask}`).join(' and '),
      );
      return [
        `def ${name}(${operands.join(', ')}):`,
        `    if ${fits?.join(' or ')}:`,
        `        return ${runtimeName(operation)}(${operands.join(', ')})`,
        `    raise mistyped(${stringLiteral(guard?.opening ?? '')}, ${operands.join(', ')})`,
      ].join('\n');
    });
  }
}
