// Questions about the syntax tree that both closure analysis and type inference ask.
import type { Frame, Program, Routine } from '../syntax/symbols.js';
import type { Call, Closure, Expr, For, Loop, MethodStep, MonomerCall, NumberLiteral, While } from '../syntax/ast.js';
import { ownModules } from '../modules/library.js';
import { withDefaults } from '../syntax/items.js';

export type NamedRoutine = Exclude<Routine, Closure>;

/** Everything in the user's own files that has a body. Only the entry file's circuit and tests are resolved. */
export function ownRoutines(program: Program): NamedRoutine[] {
  const routines: NamedRoutine[] = [];
  for (const { tree } of ownModules(program)) {
    for (const item of withDefaults(tree.items)) if ('frame' in item && item.frame !== null) routines.push(item);
    if (tree.circuit?.frame) routines.push(tree.circuit);
  }
  return routines;
}

/** The checker runs only on a program that resolved without errors. */
export function frameOf(routine: Routine): Frame {
  return routine.frame as Frame;
}

export function ungrouped(expr: Expr): Expr {
  while (expr.kind === 'group') expr = expr.inner;
  return expr;
}

/** The truth of a literal `true`, `false` or integer; null for anything else. */
function literalTruth(condition: Expr): boolean | null {
  const expr = ungrouped(condition);
  return expr.kind === 'bool' ? expr.value : expr.kind === 'int' ? expr.value !== '0' : null;
}

export function isEndless(loop: Loop | For | While): boolean {
  return loop.kind === 'while' && literalTruth(loop.condition) === true;
}

export function runsAtLeastOnce(loop: Loop | For | While): boolean {
  if (loop.kind !== 'loop') return isEndless(loop);
  const count = ungrouped(loop.count);
  return count.kind === 'int' && Number(count.value) > 0;
}

export function isUnitLiteral(value: Expr): boolean {
  const expr = ungrouped(value);
  return expr.kind === 'tuple' && expr.elements.length === 0;
}

/** The `k` of `MC_28.JUMP(k)`, which the resolver has checked. */
export function loopsLeftBy(jump: MonomerCall): number {
  return Number((ungrouped(jump.args[0]) as NumberLiteral).value);
}

/** Whether it is `assert(false)`, or a call of a function that never returns. */
export function stopsAt(call: Call | MethodStep, neverReturning: ReadonlySet<object>): boolean {
  const { target } = call.callee;
  if (target?.kind === 'function') return neverReturning.has(target);
  const isAssertion = call.kind === 'call' && target?.kind === 'builtin' && target.name === 'assert';
  return isAssertion && literalTruth(call.args[0]) === false;
}
