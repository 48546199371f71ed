// Parses blocks and what stands in them.
import { appended } from '../../vm/appended.js';
import { insert, replace, safeFix, suggestedFix } from '../diagnostics/diagnostic.js';
import type { Block, Clause, Expr, Item, Jump, Leave, Statement } from './ast.js';
import { atControl, parseControl, parseHead } from './control.js';
import type { Cursor } from './cursor.js';
import { parseEnclosed, parseExpression } from './expressions.js';
import { foreignSyntaxAt, foreignAssignment, foreignStatement } from './foreign-syntax.js';
import { atItem, parseItem } from './items.js';
import { namePattern, parseBinding } from './patterns.js';
import type { Token, TokenKind } from './tokens.js';
import { parseAnnotatedType } from './types.js';

const ASSIGNMENTS = new Set<TokenKind>(['=', '+=', '-=', '*=', '/=', '%=', '++']);

/** Only a circuit's body may hold items; they go into `items`. */
export function parseBlock(cursor: Cursor, items: Item[] | null = null): Block {
  const opener = cursor.token;
  if (!cursor.at('{')) cursor.fail('`{`');
  const outer = cursor.enter();
  let statements: Statement[] = [];
  while (!cursor.at('}') && !cursor.at('eof') && !cursor.at('PC')) {
    if (cursor.eat(';')) continue;
    if (!atItem(cursor)) {
      const statement = cursor.attempt(parseStatement);
      if (statement) statements = appended(statements, statement);
    } else if (items) {
      const item = cursor.attempt(parseItem);
      if (item) items.push(item);
    } else if (!skipNestedItem(cursor, opener)) {
      break;
    }
  }
  const last = statements.at(-1);
  const tail = !items && last?.kind === 'expression' && last.value.end === cursor.end ? last.value : null;
  if (tail) statements.pop();
  if (!cursor.eat('}')) {
    cursor.unexpected('`}`', {
      related: [{ source: cursor.source, span: opener, message: 'this block is still open' }],
    });
  }
  cursor.leave(outer);
  const end = cursor.peek(-1).kind === '}' ? cursor.end : cursor.token.start;
  return { kind: 'block', style: 'braces', statements, tail, start: opener.start, end };
}

/** Reports and skips an item inside a block, unless its indentation says that the block's `}` is missing. */
function skipNestedItem(cursor: Cursor, opener: Token): boolean {
  const { source, token } = cursor;
  const indent = (at: Token): number => source.lineText(source.lineAt(at.start)).search(/\S/);
  if (cursor.atLineStart() && indent(token) <= indent(opener)) return false;
  cursor.report(token, 'an item stands at file level or directly in the circuit', {
    help: token.kind === 'fn' ? 'move it out, or make it a closure: `let f = fn(x) { … };`' : 'move it out',
    fixes: token.kind === 'const' ? [safeFix('write `let`', replace(token, 'let'))] : [],
  });
  cursor.attempt(parseItem);
  return true;
}

function parseStatement(cursor: Cursor): Statement {
  const { kind, start } = cursor.token;
  if (kind === 'let') return parseLet(cursor);
  if (kind === 'loop' || kind === 'for' || kind === 'while') return parseLoop(cursor);
  if (atControl(cursor)) return { kind: 'expression', value: parseControl(cursor), start, end: cursor.end };
  const departure = parseDeparture(cursor);
  if (!departure) return parseExpressionStatement(cursor);
  cursor.semicolon();
  departure.end = cursor.end;
  return departure;
}

function parseLet(cursor: Cursor): Statement {
  const { start } = cursor.next();
  const pattern = parseBinding(cursor);
  const type = parseAnnotatedType(cursor);
  cursor.expect('=', { help: 'a `let` always gives a value, as in `let x = 0;`' });
  const value = parseExpression(cursor);
  cursor.semicolon();
  return { kind: 'let', pattern, type, value, start, end: cursor.end };
}

