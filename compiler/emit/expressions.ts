// Writes expressions, left to right. Given a register `to`, only an expression's last instruction writes it: so a
// fault leaves a variable as it was, and `%a = push %a %x` lets the VM update in place.
import { isBoundaryMonomer, JUMP_MONOMER, HALT_MONOMER, RETURN_MONOMER } from '../resolve/monomers.js';
import type { ValueTarget, Variable } from '../syntax/symbols.js';
import type {
  Binary,
  Call,
  Cast,
  Closure,
  Expr,
  FieldDecl,
  Interpolation,
  Literal,
  Logical,
  MonomerCall,
  Postfix,
  Range,
  Step,
  StructDecl,
  StructExpr,
  VariantTarget,
} from '../syntax/ast.js';
import { BINARY_OPERATIONS, isComparisonChain, UNARY_OPERATIONS } from '../syntax/operators.js';
import type { Body } from './body.js';
import { emitControl } from './control.js';
import { emitWatchedCopy, needsWatcher, WATCHER } from './ensures.js';
import { emitImpliedCall } from './implied.js';
import { resolved } from './plan.js';
import { emitRangeValue, emitSlice, type Ends } from './ranges.js';
import { emitReturn } from './statements.js';
import { fieldTypes, isRefined } from './types.js';
import { instruction, type Operand, quote, UNIT } from './writer.js';

const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>=']);

export function literalOperand(literal: Literal): Operand {
  return literal.kind === 'string' ? quote(literal.value) : String(literal.value);
}

/** Returns where the value is: in `to` if that is given, else in a temporary, a variable or a literal. */
export function emitExpr(body: Body, expr: Expr, to: Operand | null = null): Operand {
  const { start } = expr;
  switch (expr.kind) {
    case 'int':
    case 'float':
    case 'string':
    case 'bool':
      return body.deliver(start, literalOperand(expr), to);
    case 'name':
      return emitTarget(body, start, resolved(expr.target), to);
    case 'group':
      return emitExpr(body, expr.inner, to);
    case 'unary':
      return body.assign(start, `${UNARY_OPERATIONS[expr.operator]} ${emitExpr(body, expr.operand)}`, to);
    case 'binary':
      return isComparisonChain(expr)
        ? body.deliver(start, emitComparisons(body, expr), to)
        : emitBinary(body, expr, to);
    case 'cast':
      return emitCast(body, expr, to);
    case 'range': {
      const [from, last] = emitEnds(body, expr);
      return body.deliver(start, emitRangeValue(body, expr, from, resolved(last)), to);
    }
    case 'logical':
      return body.deliver(start, emitLogical(body, expr), to);
    case 'call':
      return emitCall(body, expr, to);
    case 'monomer':
      return emitMonomer(body, expr, to);
    case 'postfix':
      return emitPostfix(body, expr, to);
    case 'interpolation':
      return emitInterpolation(body, expr, to);
    case 'array':
    case 'tuple':
      if (expr.kind === 'tuple' && expr.elements.length === 0) return body.deliver(start, UNIT, to);
      return body.assign(start, instruction(expr.kind, emitAll(body, expr.elements)), to);
    case 'map':
      return body.assign(
        start,
        instruction(
          'map',
          emitAll(
            body,
            expr.entries.flatMap(({ key, value }) => [key, value]),
          ),
        ),
        to,
      );
    case 'struct':
      return emitStruct(body, expr, to);
    case 'variant': {
      const [target, operands] = [resolved(expr.target), emitAll(body, expr.args)];
      return emitData(body, start, target, instruction(`variant ${body.plan.variant(target)}`, operands), to);
    }
    case 'closure':
      return emitClosure(body, expr, to);
    case 'invalid':
      throw new Error('the emitter met a syntax error');
    case 'block':
    case 'if':
    case 'match':
    case 'try': {
      const register = to ?? body.fresh();
      emitControl(body, expr, register);
      return register;
    }
  }
}

/** For a value that is used only after the text up to `until` has run, which may rebind the variable that it is in. */
export function emitKept(body: Body, expr: Expr, until: number): Operand {
  let inner = expr;
  while (inner.kind === 'group') inner = inner.inner;
  const isAtRisk =
    inner.kind === 'name' && inner.target?.kind === 'variable' && isRebound(inner.target, expr.end, until);
  return emitExpr(body, expr, isAtRisk ? body.fresh() : null);
}

function isRebound({ rebindings }: Variable, from: number, until: number): boolean {
  let low = 0;
  let high = rebindings.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rebindings[middle] <= from) low = middle + 1;
    else high = middle;
  }
  return low < rebindings.length && rebindings[low] <= until;
}

function emitAll(body: Body, exprs: readonly Expr[]): Operand[] {
  return exprs.map((expr) => emitKept(body, expr, exprs[exprs.length - 1].end));
}

