// Parses operators, calls and literals. Blocks, `if`, `match` and `try` are in control.ts.
import { appended } from '../../vm/appended.js';
import { insert, safeFix } from '../diagnostics/diagnostic.js';
import type { BinaryOperator, Expr, Link, Name, NameExpr, Path, Step, StructExpr } from './ast.js';
import { atNegativeNumber, parseLiteral, plainPath, qualifiedPath } from './atoms.js';
import { closureSize } from './budget.js';
import { atControl, parseControl } from './control.js';
import { type Cursor, MAX_CHAIN_DEPTH } from './cursor.js';
import { PRECEDENCE } from './operators.js';
import { atRange } from './ranges.js';
import { parseBlock } from './statements.js';
import type { TokenKind } from './tokens.js';
import { parseParameter, parseReturnType } from './types.js';

export function parseExpression(cursor: Cursor): Expr {
  const first = parseOperators(cursor, 1);
  return atRange(cursor) ? parseRange(cursor, first, false) : first;
}

/** Reads `..` or `..=` and what follows. */
function parseRange(cursor: Cursor, from: Expr | null, isIndex: boolean): Expr {
  const { kind, start } = cursor.next();
  const to = isIndex && kind === '..' && cursor.at(']') ? null : parseOperators(cursor, 1);
  return { kind: 'range', from, to, isInclusive: kind === '..=', start: from?.start ?? start, end: cursor.end };
}

function parseIndex(cursor: Cursor): Expr {
  const first = atRange(cursor) ? null : parseOperators(cursor, 1);
  return first && !atRange(cursor) ? first : parseRange(cursor, first, true);
}

function parseCast(cursor: Cursor, operand: Expr): Expr {
  const types: Name[] = [];
  while (cursor.eat('as')) {
    const help = '`as` converts between numbers; `to_string(x)` gives the text of any value';
    if (!cursor.atWord('i64') && !cursor.atWord('f64')) cursor.fail('`i64` or `f64`', { help });
    types.push(cursor.name('a type'));
  }
  return { kind: 'cast', operand, types, start: operand.start, end: cursor.end };
}

function parseOperators(cursor: Cursor, loosest: number): Expr {
  const siblings = cursor.chainDepth;
  cursor.chainDepth = 0;
  let left = parseOperand(cursor);
  if (cursor.at('as')) left = parseCast(cursor, left);
  for (;;) {
    const { token } = cursor;
    const { kind } = token;
    const level = PRECEDENCE.get(kind) ?? 0;
    if (level < loosest) {
      cursor.chainDepth = Math.max(siblings, cursor.chainDepth);
      return left;
    }
    if (kind === '&&' || kind === '||') {
      let operands = [left];
      while (cursor.eat(kind)) operands = appended(operands, parseOperators(cursor, level + 1));
      left = { kind: 'logical', operator: kind, operands, start: left.start, end: cursor.end };
    } else {
      let links: Link[] = [];
      while (PRECEDENCE.get(cursor.token.kind) === level) {
        const { kind: operator, start, end } = cursor.next();
        const operand = parseOperators(cursor, level + 1);
        links = appended(links, { operator: operator as BinaryOperator, operand, start, end });
      }
      left = { kind: 'binary', first: left, links, start: left.start, end: cursor.end };
    }
    if (++cursor.chainDepth > MAX_CHAIN_DEPTH)
      cursor.tooDeep(token, `operators nest deeper than ${MAX_CHAIN_DEPTH} levels`);
  }
}

function startsStep(kind: TokenKind): boolean {
  return kind === '.' || kind === '(' || kind === '[';
}

function parseOperand(cursor: Cursor): Expr {
  const { kind, start } = cursor.token;
  if (kind === '-' || kind === '!' || kind === '~') {
    // In `-5.abs()` the call binds tighter than the sign.
    if (atNegativeNumber(cursor) && !startsStep(cursor.peek(2).kind)) return parseLiteral(cursor, 'a number');
    const outer = cursor.enter(cursor.inHead);
    const operand = parseOperand(cursor);
    cursor.leave(outer);
    return { kind: 'unary', operator: kind, operand, start, end: cursor.end };
  }
  const head = parsePrimary(cursor);
  if (!startsStep(cursor.token.kind)) return head;
  let steps: Step[] = [];
  while (startsStep(cursor.token.kind)) steps = appended(steps, parseStep(cursor));
  return { kind: 'postfix', head, steps, start, end: cursor.end };
}