/** Reads `break`, `continue`, `return`, `OUTPUT` or `throw` without its `;`, if one is there. */
export function parseDeparture(cursor: Cursor): Jump | Leave | null {
  const { kind, start, end } = cursor.token;
  if (kind !== 'break' && kind !== 'continue' && kind !== 'return' && kind !== 'OUTPUT' && kind !== 'throw')
    return null;
  cursor.next();
  if (kind === 'break' || kind === 'continue') return { kind, start, end };
  const isBare = kind === 'return' && (cursor.at(';') || cursor.at(',') || cursor.at('}'));
  const value = isBare ? null : parseExpression(cursor);
  return { kind: kind === 'OUTPUT' ? 'output' : kind, value, start, end: cursor.end };
}

function parseLoop(cursor: Cursor): Statement {
  const { kind, start } = cursor.token;
  const rest = (): { invariants: Clause[]; body: Block; start: number; end: number } => {
    const invariants = [];
    while (cursor.atWord('invariant')) invariants.push(parseClause(cursor));
    return { invariants, body: parseBlock(cursor), start, end: cursor.end };
  };
  if (kind === 'while') return { kind, condition: parseHead(cursor), ...rest() };
  cursor.next();
  if (kind === 'for') {
    const pattern = parseBinding(cursor);
    if (!cursor.at('in')) cursor.fail('`in`');
    return { kind, pattern, over: parseHead(cursor), ...rest() };
  }
  if (!cursor.at('(')) cursor.fail('`(`');
  const count = parseEnclosed(cursor, ')');
  const index = cursor.eat('as') ? namePattern(cursor.name('a name for the index')) : null;
  return { kind: 'loop', count, index, ...rest() };
}

/** Reads `requires`, `ensures` or `invariant`, and the condition in braces. */
export function parseClause(cursor: Cursor): Clause {
  const { start, value } = cursor.next();
  if (!cursor.at('{')) cursor.fail('`{`', { help: `the condition stands in braces: \`${value} { n >= 0 }\`` });
  return { condition: parseEnclosed(cursor, '}'), start, end: cursor.end };
}

function parseExpressionStatement(cursor: Cursor): Statement {
  const { token: first, index } = cursor;
  const value = parseExpression(cursor);
  // Nothing was read, so the block would never move on.
  if (value.kind === 'invalid') cursor.abandon();
  if (!cursor.eat(';') && !cursor.at('}')) {
    if (cursor.atBoundary() || cursor.atLineStart()) cursor.semicolon();
    else rejectUnfinished(cursor, value, index);
  }
  return { kind: 'expression', value, start: first.start, end: cursor.end };
}

/** More follows an expression on its line, as in `x = 1` or `var x`. The whole statement is then the mistake. */
function rejectUnfinished(cursor: Cursor, value: Expr, index: number): never {
  const span = { start: value.start, end: cursor.token.end };
  if (ASSIGNMENTS.has(cursor.token.kind)) rejectAssignment(cursor, value);
  if (cursor.at(':')) {
    cursor.report(span, 'a statement cannot go on with `:`', {
      help: 'a map is written `#{"key": 1}`, and a struct literal before a block needs parentheses',
    });
    cursor.abandon();
  }
  const foreign = foreignStatement(cursor, index) ?? foreignSyntaxAt(cursor, '`;`');
  const fixes = [suggestedFix('add `;`', insert(cursor.end, ';'))];
  if (foreign) cursor.report(span, foreign.message, foreign);
  else cursor.report(span, 'this statement goes on where a `;` or an operator is expected', { fixes });
  cursor.abandon();
}

function rejectAssignment(cursor: Cursor, target: Expr): never {
  const operator = cursor.token;
  const foreign = foreignAssignment(cursor, target, operator, null);
  cursor.report({ start: target.start, end: operator.end }, foreign.message, operator.kind === '++' ? foreign : {});
  if (operator.kind !== '++') {
    // The fix depends on the value, which is read only now so that mistakes stay in text order.
    const reported = cursor.diagnostics.at(-1);
    cursor.next();
    const { help, fixes } = foreignAssignment(cursor, target, operator, parseExpression(cursor));
    if (reported?.span.start === target.start) Object.assign(reported, { help: help ?? null, fixes: fixes ?? [] });
  }
  cursor.abandon();
}
