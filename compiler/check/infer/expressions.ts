// The type of each expression, on the current path.
import { operationNamed } from '../../../vm/operations/table.js';
import { KEY, Kind, NUMBER } from '../../../vm/values/kinds.js';
import { HALT_MONOMER, JUMP_MONOMER, RETURN_MONOMER } from '../../resolve/monomers.js';
import type { MonomerTarget, ValueTarget } from '../../syntax/symbols.js';
import type * as ast from '../../syntax/ast.js';
import { BINARY_OPERATIONS, isComparisonChain, UNARY_OPERATIONS } from '../../syntax/operators.js';
import { endsOf } from '../../syntax/ranges.js';
import type { Span } from '../../syntax/source.js';
import { frameOf, loopsLeftBy, stopsAt, ungrouped } from '../routines.js';
import { isInferredField } from '../types/declared.js';
import { fieldType } from '../types/operations.js';
import { briefType } from '../types/print.js';
import * as types from '../types/type.js';
import { BOOL, I64, NEVER, type Type, UNKNOWN } from '../types/type.js';
import { type Body, meet, type Path } from './body.js';
import { type Arguments, callRoutine, callValue, constantType } from './calls.js';
import { conform, excused, operate, readField, requireKinds, verdictOf } from './checks.js';
import { split } from './conditions.js';
import { attempt, block, branches, giveBack } from './control.js';
import { match } from './patterns.js';

export function infer(body: Body, expr: ast.Expr): Type {
  if (body.state === null) return NEVER;
  body.solver.visits++;
  body.solver.depth++;
  const type = inferByKind(body, expr);
  body.solver.depth--;
  return body.state === null ? NEVER : body.note(expr, type);
}

function inferEach(body: Body, exprs: readonly ast.Expr[]): Type[] {
  const inferred = new Array<Type>(exprs.length);
  for (let at = 0; at < exprs.length; at++) inferred[at] = infer(body, exprs[at]);
  return inferred;
}

function inferByKind(body: Body, expr: ast.Expr): Type {
  switch (expr.kind) {
    case 'name':
      return name(body, expr);
    case 'int':
      return I64;
    case 'float':
      return types.F64;
    case 'string':
      return types.STRING;
    case 'bool':
      return BOOL;
    case 'binary':
      return isComparisonChain(expr) ? comparisons(body, expr) : binary(body, expr);
    case 'cast':
      return cast(body, expr);
    case 'range':
      for (const end of endsOf(expr)) requireKinds(body, infer(body, end), Kind.i64, end, 'a range needs an i64');
      return types.arrayOf(I64);
    case 'call':
      return call(body, expr, null);
    case 'postfix':
      return postfix(body, expr);
    case 'block':
      return block(body, expr);
    case 'if':
      return branches(body, expr);
    case 'group':
      return infer(body, expr.inner);
    case 'interpolation':
      inferEach(body, expr.values);
      return types.STRING;
    case 'array': {
      const elements = inferEach(body, expr.elements);
      return elements.includes(NEVER) ? NEVER : types.arrayOf(types.joinAll(elements), elements.length > 0);
    }
    case 'tuple':
      return types.tupleOf(inferEach(body, expr.elements));
    case 'map':
      return map(body, expr);
    case 'struct':
      return struct(body, expr);
    case 'variant':
      return variant(body, expr);
    case 'unary':
      return operate(body, operationNamed(UNARY_OPERATIONS[expr.operator]), [infer(body, expr.operand)], expr, null);
    case 'logical':
      body.state = meet(...split(body, expr));
      return BOOL;
    case 'monomer':
      return monomer(body, expr);
    case 'closure':
      return closure(body, expr);
    case 'match':
      return match(body, expr);
    case 'try':
      return attempt(body, expr);
    case 'invalid':
      return UNKNOWN;
  }
}

function functionValue(body: Body, callee: types.Callable, captures: Type[]): Type {
  const value = types.shapeOf(Kind.function, callee, captures);
  const type = types.typeOf(Kind.function, [value]);
  body.findings.push({ kind: 'function', value: type.shapes[0] });
  return type;
}

