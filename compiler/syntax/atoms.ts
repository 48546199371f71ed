// Literals and paths, which expressions, patterns, types and annotations share.
import type { Literal, Name, NumberLiteral, Path, StringLiteral } from './ast.js';
import type { Cursor } from './cursor.js';

export function plainPath(name: Name): Path {
  return { module: null, name, start: name.start, end: name.end };
}

export function qualifiedPath(module: Name, name: Name): Path {
  return { module, name, start: module.start, end: name.end };
}

export function parsePath(cursor: Cursor, expected: string): Path {
  const first = cursor.name(expected);
  return cursor.eat('.') ? qualifiedPath(first, cursor.name(expected)) : plainPath(first);
}

export function parseString(cursor: Cursor, expected: string): StringLiteral {
  if (!cursor.at('string')) cursor.fail(expected);
  const { value, start, end } = cursor.next();
  return { kind: 'string', value, start, end };
}

export function atNegativeNumber(cursor: Cursor): boolean {
  return cursor.at('-') && (cursor.peek(1).kind === 'int' || cursor.peek(1).kind === 'float');
}

export function parseLiteral(cursor: Cursor, expected: string): Literal {
  const { kind, start, end } = cursor.token;
  if (kind === 'int' || kind === 'float' || atNegativeNumber(cursor)) return parseNumber(cursor);
  if (kind !== 'true' && kind !== 'false') return parseString(cursor, expected);
  cursor.next();
  return { kind: 'bool', value: kind === 'true', start, end };
}

function parseNumber(cursor: Cursor): NumberLiteral {
  const { start } = cursor.token;
  const isNegative = cursor.eat('-');
  const { kind, value, end } = cursor.next();
  if (kind === 'float') return { kind, value: isNegative ? `-${value}` : value, start, end };
  if (value.length < 16) return { kind: 'int', value: String(isNegative ? -Number(value) : Number(value)), start, end };
  const exact = isNegative ? -BigInt(value) : BigInt(value);
  if (BigInt.asIntN(64, exact) !== exact) {
    cursor.report({ start, end }, 'this integer does not fit in i64', {
      help: 'an i64 runs from -9223372036854775808 to 9223372036854775807',
    });
  }
  return { kind: 'int', value: String(BigInt.asIntN(64, exact)), start, end };
}
