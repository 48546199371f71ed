// Parses patterns, with which `let`, `for` and `match` take values apart.
import type { Name, NamePattern, Pattern } from './ast.js';
import { parseLiteral, parsePath, plainPath } from './atoms.js';
import type { Cursor } from './cursor.js';

export function namePattern(name: Name): NamePattern {
  return { kind: 'name', path: plainPath(name), target: null, start: name.start, end: name.end };
}

/** The patterns of `let` and `for`: a name, `_`, or a tuple of them. */
export function parseBinding(cursor: Cursor): Pattern {
  if (cursor.at('(')) return parseTuple(cursor, parseBinding);
  return cursor.atWord('_') ? parseWildcard(cursor) : namePattern(cursor.name('a name'));
}

export function parsePattern(cursor: Cursor): Pattern {
  const first = parseAlternative(cursor);
  if (!cursor.at('|')) return first;
  const alternatives = [first];
  while (cursor.eat('|')) alternatives.push(parseAlternative(cursor));
  return { kind: 'or', alternatives, start: first.start, end: cursor.end };
}

function parseAlternative(cursor: Cursor): Pattern {
  if (cursor.at('(')) return parseTuple(cursor, parsePattern);
  if (cursor.atWord('_')) return parseWildcard(cursor);
  if (!cursor.at('name')) return parseLiteral(cursor, 'a pattern');
  const path = parsePath(cursor, 'a name');
  if (!cursor.eat('::')) {
    if (cursor.at('('))
      cursor.fail('`=>`', { help: `a case is written with its enum: \`Enum::${path.name.text}(…)\`` });
    return { kind: 'name', path, target: null, start: path.start, end: path.end };
  }
  const name = cursor.name('the name of a case');
  const parts = cursor.at('(') ? cursor.list('(', ')', parsePattern) : [];
  return { kind: 'variant', path, name, parts, target: null, start: path.start, end: cursor.end };
}

function parseWildcard(cursor: Cursor): Pattern {
  const { start, end } = cursor.next();
  return { kind: 'wildcard', start, end };
}

function parseTuple(cursor: Cursor, part: (cursor: Cursor) => Pattern): Pattern {
  const { start } = cursor.token;
  const parts = cursor.list('(', ')', part);
  if (parts.length === 1 && cursor.peek(-2).kind !== ',') return parts[0];
  return { kind: 'tuple', parts, start, end: cursor.end };
}