function name(body: Body, expr: ast.NameExpr): Type {
  const target = expr.target as ValueTarget;
  if (target.kind === 'variable') return body.solver.facts.unboundReads.has(expr) ? UNKNOWN : body.read(target);
  return target.kind === 'const' ? constantType(body, target, expr) : functionValue(body, target, []);
}

function closure(body: Body, expr: ast.Closure): Type {
  body.solver.metClosure(expr, body.source);
  const captures = frameOf(expr).captures.map(({ captured }) => (captured ? body.read(captured) : NEVER));
  return functionValue(body, expr, captures);
}

function binary(body: Body, { first, links }: ast.Binary): Type {
  let type = infer(body, first);
  for (const link of links) {
    type = operate(
      body,
      operationNamed(BINARY_OPERATIONS[link.operator]),
      [type, infer(body, link.operand)],
      link,
      null,
    );
  }
  return type;
}

/** Each comparison may end the chain. */
function comparisons(body: Body, { first, links }: ast.Binary): Type {
  let left = infer(body, first);
  let decided: Path = null;
  for (const link of links) {
    const right = infer(body, link.operand);
    operate(body, operationNamed(BINARY_OPERATIONS[link.operator]), [left, right], link, null);
    decided = meet(decided, body.state);
    left = right;
  }
  body.state = decided;
  return BOOL;
}

function cast(body: Body, { operand, types: names }: ast.Cast): Type {
  const number = requireKinds(body, infer(body, operand), NUMBER, operand, '`as` needs a number');
  return number === NEVER ? NEVER : names[names.length - 1].text === 'i64' ? I64 : types.F64;
}

function map(body: Body, { entries }: ast.MapExpr): Type {
  const keys: Type[] = [];
  const values = entries.map(({ key, value }) => {
    keys.push(requireKinds(body, infer(body, key), KEY, key, 'a map key must be a string or an i64'));
    return infer(body, value);
  });
  if (keys.includes(NEVER) || values.includes(NEVER)) return NEVER;
  return types.mapOf(types.joinAll(keys), types.joinAll(values), entries.length > 0);
}

/** The struct after `..`; undefined if it cannot be one. */
function structBase(body: Body, base: ast.Expr, declaration: ast.StructDecl): types.Shape | undefined {
  const type = infer(body, base);
  const shape = types.select(type, Kind.struct, declaration);
  if (type === NEVER) return undefined;
  if (types.isOnly(type, Kind.struct, declaration)) return shape;
  body.judge(excused(verdictOf(shape !== undefined, true), [type]), base, () => ({
    message: `the value after \`..\` must be ${declaration.name.text}, got ${briefType(type)}`,
  }));
  return shape;
}

function fieldOf({ name, fields }: ast.StructDecl, at: number): string {
  return `the field \`${fields[at].name.text}\` of \`${name.text}\``;
}

function partOf({ owner, variant }: ast.VariantTarget, at: number): string {
  return `part ${at + 1} of \`${owner.name.text}::${variant.name.text}\``;
}

function struct(body: Body, expr: ast.StructExpr): Type {
  const declaration = expr.target as ast.StructDecl;
  const given = new Map(expr.fields.map(({ name, value }) => [name.text, { value, type: infer(body, value) }]));
  const base = expr.base ? structBase(body, expr.base, declaration) : undefined;
  const parts = declaration.fields.map((field, at) => {
    const written = given.get(field.name.text);
    if (written === undefined && field.default && !expr.base) return constantType(body, field.default, expr);
    if (written === undefined) return base ? fieldType(base, at) : NEVER;
    return conform(body, written.type, field.type, written.value, fieldOf, declaration, at);
  });
  if (parts.includes(NEVER)) return NEVER;
  if (!declaration.fields.some(isInferredField)) return types.shaped(Kind.struct, declaration);
  const inferred = declaration.fields.map((field, at) => (isInferredField(field) ? parts[at] : UNKNOWN));
  return types.shaped(Kind.struct, declaration, inferred);
}

function variant(body: Body, expr: ast.VariantExpr): Type {
  const target = expr.target as ast.VariantTarget;
  const parts = inferEach(body, expr.args).map((type, at) =>
    conform(body, type, target.variant.fields[at], expr.args[at], partOf, target, at),
  );
  return parts.includes(NEVER) ? NEVER : types.shaped(Kind.enum, target.owner);
}

