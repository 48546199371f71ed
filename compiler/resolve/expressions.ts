// Resolves the names in an expression, in the order in which it is evaluated.
import { operationNamed } from '../../vm/operations/table.js';
import { counted } from '../diagnostics/wording.js';
import type { Closure, Expr, Match, MethodStep, MonomerCall, NameExpr, Postfix, Try } from '../syntax/ast.js';
import { qualifiedPath } from '../syntax/atoms.js';
import { nameExpr } from '../syntax/expressions.js';
import { endsOf } from '../syntax/ranges.js';
import { checkCrossing } from './boundary.js';
import type { Context } from './context.js';
import { resolveArmPattern, resolveStruct, resolveVariant } from './data.js';
import { isBoundaryMonomer, JUMP_MONOMER, resolveMonomer, RETURN_MONOMER, usageOfOperation } from './monomers.js';
import { declaredAt } from './namespace.js';
import { Scope } from './scope.js';
import { allowReturn, resolveBlock, resolveParameters } from './statements.js';
import { resolveType } from './types.js';

export function resolveExpr(context: Context, expr: Expr): void {
  switch (expr.kind) {
    case 'name':
      return context.resolveName(expr, 'name');
    case 'call':
      context.resolveName(expr.callee, 'function');
      checkArity(context, expr.callee, expr.args.length, false);
      return resolveAll(context, expr.args);
    case 'binary':
      resolveExpr(context, expr.first);
      for (const { operand } of expr.links) resolveExpr(context, operand);
      return;
    case 'logical':
      return resolveAll(context, expr.operands);
    case 'range':
      return resolveAll(context, endsOf(expr));
    case 'unary':
    case 'cast':
      return resolveExpr(context, expr.operand);
    case 'group':
      return resolveExpr(context, expr.inner);
    case 'postfix':
      return resolvePostfix(context, expr);
    case 'monomer':
      return resolveMonomerCall(context, expr, false);
    case 'interpolation':
      return resolveAll(context, expr.values);
    case 'array':
    case 'tuple':
      return resolveAll(context, expr.elements);
    case 'map':
      return resolveAll(
        context,
        expr.entries.flatMap(({ key, value }) => [key, value]),
      );
    case 'struct':
      resolveStruct(context, expr);
      for (const { value } of expr.fields) resolveExpr(context, value);
      return expr.base ? resolveExpr(context, expr.base) : undefined;
    case 'variant':
      expr.target = resolveVariant(context, expr, expr.args.length);
      return resolveAll(context, expr.args);
    case 'closure':
      return resolveClosure(context, expr);
    case 'block':
      return resolveBlock(context, expr);
    case 'if':
      for (const { condition, body } of expr.branches) {
        resolveExpr(context, condition);
        resolveBlock(context, body);
      }
      return expr.otherwise ? resolveBlock(context, expr.otherwise) : undefined;
    case 'match':
      return resolveMatch(context, expr);
    case 'try':
      return resolveTry(context, expr);
    case 'int':
    case 'float':
    case 'string':
    case 'bool':
    case 'invalid':
      return;
    default:
      return expr satisfies never;
  }
}

/** For a value that goes straight into an annotated `let`, or nowhere. */
export function resolveCheckedOrDropped(context: Context, expr: Expr): void {
  if (expr.kind === 'monomer') resolveMonomerCall(context, expr, true);
  else resolveExpr(context, expr);
}

function resolveAll(context: Context, exprs: readonly Expr[]): void {
  for (const expr of exprs) resolveExpr(context, expr);
}

