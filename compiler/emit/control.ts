// Writes blocks, `if`, `match` and `try`. Their value goes to the register `to`, or nowhere if that is null.
import { missingCase } from '../resolve/exhaustive.js';
import type { Block, Expr, If, Match, Try } from '../syntax/ast.js';
import type { Body } from './body.js';
import { emitExpr, emitKept } from './expressions.js';
import { emitTest, registerOf } from './patterns.js';
import { emitStatement } from './statements.js';
import { type Operand, UNIT } from './writer.js';

export function emitControl(body: Body, expr: Expr, to: Operand | null): void {
  switch (expr.kind) {
    case 'block':
      return emitBlock(body, expr, to);
    case 'if':
      return emitIf(body, expr, to);
    case 'match':
      return emitMatch(body, expr, to);
    case 'try':
      return emitTry(body, expr, to);
    default:
      emitExpr(body, expr, to);
  }
}

function emitBlock(body: Body, { statements, tail, end }: Block, to: Operand | null): void {
  for (const statement of statements) emitStatement(body, statement);
  if (tail) emitControl(body, tail, to);
  else body.deliver(end, UNIT, to);
}

function emitIf(body: Body, { branches, otherwise, start, end }: If, to: Operand | null): void {
  const chain = branches.length > 1 ? body.open(start, 'block') : null;
  for (const branch of branches) {
    body.open(branch.condition.start, `if ${emitExpr(body, branch.condition)}`);
    emitBlock(body, branch.body, to);
    if (chain !== null) {
      body.jump('exit', chain);
      body.close();
    } else if (otherwise || to) {
      body.divide('else');
    }
  }
  if (otherwise) emitBlock(body, otherwise, to);
  else body.deliver(end, UNIT, to);
  body.close();
}

function emitTry(body: Body, { body: attempt, error, handler, start }: Try, to: Operand | null): void {
  body.open(start, 'try');
  emitBlock(body, attempt, to);
  body.divide(`catch ${error ? registerOf(error) : body.fresh()}`);
  emitBlock(body, handler, to);
  body.close();
}

function emitMatch(body: Body, match: Match, to: Operand | null): void {
  const lastGuard = match.arms.findLast(({ guard }) => guard)?.guard;
  const subject = emitKept(body, match.subject, lastGuard?.end ?? 0);
  const whole = body.open(match.start, 'block');
  for (const arm of match.arms) {
    const mismatch = body.open(arm.start, 'block');
    emitTest(body, arm.pattern, subject, mismatch);
    if (arm.guard) body.exitUnless(arm.guard.start, emitExpr(body, arm.guard), mismatch);
    emitControl(body, arm.body, to);
    body.jump('exit', whole);
    body.close();
  }
  if (missingCase(match) === null) body.write(match.start, `unmatched ${subject}`);
  else body.deliver(match.start, UNIT, to);
  body.close();
}
