// Parses patterns, with which `let`, `for` and `match` take values apart.
import type { Literal, Name, NamePattern, Pattern } from './ast.js';
import { parseLiteral, parsePath, plainPath } from './atoms.js';
import type { Cursor } from './cursor.js';
import { atRange } from './ranges.js';
import type { TokenKind } from './tokens.js';

export function namePattern(name: Name): NamePattern {
  return { kind: 'name', path: plainPath(name), target: null, start: name.start, end: name.end };
}

/** The patterns of `let` and `for`: a name, `_`, or a tuple or an array of them. */
export function parseBinding(cursor: Cursor): Pattern {
  if (cursor.at('(')) return parseTuple(cursor, parseBinding);
  if (cursor.at('[')) return parseArray(cursor, parseBinding);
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
  if (cursor.at('[')) return parseArray(cursor, parsePattern);
  if (cursor.atWord('_')) return parseWildcard(cursor);
  if (atRange(cursor)) return parseRange(cursor, null);
  const first = parseValue(cursor);
  if (atRange(cursor)) return parseRange(cursor, first);
  if (first.kind !== 'name') return first;
  const { path } = first;
  if (!cursor.eat('::')) {
    if (cursor.at('('))
      cursor.fail('`=>`', { help: `a case is written with its enum: \`Enum::${path.name.text}(…)\`` });
    return first;
  }
  const name = cursor.name('the name of a case');
  const parts = cursor.at('(') ? cursor.list('(', ')', parsePattern) : [];
  return { kind: 'variant', path, name, parts, target: null, start: path.start, end: cursor.end };
}

function parseValue(cursor: Cursor): Literal | NamePattern {
  if (!cursor.at('name')) return parseLiteral(cursor, 'a pattern');
  const path = parsePath(cursor, 'a name');
  return { kind: 'name', path, target: null, start: path.start, end: path.end };
}

const VALUE_STARTS = new Set<TokenKind>(['name', 'int', 'float', 'string', '-']);

function parseRange(cursor: Cursor, from: Literal | NamePattern | null): Pattern {
  const operator = cursor.next();
  const isInclusive = operator.kind === '..=';
  const to = !from || isInclusive || VALUE_STARTS.has(cursor.token.kind) ? parseValue(cursor) : null;
  const span = { start: (from ?? operator).start, end: cursor.end };
  const kinds = [from?.kind, to?.kind];
  if (kinds.includes('bool') || (kinds.includes('string') && (kinds.includes('int') || kinds.includes('float')))) {
    cursor.report(span, 'the ends of a range are two numbers or two strings');
  }
  return { kind: 'range', from, to, isInclusive, ...span };
}

function parseArray(cursor: Cursor, part: (cursor: Cursor) => Pattern): Pattern {
  const { start } = cursor.token;
  let [count, restAt] = [0, -1];
  const parts = cursor.list('[', ']', (): Pattern => {
    const place = count++;
    if (!cursor.at('..') || !['name', ',', ']'].includes(cursor.peek(1).kind)) return part(cursor);
    if (restAt >= 0) cursor.report(cursor.token, 'an array pattern has at most one `..`');
    restAt = place;
    if (cursor.peek(1).kind !== 'name') return parseWildcard(cursor);
    cursor.next();
    return parseBinding(cursor);
  });
  return { kind: 'array', parts, restAt, start, end: cursor.end };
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