function parseArguments(cursor: Cursor): Expr[] {
  return cursor.list('(', ')', parseExpression);
}

export function nameExpr(path: Path): NameExpr {
  return { kind: 'name', path, target: null, start: path.start, end: path.end };
}

/** Reads one expression between the current bracket and `close`. */
export function parseEnclosed(cursor: Cursor, close: TokenKind, parse = parseExpression): Expr {
  const opener = cursor.token;
  const outer = cursor.enter();
  const inner = parse(cursor);
  cursor.close(opener, close, `\`${close}\``);
  cursor.leave(outer);
  return inner;
}

function parseStep(cursor: Cursor): Step {
  const { kind, start, end } = cursor.token;
  if (kind === '(') return { kind: 'apply', args: parseArguments(cursor), start, end: cursor.end };
  if (kind === '[') return { kind: 'index', index: parseEnclosed(cursor, ']', parseIndex), start, end: cursor.end };
  cursor.next();
  if (atMissingPart(cursor)) {
    cursor.unexpected('a field or function name');
    return { kind: 'field', name: { text: '', start: end, end }, start, end };
  }
  const name = cursor.name('a field or function name');
  if (!cursor.at('(')) return { kind: 'field', name, start, end: name.end };
  return { kind: 'method', callee: nameExpr(plainPath(name)), args: parseArguments(cursor), start, end: cursor.end };
}

/** Whether the statement stops short here. The parser then keeps what it has, which an editor needs. */
function atMissingPart(cursor: Cursor): boolean {
  if (cursor.at(';') || cursor.at(')') || cursor.at('}') || cursor.at('eof')) return true;
  return cursor.atBoundary() && cursor.atLineStart();
}

function parsePrimary(cursor: Cursor): Expr {
  const { kind, start } = cursor.token;
  if (kind === '{' && !cursor.inHead) rejectEmptyBraces(cursor);
  if (atControl(cursor)) return parseControl(cursor);
  switch (kind) {
    case 'name':
      return parseNamed(cursor);
    case '(': {
      const elements = parseArguments(cursor);
      const { end } = cursor;
      if (elements.length === 1 && cursor.peek(-2).kind !== ',')
        return { kind: 'group', inner: elements[0], start, end };
      return { kind: 'tuple', elements, start, end };
    }
    case '[':
      return { kind: 'array', elements: cursor.list('[', ']', parseExpression), start, end: cursor.end };
    case '#{':
      return { kind: 'map', entries: cursor.list('#{', '}', parseEntry), start, end: cursor.end };
    case 'text':
    case 'text_start':
      return parseInterpolation(cursor);
    case 'fn':
      return parseFnClosure(cursor);
    case '|':
    case '||':
      return parseBarClosure(cursor);
    default:
      if (!atMissingPart(cursor)) return parseLiteral(cursor, 'an expression');
      cursor.unexpected('an expression');
      return { kind: 'invalid', start: cursor.end, end: cursor.end };
  }
}

/** As a value, `{}` would quietly be `()` where a map was meant. It stays legal as a closure's body. */
function rejectEmptyBraces(cursor: Cursor): void {
  const before = cursor.peek(-1).kind;
  if (cursor.peek(1).kind !== '}' || before === '|' || before === '||') return;
  const fixes = [safeFix('write `#{}`', insert(cursor.token.start, '#'))];
  cursor.report(cursor.token, 'an empty map is written `#{}`', { fixes });
}

function parseEntry(cursor: Cursor): { key: Expr; value: Expr } {
  const key = parseExpression(cursor);
  cursor.expect(':');
  return { key, value: parseExpression(cursor) };
}

export function isMonomerNumber(text: string): boolean {
  return text.startsWith('MC_') && /^MC_\d+$/.test(text);
}

