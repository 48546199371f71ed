// Turns annotations into run-time checks: `check` for the shape, then a call for each refinement inside it.
import type { StructDecl, TypeExpr, VariantTarget } from '../syntax/ast.js';
import type { Body } from './body.js';
import { requireRoom } from './limit.js';
import { type Plan, resolved } from './plan.js';
import { type Operand, quote } from './writer.js';

/** As BIR writes it, with aliases written out. */
export function typeText(plan: Plan, type: TypeExpr | null): string {
  if (!type) return 'any';
  if (type.kind === 'function') return 'function';
  const inner = (types: TypeExpr[]): string => types.map((each) => typeText(plan, each)).join(', ');
  if (type.kind === 'tuple') return `(${inner(type.parts)})`;
  const target = resolved(type.target);
  if (target.kind === 'type') return typeText(plan, target.base);
  requireRoom((plan.typesLength += (target.kind === 'primitive' ? target.name : target.name.text).length));
  if (target.kind !== 'primitive') return `${target.kind} ${plan.type(target)}`;
  return type.args.length > 0 ? `${target.name}<${inner(type.args)}>` : target.name;
}

/** A struct or enum does not count: its fields were checked when it was built. */
export function isRefined(type: TypeExpr | null): boolean {
  if (!type || type.kind === 'function') return false;
  if (type.kind === 'tuple') return type.parts.some(isRefined);
  if (type.target?.kind === 'type') return type.target.requires.length > 0 || isRefined(type.target.base);
  return type.args.some(isRefined);
}

export function fieldTypes(data: StructDecl | VariantTarget): (TypeExpr | null)[] {
  return 'kind' in data ? data.fields.map(({ type }) => type) : data.variant.fields;
}

/** Checks `value` against `type`, and leaves it in `to` or else a temporary. `what` names it in the fault. */
export function emitCheck(
  body: Body,
  at: number,
  value: Operand,
  what: string,
  type: TypeExpr,
  to: Operand | null,
): Operand {
  const text = typeText(body.plan, type);
  const checked =
    text === 'any' ? body.deliver(at, value, to) : body.assign(at, `check ${value} ${quote(what)} ${text}`, to);
  emitRefinements(body, at, checked, type);
  return checked;
}

/** `value` is known to have the shape of `type`. */
export function emitRefinements(body: Body, at: number, value: Operand, type: TypeExpr | null): void {
  if (!type || type.kind === 'function' || !isRefined(type)) return;
  if (type.kind === 'tuple') return emitPartRefinements(body, at, value, type.parts);
  if (type.target?.kind === 'type') return void body.assign(at, `call ${body.plan.item(type.target)} ${value}`);
  const element = body.fresh();
  body.open(at, `for ${element} ${value}`);
  emitRefinements(body, at, element, type.args[0]);
  if (isRefined(type.args[1] ?? null))
    emitRefinements(body, at, body.assign(at, `index ${value} ${element}`), type.args[1]);
  body.close();
}

export function emitPartRefinements(body: Body, at: number, value: Operand, types: (TypeExpr | null)[]): void {
  types.forEach((type, index) => {
    if (isRefined(type)) emitRefinements(body, at, body.assign(at, `part ${value} ${index}`), type);
  });
}
