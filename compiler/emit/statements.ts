// Writes `let`, loops, contracts and the statements that leave a loop or a function.
import type { Clause, Expr, For, Let, Loop, Pattern, Statement, While } from '../syntax/ast.js';
import type { Body } from './body.js';
import { emitControl, emitParts, registerOf } from './control.js';
import { emitWatch } from './ensures.js';
import { emitExpr, emitKept } from './expressions.js';
import { resolved } from './plan.js';
import { emitCheck } from './types.js';
import { type Label, type Operand, quote, UNIT } from './writer.js';

export function emitStatement(body: Body, statement: Statement): void {
  const { start } = statement;
  switch (statement.kind) {
    case 'let':
      return emitLet(body, statement);
    case 'expression':
      return emitControl(body, statement.value, null);
    case 'loop':
      return emitLoop(body, statement);
    case 'for':
      return emitFor(body, statement);
    case 'while':
      return emitWhile(body, statement);
    case 'break':
    case 'continue': {
      const { loop, round } = body.loops[body.loops.length - 1];
      if (statement.kind === 'break') return body.jump('exit', loop);
      return round === null ? body.jump('next', loop) : body.jump('exit', round);
    }
    case 'return':
      return emitReturn(body, start, statement.value);
    case 'output':
      return emitOutput(body, start, statement.value, 'output');
    case 'throw':
      return body.write(start, `throw ${emitExpr(body, resolved(statement.value))}`);
    default:
      return statement satisfies never;
  }
}

/** Only a bare integer literal can be an exit status, so `(1)` must not reach `output` as one. */
function emitOutput(body: Body, at: number, value: Expr | null, spelling: string): void {
  const operand = value ? emitExpr(body, value, value.kind === 'group' ? body.fresh() : null) : UNIT;
  emitWatch(body, at, operand);
  body.write(at, `${spelling} ${operand}`);
}

/** `spelling` is the instruction to use where there is nothing left to check. */
export function emitReturn(body: Body, at: number, value: Expr | null, spelling?: string): void {
  const { returning } = body;
  if (returning.kind === 'epilogue') {
    if (value) emitExpr(body, value, returning.result);
    else body.deliver(at, UNIT, returning.result);
    return body.jump('exit', returning.block);
  }
  if (returning.kind === 'output') return emitOutput(body, at, value, spelling ?? 'output');
  body.write(at, `${spelling ?? 'return'} ${value ? emitExpr(body, value) : UNIT}`);
}

function emitLet(body: Body, { pattern, type, value, start }: Let): void {
  const variable = pattern.kind === 'name' ? registerOf(pattern) : null;
  if (!type && pattern.kind !== 'tuple') return emitControl(body, value, variable);
  const operand = emitExpr(body, value);
  const what = pattern.kind === 'name' ? `variable ${pattern.path.name.text}` : 'the value of let';
  emitUnpacking(body, pattern, type ? emitCheck(body, start, operand, what, type, variable) : operand);
}

function shapeOf(pattern: Pattern): string {
  return pattern.kind === 'tuple' ? `(${pattern.parts.map(shapeOf).join(', ')})` : 'any';
}

/** Checks the whole shape first, so that a fault binds none of the names. */
function emitUnpacking(body: Body, pattern: Pattern, value: Operand): void {
  if (pattern.kind !== 'tuple') return;
  const unpack = (part: Pattern, inner: Operand): void => {
    if (part.kind === 'tuple') emitParts(body, part.parts, inner, unpack);
  };
  unpack(pattern, body.assign(pattern.start, `check ${value} "the value to take apart" ${shapeOf(pattern)}`));
}

/** Each clause fails with `lead`, then its own text on one line. */
export function emitClauses(body: Body, clauses: readonly Clause[], lead: string): void {
  for (const { condition, start } of clauses) {
    body.openUnless(start, emitExpr(body, condition));
    body.write(start, `fail ${quote(`${lead} ${body.source.textOf(condition).replace(/[ \t\n]+/g, ' ')}`)}`);
    body.close();
  }
}

function emitEntryInvariants(body: Body, { invariants }: Loop | For | While): void {
  emitClauses(body, invariants, 'an invariant does not hold before the loop:');
}

/** Writes a loop's body and closes the loop. `afterBody` comes before the invariants. */
function emitRounds(body: Body, statement: Loop | For | While, loop: Label, afterBody?: () => void): void {
  const round = statement.invariants.length > 0 ? body.open(statement.start, 'block') : null;
  body.loops.push({ loop, round });
  emitControl(body, statement.body, null);
  body.loops.pop();
  if (round !== null) {
    body.close();
    afterBody?.();
    emitClauses(body, statement.invariants, 'an invariant does not hold after a round:');
  }
  body.close();
}

function emitLoop(body: Body, statement: Loop): void {
  const { start, invariants } = statement;
  const count = emitKept(body, statement.count, statement.body.start);
  const index = statement.index && registerOf(statement.index);
  // The body may rebind the index, so with invariants the rounds are counted in a register of their own.
  const counter = index && invariants.length === 0 ? index : body.fresh();
  if (counter !== index) body.deliver(start, '0', index);
  emitEntryInvariants(body, statement);
  const loop = body.open(start, `loop ${counter} ${count}`);
  if (counter !== index) body.deliver(start, counter, index);
  emitRounds(body, statement, loop, () => index && body.assign(start, `add ${counter} 1`, index));
}

function emitFor(body: Body, statement: For): void {
  const { start, pattern } = statement;
  const over = emitKept(body, statement.over, statement.body.start);
  emitEntryInvariants(body, statement);
  const element = pattern.kind === 'name' ? registerOf(pattern) : body.fresh();
  const loop = body.open(start, `for ${element} ${over}`);
  emitUnpacking(body, pattern, element);
  emitRounds(body, statement, loop);
}

function emitWhile(body: Body, statement: While): void {
  const { start, condition } = statement;
  emitEntryInvariants(body, statement);
  const loop = body.open(start, 'while');
  body.exitUnless(condition.start, emitExpr(body, condition), loop);
  emitRounds(body, statement, loop);
}
