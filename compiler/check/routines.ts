// What closure analysis and type inference both need to know about the tree.
import type { Frame, Module, Program, Routine } from '../resolve/symbols.js';
import type { Closure, Expr, For, Loop, While } from '../syntax/ast.js';

export type NamedRoutine = Exclude<Routine, Closure>;

/** The user's own files. The library is checked only as far as they call it. */
export function ownModules({ entry, modules }: Program): Module[] {
  return modules.filter((module) => module === entry || !module.isLibrary);
}

/** Everything in those files that has a body. Only the entry file's circuit and tests are resolved. */
export function ownRoutines(program: Program): NamedRoutine[] {
  return ownModules(program)
    .flatMap(({ tree }) => (tree.circuit ? [...tree.items, tree.circuit] : tree.items))
    .filter((item): item is NamedRoutine => 'frame' in item && item.frame !== null);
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
export function literalTruth(condition: Expr): boolean | null {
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
