// Parses the expressions that end in a block, and so need no `;` as statements.
import { replace, safeFix } from '../diagnostics/diagnostic.js';
import type { Arm, Block, Branch, Expr, NamePattern } from './ast.js';
import type { Cursor } from './cursor.js';
import { parseExpression } from './expressions.js';
import { namePattern, parsePattern } from './patterns.js';
import { parseBlock, parseDeparture } from './statements.js';

export function atControl(cursor: Cursor): boolean {
  const { kind, value } = cursor.token;
  if (kind !== 'name') return kind === 'if' || kind === 'match' || kind === 'try' || (kind === '{' && !cursor.inHead);
  return (value === 'serial' || value === 'parallel') && cursor.peek(1).kind === '{' && !cursor.inHead;
}

export function isControl({ kind }: Expr): boolean {
  return kind === 'if' || kind === 'match' || kind === 'try' || kind === 'block';
}

export function parseControl(cursor: Cursor): Expr {
  const { kind, start, value } = cursor.token;
  if (kind === 'if') return parseIf(cursor);
  if (kind === 'match') return parseMatch(cursor);
  if (kind === 'try') return parseTry(cursor);
  if (kind === '{') return parseBlock(cursor);
  cursor.next();
  return { ...parseBlock(cursor), style: value === 'serial' ? 'serial' : 'parallel', start };
}

/** Reads a keyword (`if`, `while`, `in` or `match`) and the expression between it and the body. */
export function parseHead(cursor: Cursor): Expr {
  // `if if if …` nests without any bracket, so a head inside a head counts as a level.
  if (cursor.inHead) {
    const outer = cursor.enter(true);
    const inner = parseExpression(cursor);
    cursor.leave(outer);
    return inner;
  }
  cursor.next();
  cursor.inHead = true;
  const head = parseExpression(cursor);
  cursor.inHead = false;
  return head;
}

function parseIf(cursor: Cursor): Expr {
  const branches: Branch[] = [];
  let otherwise: Block | null = null;
  do {
    const { start } = cursor.token;
    branches.push({ condition: parseHead(cursor), body: parseBlock(cursor), start, end: cursor.end });
    if (!cursor.eat('else')) break;
    if (!cursor.at('if')) otherwise = parseBlock(cursor);
  } while (!otherwise);
  return { kind: 'if', branches, otherwise, start: branches[0].start, end: cursor.end };
}

function parseMatch(cursor: Cursor): Expr {
  const { start } = cursor.token;
  const subject = parseHead(cursor);
  const opener = cursor.token;
  if (!cursor.at('{')) cursor.fail('`{`');
  const outer = cursor.enter();
  const arms: Arm[] = [];
  while (!cursor.at('}') && !cursor.at('eof')) {
    const arm = parseArm(cursor);
    arms.push(arm);
    if (cursor.at(';')) {
      const fixes = [safeFix('write `,`', replace(cursor.token, ','))];
      cursor.report(cursor.token, 'the arms of a `match` end with `,`', { fixes });
      cursor.next();
    } else if (!cursor.eat(',') && (!isControl(arm.body) || cursor.peek(-1).kind !== '}')) {
      break;
    }
  }
  cursor.close(opener, '}', '`,` or `}`');
  cursor.leave(outer);
  return { kind: 'match', subject, arms, start, end: cursor.end };
}

function parseArm(cursor: Cursor): Arm {
  const { start } = cursor.token;
  const pattern = parsePattern(cursor);
  const guard = cursor.eat('if') ? parseExpression(cursor) : null;
  cursor.expect('=>');
  return { pattern, guard, body: parseArmBody(cursor), start, end: cursor.end };
}

function parseArmBody(cursor: Cursor): Expr {
  if (cursor.at('{')) return parseBlock(cursor);
  const departure = parseDeparture(cursor);
  if (!departure) return parseExpression(cursor);
  const { start, end } = departure;
  return { kind: 'block', style: 'bare', statements: [departure], tail: null, start, end };
}

function parseTry(cursor: Cursor): Expr {
  const { start } = cursor.next();
  const body = parseBlock(cursor);
  cursor.expect('catch', { help: 'write `try { … } catch (err) { … }`' });
  let error: NamePattern | null = null;
  if (!cursor.at('{')) {
    cursor.expect('(', { help: 'write `catch (err) { … }`' });
    error = namePattern(cursor.name("a name for the fault's message"));
    cursor.expect(')');
  }
  return { kind: 'try', body, error, handler: parseBlock(cursor), start, end: cursor.end };
}
