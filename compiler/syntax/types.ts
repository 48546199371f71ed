// Parses types, and the parameters that carry them.
import type { Parameter, TypeExpr } from './ast.js';
import { parsePath } from './atoms.js';
import type { Cursor } from './cursor.js';

export function parseType(cursor: Cursor): TypeExpr {
  const { kind, start } = cursor.token;
  if (kind === 'fn') return parseFunctionType(cursor);
  if (kind === '[') cursor.fail('a type', { help: 'an array type is written `array<i64>`' });
  if (kind === '(') {
    const parts = cursor.list('(', ')', parseType);
    if (parts.length === 1 && cursor.peek(-2).kind !== ',') return parts[0];
    return { kind: 'tuple', parts, start, end: cursor.end };
  }
  const path = parsePath(cursor, 'a type');
  const args = cursor.at('<') ? parseTypeArguments(cursor) : [];
  return { kind: 'named', path, args, target: null, start, end: args.length > 0 ? cursor.end : path.end };
}

function parseFunctionType(cursor: Cursor): TypeExpr {
  const { start } = cursor.next();
  const params = cursor.list('(', ')', parseType);
  let returns: TypeExpr | null = null;
  if (cursor.at('->')) {
    const outer = cursor.enter();
    returns = parseType(cursor);
    cursor.leave(outer);
  }
  return { kind: 'function', params, returns, start, end: cursor.end };
}

function parseTypeArguments(cursor: Cursor): TypeExpr[] {
  const outer = cursor.enter();
  const args = [parseType(cursor)];
  while (cursor.eat(',')) args.push(parseType(cursor));
  cursor.closeAngle();
  cursor.leave(outer);
  return args;
}

/** An optional `: type`. */
export function parseAnnotatedType(cursor: Cursor): TypeExpr | null {
  return cursor.eat(':') ? parseType(cursor) : null;
}

/** An optional `-> type`. */
export function parseReturnType(cursor: Cursor): TypeExpr | null {
  return cursor.eat('->') ? parseType(cursor) : null;
}

export function parseParameter(cursor: Cursor): Parameter {
  const name = cursor.name('a parameter name');
  const type = parseAnnotatedType(cursor);
  return { name, type, variable: null, start: name.start, end: cursor.end };
}