function parseNamed(cursor: Cursor): Expr {
  const first = cursor.name('a name');
  const { start } = first;
  if (cursor.at('(')) {
    return { kind: 'call', callee: nameExpr(plainPath(first)), args: parseArguments(cursor), start, end: cursor.end };
  }
  if (cursor.at('.') && isMonomerNumber(first.text)) return parseMonomer(cursor, first);
  const isQualified = cursor.at('.') && cursor.peek(1).kind === 'name' && continuesType(cursor, cursor.peek(2).kind);
  if (isQualified) cursor.next();
  const path = isQualified ? qualifiedPath(first, cursor.name('a name')) : plainPath(first);
  if (!continuesType(cursor, cursor.token.kind)) return nameExpr(path);
  if (!cursor.eat('::')) return parseStruct(cursor, path);
  const name = cursor.name('the name of a case');
  const args = cursor.at('(') ? parseArguments(cursor) : [];
  return { kind: 'variant', path, name, args, target: null, start, end: cursor.end };
}

/** Whether a name followed by this token names an enum or a struct. */
function continuesType(cursor: Cursor, kind: TokenKind): boolean {
  return kind === '::' || (kind === '{' && !cursor.inHead);
}

function parseMonomer(cursor: Cursor, number: Name): Expr {
  cursor.next();
  const name = cursor.name("the monomer's name");
  if (!cursor.at('(')) {
    cursor.fail('`(`', {
      help: `a monomer is always called; as a value, write \`|x| ${number.text}.${name.text}(x)\``,
    });
  }
  const args = parseArguments(cursor);
  return { kind: 'monomer', number, name, args, target: null, start: number.start, end: cursor.end };
}

function parseStruct(cursor: Cursor, path: Path): Expr {
  const fields: StructExpr['fields'] = [];
  let base: Expr | null = null;
  cursor.list('{', '}', () => {
    if (base) cursor.fail('`}`', { help: '`..` and its value come last' });
    if (cursor.eat('..')) {
      base = parseExpression(cursor);
    } else {
      const name = cursor.name('a field name');
      fields.push({ name, value: cursor.eat(':') ? parseExpression(cursor) : nameExpr(plainPath(name)) });
    }
  });
  return { kind: 'struct', path, fields, base, target: null, start: path.start, end: cursor.end };
}

function parseInterpolation(cursor: Cursor): Expr {
  const { start, value } = cursor.token;
  const texts = [value];
  const values: Expr[] = [];
  const specs: string[] = [];
  while (cursor.at('text_start') || cursor.at('text_middle')) {
    const outer = cursor.enter();
    values.push(parseExpression(cursor));
    cursor.leave(outer);
    specs.push(cursor.at('text_spec') ? cursor.next().value : '');
    if (!cursor.at('text_middle') && !cursor.at('text_end')) cursor.fail('`}`');
    texts.push(cursor.token.value);
  }
  return { kind: 'interpolation', texts, values, specs, start, end: cursor.next().end };
}

function enterClosure(cursor: Cursor): number | null {
  const outer = cursor.closureStart;
  cursor.closureStart = cursor.index;
  return outer;
}

function leaveClosure(cursor: Cursor, outer: number | null): void {
  cursor.closuresSize += closureSize(cursor.index - (cursor.closureStart ?? 0));
  cursor.closureStart = outer;
}

function parseFnClosure(cursor: Cursor): Expr {
  const { start } = cursor.next();
  const params = cursor.list('(', ')', parseParameter);
  const returns = parseReturnType(cursor);
  const outer = enterClosure(cursor);
  const body = parseBlock(cursor);
  leaveClosure(cursor, outer);
  return { kind: 'closure', style: 'fn', params, returns, body, frame: null, start, end: cursor.end };
}

/** The whole closure is one level of nesting, since `|a| |b| …` needs no bracket. */
function parseBarClosure(cursor: Cursor): Expr {
  const { kind, start } = cursor.token;
  const outer = cursor.enter(cursor.inHead);
  const params = [];
  if (kind === '|') {
    while (!cursor.at('|')) {
      params.push(parseParameter(cursor));
      if (!cursor.eat(',')) break;
    }
    cursor.expect('|');
  }
  const outerClosure = enterClosure(cursor);
  const body = parseExpression(cursor);
  leaveClosure(cursor, outerClosure);
  cursor.leave(outer);
  return { kind: 'closure', style: 'bars', params, returns: null, body, frame: null, start, end: cursor.end };
}