function checkArity({ names }: Context, { target, path }: NameExpr, given: number, hasReceiver: boolean): void {
  if (target?.kind !== 'function' && target?.kind !== 'builtin') return;
  if (target.kind === 'function' ? target.params.length === given : target.arities.includes(given)) return;
  const arities = target.kind === 'function' ? [target.params.length] : target.arities;
  const takes = [...arities.slice(0, -1), counted(arities[arities.length - 1], 'argument')].join(' or ');
  const usage =
    target.kind === 'function'
      ? `${target.name.text}(${target.params.map(({ name }) => name.text).join(', ')})`
      : usageOfOperation(operationNamed(target.name));
  names.report('E_ARITY', path, `\`${path.name.text}\` takes ${takes}, not ${given}`, {
    related: declaredAt(target),
    help: `write \`${usage}\`${hasReceiver ? '; the value before the `.` is the first argument' : ''}`,
  });
}

function resolvePostfix(context: Context, chain: Postfix): void {
  foldModule(context, chain);
  resolveExpr(context, chain.head);
  for (const step of chain.steps) {
    if (step.kind === 'method') resolveMethod(context, step);
    if (step.kind === 'index') resolveExpr(context, step.index);
    else if (step.kind !== 'field') resolveAll(context, step.args);
  }
}

/** Only now is it known that the `lib` of `lib.f(x)` is a module, not a receiver. */
function foldModule({ names, scope }: Context, chain: Postfix): void {
  const { head } = chain;
  const step = chain.steps[0];
  if (head.kind !== 'name' || (step.kind !== 'field' && step.kind !== 'method')) return;
  const alias = head.path.name;
  if (!names.module.aliases.has(alias.text) || scope.sees(alias.text)) return;
  const member = nameExpr(qualifiedPath(alias, step.kind === 'field' ? step.name : step.callee.path.name));
  chain.head =
    step.kind === 'field'
      ? member
      : { kind: 'call', callee: member, args: step.args, start: head.start, end: step.end };
  chain.steps.shift();
}

function resolveMethod(context: Context, { callee, args }: MethodStep): void {
  const builtin = context.names.builtins.get(callee.path.name.text);
  if (builtin?.kind === 'builtin') context.use(builtin, callee);
  callee.target = builtin?.kind === 'builtin' ? builtin : context.find(callee.path, 'method');
  checkArity(context, callee, args.length + 1, true);
}

function resolveMonomerCall(context: Context, call: MonomerCall, isChecked: boolean): void {
  call.target = resolveMonomer(context, call);
  resolveAll(context, call.args);
  if (!call.target) return;
  const { operation } = call.target;
  context.perform(operation, call);
  if (isBoundaryMonomer(operation)) checkCrossing(context, call, operation, isChecked);
  if (operation === RETURN_MONOMER) allowReturn(context, call);
  if (operation !== JUMP_MONOMER) return;
  const [count] = call.args;
  const { loops } = context.scope;
  if (count.kind !== 'int' || Number(count.value) < 1 || Number(count.value) > loops) {
    const message = `\`${JUMP_MONOMER}\` takes the number of loops to leave, as a literal from 1`;
    context.names.report('E_MONOMER', count, message, { help: `it stands in ${counted(loops, 'loop')} here` });
  }
}

function resolveClosure(context: Context, closure: Closure): void {
  const outer = context.scope;
  context.scope = new Scope(outer);
  closure.frame = context.scope.frame;
  resolveParameters(context, closure.params);
  resolveType(context.names, closure.returns, context.frame.uses);
  if (closure.body.kind === 'block') resolveBlock(context, closure.body, true);
  else resolveExpr(context, closure.body);
  context.scope = outer;
}

function resolveMatch(context: Context, { subject, arms }: Match): void {
  resolveExpr(context, subject);
  for (const { pattern, guard, body } of arms) {
    const mark = context.scope.openBlock();
    resolveArmPattern(context, pattern);
    if (guard) resolveExpr(context, guard);
    resolveExpr(context, body);
    context.scope.closeBlock(mark);
  }
}

function resolveTry(context: Context, { body, error, handler }: Try): void {
  resolveBlock(context, body);
  const mark = context.scope.openBlock();
  if (error) error.target = context.scope.addLocal(error.path.name);
  resolveBlock(context, handler);
  context.scope.closeBlock(mark);
}