export function emitTarget(body: Body, at: number, target: ValueTarget, to: Operand | null): Operand {
  switch (target.kind) {
    case 'variable':
      return body.deliver(at, target.register, to);
    case 'const':
      return body.assign(at, `once ${body.plan.item(target)}`, to);
    case 'function':
      if (needsWatcher(body, target)) return emitWatchedCopy(body, at, target, to);
      return body.assign(at, `closure ${body.plan.item(target)}`, to);
    case 'builtin':
      return body.assign(at, `closure ${body.plan.function(target, target.name)}`, to);
  }
}

function emitBinary(body: Body, { first, links }: Binary, to: Operand | null): Operand {
  let left = emitKept(body, first, links[0].operand.end);
  for (const link of links) {
    const text = `${BINARY_OPERATIONS[link.operator]} ${left} ${emitExpr(body, link.operand)}`;
    left = body.assign(link.start, text, link === links[links.length - 1] ? to : null);
  }
  return left;
}

/** As for `&&`, the comparisons after the first stand side by side. */
function emitComparisons(body: Body, { first, links, end }: Binary): Operand {
  const result = body.fresh();
  let left = emitKept(body, first, end);
  for (const link of links) {
    if (link !== links[0]) body.open(link.start, `if ${result}`);
    const right = emitKept(body, link.operand, end);
    body.assign(link.start, `${BINARY_OPERATIONS[link.operator]} ${left} ${right}`, result);
    if (link !== links[0]) body.close();
    left = right;
  }
  return result;
}

/** `to_int` and `to_float` would read any text as some number, so a string is made to fail a check first. */
function emitCast(body: Body, { operand, types }: Cast, to: Operand | null): Operand {
  const [{ start, text }] = types;
  let value = emitExpr(body, operand);
  body.open(start, `if ${body.assign(start, `eq ${body.assign(start, `type_of ${value}`)} "string"`)}`);
  body.assign(start, `check ${value} "the value before as" ${text}`);
  body.close();
  for (const type of types) {
    const conversion = type.text === 'i64' ? 'to_int' : 'to_float';
    value = body.assign(type.start, `${conversion} ${value}`, type === types[types.length - 1] ? to : null);
  }
  return value;
}

export function emitEnds(body: Body, { from, to }: Range): Ends {
  const checked = (end: Expr, what: string): Operand =>
    end.kind === 'int'
      ? end.value
      : body.assign(end.start, `check ${emitExpr(body, end)} "the ${what} of a range" i64`);
  return [from ? checked(from, 'start') : '0', to && checked(to, 'end')];
}

/** Without a message of its own, an assertion shows its condition, and the two values if that compares them. */
function emitAssertion(body: Body, at: number, written: Expr, to: Operand | null): Operand {
  const text = body.textOnOneLine(written);
  if (written.kind !== 'binary' || written.links.length > 1 || !isPlainlyBool(written)) {
    return body.assign(at, `assert ${emitExpr(body, written)} ${quote(text)}`, to);
  }
  const [{ operator, operand, start }] = written.links;
  const sides = emitAll(body, [written.first, operand]);
  const holds = body.assign(start, instruction(BINARY_OPERATIONS[operator], sides));
  body.openUnless(at, holds);
  const message = body.assign(
    at,
    `add ${quote(`${text}, comparing `)} ${body.assign(at, instruction('tuple', sides))}`,
  );
  body.close();
  return body.assign(at, `assert ${holds} ${message}`, to);
}

function isPlainlyBool(expr: Expr): boolean {
  if (expr.kind === 'group') return isPlainlyBool(expr.inner);
  if (expr.kind === 'binary') return COMPARISONS.has(expr.links[0].operator);
  return expr.kind === 'bool' || expr.kind === 'logical' || (expr.kind === 'unary' && expr.operator === '!');
}

/** Each operand after the first has an `if` of its own, side by side, so a long chain does not nest. */
function emitLogical(body: Body, { operator, operands }: Logical): Operand {
  const result = body.fresh();
  for (const operand of operands) {
    const isFirst = operand === operands[0];
    if (!isFirst && operator === '&&') body.open(operand.start, `if ${result}`);
    if (!isFirst && operator === '||') body.openUnless(operand.start, result);
    if (isPlainlyBool(operand)) emitExpr(body, operand, result);
    else body.assign(operand.start, `truth ${emitExpr(body, operand)}`, result);
    if (!isFirst) body.close();
  }
  return result;
}

function emitCall(body: Body, { callee, args, start }: Call, to: Operand | null): Operand {
  const target = resolved(callee.target);
  const isBareAssertion = target.kind === 'builtin' && target.name === 'assert' && args.length === 1;
  if (isBareAssertion) return emitAssertion(body, start, args[0], to);
  const isDirect = target.kind === 'function' || target.kind === 'builtin';
  return emitInvocation(body, start, target, emitAll(body, isDirect ? args : [callee, ...args]), to);
}

