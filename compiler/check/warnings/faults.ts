// Faults that constants already settle: a division by zero, an index outside a literal, and a broken refinement or
// `requires`. A name that the routine tests anywhere counts as unknown, since `if N > 0 { x / N }` is right for any N.
import { Kind } from '../../../vm/values/kinds.js';
import type { Binary, Clause, FunctionDecl, Postfix, TypeExpr } from '../../syntax/ast.js';
import type { Source, Span } from '../../syntax/source.js';
import type { Variable } from '../../syntax/symbols.js';
import { frameOf } from '../routines.js';
import { type Constant, constantOf, truthOf } from './constants.js';
import type { Inspection } from './inspection.js';
import {
  conditionsOf,
  type Invocation,
  invocationsIn,
  isInside,
  type Node,
  originOf,
  type Place,
  resultsOf,
  walk,
} from './nodes.js';

/** Aliases and elements are followed this deep. */
const MAX_NESTING = 8;

const MAY_FAULT = new Set(['binary', 'postfix', 'call', 'let', 'variant', 'struct']);

/** A clause, and the file that it stands in. */
type Broken = [Clause, Source];

function identityOf(node: Node): object | null {
  if (node.kind !== 'name') return null;
  return node.target?.kind === 'variable' ? originOf(node.target) : node.target;
}

function brokenAmong(clauses: Clause[], given: Map<Variable, Constant | undefined>): Clause | undefined {
  return clauses.find(({ condition }) => {
    const value = constantOf(condition, (name) => {
      const target = name.kind === 'name' ? name.target : null;
      if (target?.kind === 'const') return target.value;
      return target?.kind === 'variable' ? { value: given.get(target) } : null;
    });
    return truthOf(value) === false;
  });
}

function brokenRefinement(type: TypeExpr | null, value: Constant | undefined, nesting = 0): Broken | undefined {
  if (!type || type.kind === 'function' || value === undefined || nesting > MAX_NESTING) return undefined;
  if (type.kind === 'named' && type.target?.kind === 'type') {
    const { base, requires, source } = type.target;
    const clause = brokenAmong(requires, new Map([[frameOf(type.target).parameters[0], value]]));
    return brokenRefinement(base, value, nesting + 1) ?? (clause && [clause, source]);
  }
  for (const [at, part] of Array.isArray(value) ? value.entries() : []) {
    const broken = brokenRefinement((type.kind === 'tuple' ? type.parts[at] : type.args[0]) ?? null, part, nesting + 1);
    if (broken) return broken;
  }
  return undefined;
}

class Faults {
  private tested: Set<object | null> | undefined;

  constructor(private readonly inspection: Inspection) {}

  run(): void {
    const { routine, places } = this.inspection;
    if (routine.kind === 'const') this.conform(routine.value, routine.type);
    if (routine.kind === 'function' && routine.returns)
      for (const each of resultsOf(routine.body)) this.conform(each, routine.returns);
    for (const place of places) this.visit(place);
  }

  private visit(place: Place): void {
    const { node } = place;
    if (!MAY_FAULT.has(node.kind)) return;
    const isInTest = this.inspection.routine.kind === 'test';
    // A closure without parameters may be there to put a fault off until something catches it.
    if (isInside(place, (around) => around.kind === 'closure' && (isInTest || around.params.length === 0))) return;
    if (node.kind === 'binary') this.divide(node, place);
    if (node.kind === 'postfix') this.index(node, place);
    if (node.kind === 'let') this.conform(node.value, node.type);
    if (node.kind === 'variant')
      node.args.forEach((arg, at) => this.conform(arg, node.target?.variant.fields[at] ?? null));
    if (node.kind === 'struct') {
      const declared = new Map(node.target?.fields.map(({ name, type }) => [name.text, type]));
      for (const { name, value } of node.fields) this.conform(value, declared.get(name.text) ?? null);
    }
    for (const call of invocationsIn(node)) if (call.target?.kind === 'function') this.call(call, call.target);
  }

  private valueOf(node: Node): Constant | undefined {
    return constantOf(node, (name) => {
      const definition = this.inspection.definitionOf(name);
      return definition && !(this.tested ??= this.testedNames()).has(identityOf(name)) ? definition : null;
    });
  }

  private testedNames(): Set<object | null> {
    const names = new Set<object | null>();
    for (const { node } of this.inspection.places) {
      const heads = node.kind === 'loop' ? [node.count] : node.kind === 'for' ? [node.over] : conditionsOf(node);
      walk(heads, (inner) => names.add(identityOf(inner.node)));
    }
    return names;
  }

  private report(span: Span, message: string, broken?: Broken): void {
    const related = broken ? [{ source: broken[1], span: broken[0].condition, message: 'this is false' }] : [];
    this.inspection.warn('W_CERTAIN_FAULT', span, message, { related });
  }

  /** A float may be divided by zero. */
  private divide({ first, links }: Binary, place: Place): void {
    links.forEach(({ operator, operand }, at) => {
      if ((operator !== '/' && operator !== '%') || this.valueOf(operand) !== 0 || isCaught(place)) return;
      const before = [first, ...links.slice(0, at).map((link) => link.operand)];
      const kinds = before.map((each) => this.inspection.types?.actual(each)?.kinds ?? Kind.f64);
      if (!kinds.includes(Kind.f64)) this.report(operand, 'this divisor is always 0, so an integer division faults');
    });
  }

  private index({ head, steps: [step] }: Postfix, place: Place): void {
    const at = step?.kind === 'index' ? this.valueOf(step.index) : undefined;
    if (typeof at !== 'number') return;
    const elements = this.valueOf(head);
    if (!Array.isArray(elements) || (at >= 0 && at < elements.length) || isCaught(place)) return;
    this.report(step, `the index is always ${at} and the length ${elements.length}, so this faults`);
  }

  private conform(value: Node, type: TypeExpr | null): void {
    if (!type || (type.kind === 'named' && type.target?.kind !== 'type' && type.args.length === 0)) return;
    const broken = brokenRefinement(type, this.valueOf(value));
    if (broken) this.report(value, 'this value breaks the refinement of its type, so it always faults', broken);
  }

  private call(call: Invocation, callee: FunctionDecl): void {
    call.args.forEach((arg, at) => this.conform(arg, callee.params[at].type));
    if (callee.requires.length === 0) return;
    const given = new Map(frameOf(callee).parameters.map((parameter, at) => [parameter, this.valueOf(call.args[at])]));
    const clause = brokenAmong(callee.requires, given);
    if (clause)
      this.report(call, `this call breaks what \`${callee.name.text}\` requires, so it always faults`, [
        clause,
        callee.source,
      ]);
  }
}

function isCaught(place: Place): boolean {
  const { start } = place.node;
  return isInside(place, (node) => node.kind === 'try' && start < node.body.end);
}

export function warnOfFaults(inspection: Inspection): void {
  new Faults(inspection).run();
}
