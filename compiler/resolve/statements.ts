// Resolves the names in statements, and rejects a jump that has nowhere to go.
import type { Block, Clause, Expr, For, Let, Loop, Parameter, Statement, While } from '../syntax/ast.js';
import { countedRange } from '../syntax/ranges.js';
import type { Span } from '../syntax/source.js';
import type { Context } from './context.js';
import { resolveBinding } from './data.js';
import { resolveCheckedOrDropped, resolveExpr } from './expressions.js';
import { resolveType } from './types.js';

export function resolveParameters({ names, scope, frame }: Context, params: readonly Parameter[]): void {
  names.requireDistinct(params.map(({ name }) => name));
  for (const param of params) {
    resolveType(names, param.type, frame.uses);
    param.variable = scope.addParameter(param.name);
  }
}

/** `isClosureBody` says that every call runs these statements from the first. */
export function resolveBlock(context: Context, block: Block, isClosureBody = false): void {
  for (const statement of block.statements) {
    if (statement.kind === 'let') resolveLet(context, statement, isClosureBody);
    else resolveStatement(context, statement);
  }
  if (block.tail) resolveExpr(context, block.tail);
}

function resolveLet(context: Context, { pattern, type, value, end }: Let, isUnconditional: boolean): void {
  resolveType(context.names, type, context.frame.uses);
  if (type || pattern.kind === 'wildcard') resolveCheckedOrDropped(context, value);
  else resolveExpr(context, value);
  resolveBinding(context, pattern, (name) => {
    const variable = context.scope.rebind(name, isUnconditional);
    variable.rebindings.push(end);
    return variable;
  });
}

function resolveStatement(context: Context, statement: Exclude<Statement, Let>): void {
  switch (statement.kind) {
    case 'loop':
    case 'for':
    case 'while':
      return resolveLoop(context, statement);
    case 'break':
    case 'continue':
      if (context.scope.loops > 0) return;
      return context.names.report('E_SYNTAX', statement, `\`${statement.kind}\` stands outside the body of a loop`, {
        help: context.scope.outer && 'a closure cannot leave a loop around it; use `return`',
      });
    case 'return':
      allowReturn(context, statement);
      break;
    case 'output':
      context.perform('output', statement);
      context.noteInContract('output', statement);
      break;
    case 'expression':
      return resolveCheckedOrDropped(context, statement.value);
    case 'throw':
      break;
    default:
      return statement satisfies never;
  }
  if (statement.value) resolveExpr(context, statement.value);
}

export function allowReturn({ names, scope, routine }: Context, span: Span): void {
  if (!scope.inClause && (routine.kind !== 'const' || scope.outer)) return;
  names.report('E_SYNTAX', span, `a ${scope.inClause ? 'contract' : 'constant'} cannot return`, {
    help: "a block's last expression, with no `;`, is its value",
  });
}

function resolveLoop(context: Context, loop: Loop | For | While): void {
  const { scope } = context;
  const mark = scope.openBlock();
  if (loop.kind === 'while') resolveOutsideLoops(context, loop.condition);
  else resolveExpr(context, loop.kind === 'for' ? loop.over : loop.count);
  if (loop.kind === 'loop' && loop.index) loop.index.target = scope.addLocal(loop.index.path.name);
  const bindNames = (): void => {
    if (loop.kind === 'for') resolveBinding(context, loop.pattern, (name) => scope.addLocal(name));
  };
  if (countedRange(loop)) bindNames();
  // An invariant is emitted twice, so invariants inside invariants would double the code at each level.
  if (scope.inClause && loop.invariants.length > 0) {
    context.names.report('E_SYNTAX', loop.invariants[0], 'a contract cannot hold an invariant', {
      help: 'move this loop into a function',
    });
  }
  resolveClauses(context, loop.invariants);
  if (!countedRange(loop)) bindNames();
  scope.loops++;
  resolveBlock(context, loop.body);
  scope.loops--;
  scope.closeBlock(mark);
}

function resolveOutsideLoops(context: Context, expr: Expr): void {
  const { scope } = context;
  const { loops } = scope;
  scope.loops = 0;
  resolveExpr(context, expr);
  scope.loops = loops;
}

export function resolveClauses(context: Context, clauses: readonly Clause[]): void {
  const { scope, inContract } = context;
  const { inClause } = scope;
  scope.inClause = context.inContract = true;
  for (const { condition } of clauses) resolveOutsideLoops(context, condition);
  scope.inClause = inClause;
  context.inContract = inContract;
}