/** Unless `target` is a function or a built-in, its value is the first operand. */
function emitInvocation(body: Body, at: number, target: ValueTarget, operands: Operand[], to: Operand | null): Operand {
  if (target.kind === 'function' && needsWatcher(body, target)) {
    return body.assign(at, instruction('apply', [emitWatchedCopy(body, at, target, null), ...operands]), to);
  }
  const name =
    target.kind === 'function' ? `call ${body.plan.item(target)}` : target.kind === 'builtin' ? target.name : 'apply';
  return body.assign(at, instruction(name, operands), to);
}

function emitMonomer(body: Body, { target, args, start }: MonomerCall, to: Operand | null): Operand {
  const { operation, extraArgs } = resolved(target);
  if (isBoundaryMonomer(operation)) body.plan.version = 2;
  if (operation === RETURN_MONOMER) {
    emitReturn(body, start, args[0], RETURN_MONOMER);
  } else {
    const text = instruction(operation, [...emitAll(body, args), ...extraArgs]);
    if (operation !== JUMP_MONOMER && operation !== HALT_MONOMER) return body.assign(start, text, to);
    body.write(start, text);
  }
  return body.deliver(start, UNIT, to);
}

function emitPostfix(body: Body, { head, steps }: Postfix, to: Operand | null): Operand {
  if (steps.length === 0) return emitExpr(body, head, to);
  let value = emitKept(body, head, steps[0].end);
  for (const step of steps) value = emitStep(body, value, step, step === steps[steps.length - 1] ? to : null);
  return value;
}

function emitStep(body: Body, value: Operand, step: Step, to: Operand | null): Operand {
  switch (step.kind) {
    case 'field':
      return body.assign(step.start, `field ${value} ${step.name.text}`, to);
    case 'index':
      if (step.index.kind === 'range') {
        return body.assign(step.start, emitSlice(body, step.index, value, emitEnds(body, step.index)), to);
      }
      return body.assign(step.start, `index ${value} ${emitExpr(body, step.index)}`, to);
    case 'apply':
      return body.assign(step.start, instruction('apply', [value, ...emitAll(body, step.args)]), to);
    case 'method':
      return emitInvocation(body, step.start, resolved(step.callee.target), [value, ...emitAll(body, step.args)], to);
  }
}

function emitInterpolation(body: Body, { texts, values, specs, start }: Interpolation, to: Operand | null): Operand {
  let joined = quote(texts[0]);
  values.forEach((value, index) => {
    const text = texts[index + 1];
    const last = index === values.length - 1 ? to : null;
    const plain = emitExpr(body, value);
    const shown = specs[index]
      ? emitImpliedCall(body, value.start, 'format_value', [plain, quote(specs[index])])
      : plain;
    joined = body.assign(value.start, `add ${joined} ${shown}`, text === '' ? last : null);
    if (text !== '') joined = body.assign(value.start, `add ${joined} ${quote(text)}`, last);
  });
  return values.length > 0 ? joined : body.deliver(start, joined, to);
}

function emitStruct(body: Body, { target, fields, base, start, end }: StructExpr, to: Operand | null): Operand {
  const decl = resolved(target);
  const given = new Map(fields.map(({ name, value }) => [name.text, emitKept(body, value, end)]));
  const other = base && emitExpr(body, base);
  const type = `struct ${body.plan.type(decl)}`;
  const rest = base && body.assign(base.start, `check ${other} "the value after .." ${type}`);
  const absent = (field: FieldDecl): Operand =>
    rest
      ? body.assign(start, `field ${rest} ${field.name.text}`)
      : emitTarget(body, start, resolved(field.default), null);
  const operands = decl.fields.map((field) => given.get(field.name.text) ?? absent(field));
  return emitData(body, start, decl, instruction(type, operands), to);
}

function emitData(body: Body, at: number, data: StructDecl | VariantTarget, text: string, to: Operand | null): Operand {
  if (!fieldTypes(data).some(isRefined)) return body.assign(at, text, to);
  const value = body.assign(at, text);
  body.assign(at, `call ${body.plan.where(data)} ${value}`);
  return body.deliver(at, value, to);
}

function emitClosure(body: Body, closure: Closure, to: Operand | null): Operand {
  const name = body.name.endsWith('.closure') ? body.name : `${body.name}.closure`;
  const captures = resolved(closure.frame).captures.map(({ captured }) => resolved(captured).register);
  body.plan.sources.set(closure, body.source);
  const symbol = body.isWatched ? body.plan.watched(closure, name) : body.plan.function(closure, name);
  if (body.isWatched) captures.push(WATCHER);
  return body.assign(closure.start, instruction(`closure ${symbol}`, captures), to);
}
