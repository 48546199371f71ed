// Writes `let`, loops, contracts and the statements that leave a loop or a function.
import type { Clause, Expr, For, Let, Loop, Statement, While } from '../syntax/ast.js';
import { countedRange } from '../syntax/ranges.js';
import type { Body } from './body.js';
import { emitControl } from './control.js';
import { emitWatch } from './ensures.js';
import { emitEnds, emitExpr, emitKept } from './expressions.js';
import { emitUnpacking, registerOf } from './patterns.js';
import { resolved } from './plan.js';
import { emitRangeCount } from './ranges.js';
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
  if (!type && !('parts' in pattern)) return emitControl(body, value, variable);
  const operand = emitExpr(body, value);
  const what = pattern.kind === 'name' ? `variable ${pattern.path.name.text}` : 'the value of let';
  emitUnpacking(body, pattern, type ? emitCheck(body, start, operand, what, type, variable) : operand);
}

/** Each clause fails with `lead`, then its own text on one line. */
export function emitClauses(body: Body, clauses: readonly Clause[], lead: string): void {
  for (const { condition, start } of clauses) {
    body.openUnless(start, emitExpr(body, condition));
    body.write(start, `fail ${quote(`${lead} ${body.textOnOneLine(condition)}`)}`);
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
  const count = emitKept(body, statement.count, statement.body.start);
  emitCounting(body, statement, '0', count, statement.index && registerOf(statement.index));
}

/** `index` counts up from `from`. */
function emitCounting(body: Body, statement: Loop | For, from: Operand, count: Operand, index: Operand | null): void {
  const { start, invariants } = statement;
  // The body may rebind the index, so with invariants the rounds are counted in a register of their own.
  const counter = index && from === '0' && invariants.length === 0 ? index : body.fresh();
  const current = (to: Operand | null): Operand =>
    from === '0' ? body.deliver(start, counter, to) : body.assign(start, `add ${from} ${counter}`, to);
  if (invariants.length > 0) body.deliver(start, from, index);
  emitEntryInvariants(body, statement);
  const loop = body.open(start, `loop ${counter} ${count}`);
  if (index && counter !== index) current(index);
  emitRounds(body, statement, loop, () => index && body.assign(start, `add ${current(null)} 1`, index));
}

function emitFor(body: Body, statement: For): void {
  const { start, pattern } = statement;
  const range = countedRange(statement);
  if (range) {
    const [from, to] = emitEnds(body, range);
    const count = emitRangeCount(body, range, from, resolved(to));
    return emitCounting(body, statement, from, count, pattern.kind === 'name' ? registerOf(pattern) : null);
  }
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
