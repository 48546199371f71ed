// Types as people read them: `i64`, `(i64, i64)`, `array<bool>`, `i64 | string`, `fn(i64) -> i64`.
import { ANY, Kind } from '../../../vm/values/kinds.js';
import type { EnumDecl, StructDecl } from '../../syntax/ast.js';
import { declaredType } from './declared.js';
import { type Callable, cut, kindsOf, NEVER, type Shape, type Type, UNKNOWN } from './type.js';

/** The result of calling a function value with whatever its annotations allow. */
export type ResultOf = (fn: Shape) => Type;

function declaredResult({ tag }: Shape): Type {
  const callee = tag as Callable;
  return callee.kind === 'builtin' ? UNKNOWN : declaredType(callee.returns);
}

/** A function that returns itself would print for ever. */
const MAX_RESULTS = 3;

function printShape(shape: Shape, resultOf: ResultOf, results: number): string {
  const { kind, tag, parts } = shape;
  const list = (types: readonly Type[]): string => types.map((type) => print(type, resultOf, results)).join(', ');
  switch (kind) {
    case Kind.array:
    case Kind.map: {
      const name = kind === Kind.array ? 'array' : 'map';
      return parts.every((part) => part === NEVER || part === UNKNOWN) ? name : `${name}<${list(parts)}>`;
    }
    case Kind.tuple:
      return `(${list(Array.from({ length: tag as number }, (_, at) => parts[at] ?? UNKNOWN))}${tag === 1 ? ',' : ''})`;
    case Kind.function: {
      if (results === MAX_RESULTS) return 'function';
      const callee = tag as Callable;
      const params =
        callee.kind === 'builtin'
          ? new Array<Type>(callee.arities[0]).fill(UNKNOWN)
          : callee.params.map(({ type }) => declaredType(type));
      return `fn(${list(params)}) -> ${print(resultOf(shape), resultOf, results + 1)}`;
    }
    default:
      return (tag as StructDecl | EnumDecl).name.text;
  }
}

function print(type: Type, resultOf: ResultOf, results: number): string {
  const kinds = kindsOf(type);
  if (kinds === ANY) return 'any';
  const names = Object.entries(Kind).flatMap(([name, kind]) => {
    if ((kinds & kind) === 0) return [];
    const shapes = type.shapes.filter((shape) => shape.kind === kind);
    return shapes.length === 0 ? [name] : shapes.map((shape) => printShape(shape, resultOf, results));
  });
  const distinct = [...new Set(names)];
  const enclose = (name: string): string => (distinct.length > 1 && name.startsWith('fn(') ? `(${name})` : name);
  return distinct.map(enclose).join(' | ') || 'never';
}

export function printType(type: Type, resultOf: ResultOf = declaredResult): string {
  return print(type, resultOf, 0);
}

const BRIEF_LENGTH = 60;

/** For messages: inner detail is left out until the text is short. */
export function briefType(type: Type): string {
  const text = printType(type);
  return text.length <= BRIEF_LENGTH || type.depth === 0 ? text : briefType(cut(type, type.depth - 1));
}