function literalIndex(index: ast.Expr | undefined): number | null {
  const expr = index && ungrouped(index);
  return expr?.kind === 'int' ? Number(expr.value) : null;
}

/** The message is evaluated whether or not the condition holds. */
function assertion(body: Body, expr: ast.Call | ast.MethodStep): Type {
  const [condition, message] = expr.args;
  const [holds, broken] = split(body, condition);
  const { rebindings } = body;
  body.state = meet(holds, broken);
  if (message) infer(body, message);
  if (holds === null || stopsAt(expr, body.solver.facts.neverReturning)) return body.stop();
  if (body.state && rebindings === body.rebindings) body.state = holds;
  return types.UNIT;
}

/** `receiver` is what stands before the dot of a method call. */
function call(body: Body, expr: ast.Call | ast.MethodStep, receiver: { type: Type; span: Span } | null): Type {
  const target = expr.callee.target as ValueTarget;
  if (target.kind === 'builtin' && target.name === 'assert' && !receiver) return assertion(body, expr);
  const value = target.kind === 'variable' || target.kind === 'const' ? infer(body, expr.callee) : NEVER;
  const given = inferEach(body, expr.args);
  const args: Arguments = receiver
    ? {
        types: given.toSpliced(0, 0, receiver.type),
        spans: (expr.args as Span[]).toSpliced(0, 0, receiver.span),
        call: expr,
      }
    : { types: given, spans: expr.args, call: expr };
  if (body.state === null) return NEVER;
  let result: Type;
  if (target.kind === 'builtin') {
    result = operate(body, operationNamed(target.name), args.types, expr, literalIndex(expr.args[receiver ? 0 : 1]));
  } else if (target.kind === 'function') result = callRoutine(body, target, args, types.NONE);
  else result = callValue(body, value, args, target.kind === 'variable' ? target.name : undefined);
  return stopsAt(expr, body.solver.facts.neverReturning) ? body.stop() : result;
}

function monomer(body: Body, expr: ast.MonomerCall): Type {
  const { operation, extraArgs } = expr.target as MonomerTarget;
  if (operation === RETURN_MONOMER) return giveBack(body, infer(body, expr.args[0]), expr.args[0]);
  if (operation === JUMP_MONOMER) return body.jump(loopsLeftBy(expr), 'breaks');
  const operands = [...inferEach(body, expr.args), ...extraArgs.map(() => I64)];
  const [first, second] = operands;
  if (operation === 'MC_25.CALL') return callValue(body, first, { types: [second], spans: [], call: expr });
  if (operation === 'MC_26.LOOP') return tabulate(body, first, second, expr);
  const result = operate(body, operationNamed(operation), operands, expr, null);
  return operation === HALT_MONOMER ? body.stop() : result;
}

/** `MC_26.LOOP(n, f)`, which goes on with an empty array even if `f` never returns. */
function tabulate(body: Body, count: Type, fn: Type, expr: ast.MonomerCall): Type {
  if (operate(body, operationNamed('MC_26.LOOP'), [count, fn], expr, null) === NEVER) return NEVER;
  const before = body.state;
  const element = callValue(body, types.restrict(fn, Kind.function), { types: [I64], spans: [], call: expr });
  body.state ??= before;
  return types.arrayOf(element);
}

function postfix(body: Body, { head, steps }: ast.Postfix): Type {
  let type = infer(body, head);
  let before: Span = head;
  for (const step of steps) {
    if (step.kind === 'field') type = readField(body, type, step);
    else if (step.kind === 'method') type = call(body, step, { type, span: before });
    else if (step.kind === 'index' && step.index.kind === 'range') {
      infer(body, step.index);
      type = operate(body, operationNamed('slice'), [type, I64, I64], step, null);
    } else if (step.kind === 'index') {
      type = operate(body, operationNamed('index'), [type, infer(body, step.index)], step, literalIndex(step.index));
    } else type = callValue(body, type, { types: inferEach(body, step.args), spans: step.args, call: step });
    body.note(step, type);
    before = step;
  }
  return type;
}
