// What a condition tells about variables, on the path where it holds and on the one where it does not.
import { Kind, NUMBER } from '../../../vm/values/kinds.js';
import type { Variable } from '../../syntax/symbols.js';
import type { Expr, Literal } from '../../syntax/ast.js';
import { isUnitLiteral, ungrouped } from '../routines.js';
import * as types from '../types/type.js';
import { NEVER, type Type } from '../types/type.js';
import { type Body, meet, type Path, withVariable } from './body.js';
import { testTruth } from './checks.js';
import { infer } from './expressions.js';

export type Split = [whenTrue: Path, whenFalse: Path];

export function variableIn(expr: Expr): Variable | null {
  const inner = ungrouped(expr);
  return inner.kind === 'name' && inner.target?.kind === 'variable' ? inner.target : null;
}

/** The `x` of `type_of(x)` or `x.type_of()`. */
function kindOperand(expr: Expr): Expr | null {
  const inner = ungrouped(expr);
  const call = inner.kind === 'postfix' && inner.steps.length === 1 ? inner.steps[0] : inner;
  if (call.kind !== 'call' && call.kind !== 'method') return null;
  const { target } = call.callee;
  if (target?.kind !== 'builtin' || target.name !== 'type_of') return null;
  return inner.kind === 'postfix' ? inner.head : call.args[0];
}

/** The variable whose `type_of` the expression is, directly or through `let t = type_of(x)`. */
export function variableOfKindName(body: Body, expr: Expr): Variable | null {
  const operand = kindOperand(expr);
  const variable = variableIn(operand ?? expr);
  return variable && !operand ? body.kindNamedBy(variable) : variable;
}

export function kindNamed(name: string): number {
  return Object.hasOwn(Kind, name) ? Kind[name as keyof typeof Kind] : 0;
}

/** `path`, with the variable cut down by `keep`. No path is left if that leaves the variable no value. */
export function narrow(body: Body, path: Path, variable: Variable, keep: (type: Type) => Type): Path {
  const type = path?.variables.get(variable.index);
  if (path === null || type === undefined || type === NEVER || body.solver.maybeUnbound.has(variable)) return path;
  const kept = keep(type);
  body.uncertainty.hasPruned ||= kept === NEVER;
  return kept === NEVER ? null : withVariable(path, variable, kept);
}

/** The values of `type` that may equal the literal. */
export function equalTo(type: Type, literal: Literal): Type {
  if (literal.kind !== 'string') return types.restrict(type, NUMBER);
  return literal.value === '' || type.kinds & Kind.string ? types.restrict(type, Kind.string) : NEVER;
}

/** The values of `type` that may differ from the literal. */
export function otherThan(type: Type, literal: Literal): Type {
  const isBlank = literal.kind === 'string' && literal.value === '' && type.kinds & types.BLANK;
  return isBlank ? types.restrict(type, ~Kind.string) : type;
}

export function isLiteral(expr: { kind: string }): expr is Literal {
  return expr.kind === 'string' || expr.kind === 'int' || expr.kind === 'float' || expr.kind === 'bool';
}

function onEquality(body: Body, subject: Expr, other: Expr): Split | null {
  const both = (variable: Variable, same: (type: Type) => Type, different: (type: Type) => Type): Split => [
    narrow(body, body.state, variable, same),
    narrow(body, body.state, variable, different),
  ];
  const literal = ungrouped(other);
  const named = literal.kind === 'string' && variableOfKindName(body, subject);
  if (named) {
    const kind = kindNamed(literal.value);
    return both(
      named,
      (type) => types.restrict(type, kind),
      (type) => types.restrict(type, ~kind),
    );
  }
  const variable = variableIn(subject);
  if (variable === null) return null;
  if (isLiteral(literal))
    return both(
      variable,
      (type) => equalTo(type, literal),
      (type) => otherThan(type, literal),
    );
  if (!isUnitLiteral(literal)) return null;
  return both(
    variable,
    (type) => (types.select(type, Kind.tuple, 0) ? types.UNIT : NEVER),
    (type) => types.without(type, Kind.tuple, 0),
  );
}

/** What a comparison that has just been evaluated tells. */
function compare(body: Body, condition: Expr): Split {
  const { state } = body;
  if (condition.kind !== 'binary' || condition.links.length !== 1) return [state, state];
  const [{ operator, operand }] = condition.links;
  if (operator !== '==' && operator !== '!=') return [state, state];
  const { first } = condition;
  const [same, different] = onEquality(body, first, operand) ?? onEquality(body, operand, first) ?? [state, state];
  return operator === '==' ? [same, different] : [different, same];
}

/** Evaluates a condition. */
export function split(body: Body, written: Expr): Split {
  const condition = ungrouped(written);
  if (condition.kind === 'unary' && condition.operator === '!') {
    const [whenTrue, whenFalse] = split(body, condition.operand);
    body.note(condition, types.BOOL);
    return [whenFalse, whenTrue];
  }
  if (condition.kind !== 'logical') {
    const since = body.uncertainty.count;
    testTruth(body, infer(body, condition), condition);
    body.uncertainty.branched(since);
    return compare(body, condition);
  }
  const isAnd = condition.operator === '&&';
  let decided: Path = null;
  for (const operand of condition.operands) {
    const [whenTrue, whenFalse] = split(body, operand);
    decided = meet(decided, isAnd ? whenFalse : whenTrue);
    body.state = isAnd ? whenTrue : whenFalse;
  }
  body.note(condition, types.BOOL);
  return isAnd ? [body.state, decided] : [decided, body.state];
}

/** Evaluates a contract or an assertion, and goes on where it holds. */
export function assume(body: Body, condition: Expr): void {
  const [holds, broken] = split(body, condition);
  body.state = broken;
  if (holds === null) body.stop();
  body.state = holds;
}
