// Calls. A callee is inferred for the types that it is given, so one generic function serves many callers precisely.
import { operationNamed } from '../../../vm/operations/table.js';
import { Kind } from '../../../vm/values/kinds.js';
import { counted } from '../../diagnostics/wording.js';
import type { Closure, ConstDecl, FunctionDecl, Parameter } from '../../syntax/ast.js';
import type { Span } from '../../syntax/source.js';
import { declaredType, saysAll } from '../types/declared.js';
import { briefType } from '../types/print.js';
import { type Callable, join, NEVER, plainKinds, type Shape, type Type, UNKNOWN } from '../types/type.js';
import type { Body } from './body.js';
import { conform, excused, operate, printTypes, verdictOf } from './checks.js';
import type { Failure, Instance, Problem } from './instance.js';

/** The arguments of one call, and where it and each of them is written. */
export interface Arguments {
  types: Type[];
  spans: readonly Span[];
  call: Span;
}

function nameOf(callee: FunctionDecl | Closure): string {
  return callee.kind === 'function' ? `\`${callee.name.text}\`` : 'the closure';
}

function argumentOf(callee: FunctionDecl | Closure, at: number): string {
  return `the argument \`${callee.params[at].name.text}\` of ${nameOf(callee)}`;
}

function isFullyAnnotated({ type }: Parameter): boolean {
  return saysAll(type);
}

function doomedCall(callee: FunctionDecl | Closure, types: Type[], doom: Failure): Problem {
  let origin = doom;
  while (origin.cause) origin = origin.cause;
  const { message, help } = origin.describe();
  return {
    message: `${nameOf(callee)} cannot succeed with ${printTypes(types)}: ${message}`,
    related: [{ source: origin.source, span: origin.span, message: 'it fails here' }],
    help,
  };
}

function enter(body: Body, callee: FunctionDecl | Closure | ConstDecl, inputs: Type[], call: Span): Instance {
  const instance = body.solver.called(callee, inputs, call, body.instance);
  body.findings.push({ kind: 'call', callee: instance });
  body.uncertainty.called(instance);
  return instance;
}

export function constantType(body: Body, constant: ConstDecl, use: Span): Type {
  return body.solver.scope === 'local' ? declaredType(constant.type) : enter(body, constant, [], use).result;
}

export function callRoutine(
  body: Body,
  callee: FunctionDecl | Closure,
  { types, spans, call }: Arguments,
  captures: readonly Type[],
): Type {
  const { params, returns } = callee;
  const inputs = types.slice();
  for (let at = 0; at < params.length; at++) {
    inputs[at] = conform(body, types[at], params[at].type, spans[at] ?? call, argumentOf, callee, at);
  }
  if (inputs.includes(NEVER)) return NEVER;
  if (body.solver.scope === 'local') return declaredType(returns);
  if (callee.kind === 'function' && saysAll(returns) && params.every(isFullyAnnotated)) {
    body.findings.push({ kind: 'annotated call', callee });
    return declaredType(returns);
  }
  const { result, doom } = enter(body, callee, captures.length > 0 ? inputs.concat(captures) : inputs, call);
  if (doom === null) return result === NEVER ? body.stop() : result;
  body.fail({ source: body.source, span: call, cause: doom, describe: doomedCall.bind(null, callee, types, doom) });
  return result;
}

function arityOf(callee: Callable): number {
  return callee.kind === 'builtin' ? callee.arities[0] : callee.params.length;
}

export function capturesOf({ tag, parts }: Shape): readonly Type[] {
  const callee = tag as Callable;
  if (callee.kind !== 'closure' || parts.length > 0) return parts;
  return (callee.frame?.captures ?? []).map(() => UNKNOWN);
}

function callShape(body: Body, shape: Shape, args: Arguments): Type {
  const callee = shape.tag as Callable;
  if (callee.kind === 'builtin') return operate(body, operationNamed(callee.name), args.types, args.call, null);
  return callRoutine(body, callee, args, capturesOf(shape));
}

/** A failure of one among several possible callees is a guard: another may be the one that runs. */
function callOneOf(body: Body, shapes: Shape[], args: Arguments): Type {
  const { state, findings } = body;
  const first = findings.length;
  let [result, isHopeless] = [NEVER, true];
  for (const shape of shapes) {
    const from = findings.length;
    result = join(result, callShape(body, shape, args));
    isHopeless &&= findings.slice(from).some(({ kind }) => kind === 'failure');
    body.state = state;
  }
  for (const finding of findings.splice(first)) {
    if (finding.kind !== 'failure') findings.push(finding);
    else if (isHopeless) body.fail(finding.site);
    else body.excuse(finding.site);
  }
  return result;
}

function hiding(variable: string): string {
  return `\`${variable}\` is a variable here, which hides any function of that name: rename it`;
}

export function callValue(body: Body, callee: Type, args: Arguments, variable?: string): Type {
  if (callee === NEVER || args.types.includes(NEVER)) return NEVER;
  const count = args.types.length;
  const isBlind = (plainKinds(callee) & Kind.function) !== 0;
  const fitting = callee.shapes.filter(({ kind, tag }) => kind === Kind.function && arityOf(tag as Callable) === count);
  const canFail = isBlind || callee.kinds !== Kind.function || fitting.length < callee.shapes.length;
  body.judge(excused(verdictOf(isBlind || fitting.length > 0, canFail), [callee]), args.call, () => ({
    message: `this call needs a function of ${counted(count, 'argument')}, got ${briefType(callee)}`,
    help: variable && !(callee.kinds & Kind.function) ? hiding(variable) : undefined,
  }));
  if (!isBlind) return fitting.length === 1 ? callShape(body, fitting[0], args) : callOneOf(body, fitting, args);
  body.findings.push({ kind: 'blind call' });
  return UNKNOWN;
}
