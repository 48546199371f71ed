// Finds the parts of a body that the rules look at. Unlike the stages, a rule cares for a few kinds of node and may
// ignore the rest, so this walk follows whatever fields a node has, and a new syntax form needs nothing here.
import type { Block, Expr, MethodStep, Statement, Step } from '../../syntax/ast.js';
import type { Span } from '../../syntax/source.js';
import type { ValueTarget, Variable } from '../../syntax/symbols.js';
import { ungrouped } from '../routines.js';

export type Node = Expr | Statement | Step;

/** A node, and the ones around it. */
export interface Place {
  node: Node;
  outer: Place | null;
}

/** The fields that hold no code, or that lead out of the tree. */
const SKIPPED = new Set('target frame pattern type returns params path name number error'.split(' '));

/** Visits each node before those inside it. */
export function walk(part: object, visit: (place: Place) => void, outer: Place | null = null): void {
  if ('kind' in part) visit((outer = { node: part as Node, outer }));
  for (const field in part) {
    const inner: unknown = part[field as keyof typeof part];
    if (typeof inner !== 'object' || inner === null || SKIPPED.has(field)) continue;
    if (!Array.isArray(inner)) walk(inner, visit, outer);
    else for (const each of inner as unknown[]) if (typeof each === 'object' && each !== null) walk(each, visit, outer);
  }
}

export function isInside(place: Place, test: (node: Node) => boolean): boolean {
  for (let around = place.outer; around; around = around.outer) if (test(around.node)) return true;
  return false;
}

/** The expressions that may give `expr` its value: itself, or what its blocks, branches and arms end in. */
export function endsOf(expr: Expr | null, ends: Expr[] = []): Expr[] {
  if (expr === null) return ends;
  if (expr.kind === 'block') return endsOf(expr.tail, ends);
  if (expr.kind === 'try') return endsOf(expr.handler, endsOf(expr.body, ends));
  if (expr.kind === 'match') for (const { body } of expr.arms) endsOf(body, ends);
  else if (expr.kind === 'if') {
    for (const { body } of expr.branches) endsOf(body, ends);
    endsOf(expr.otherwise, ends);
  } else if (expr.kind === 'group' && ['block', 'if', 'match', 'try'].includes(ungrouped(expr).kind)) {
    endsOf(expr.inner, ends);
  } else ends.push(expr);
  return ends;
}

const results = new WeakMap<Block, Expr[]>();

/** The expressions that a function's body may return. */
export function resultsOf(body: Block): Expr[] {
  const known = results.get(body);
  if (known) return known;
  const ends = endsOf(body);
  walk(body, (place) => {
    if (place.node.kind === 'return' && !isInside(place, ({ kind }) => kind === 'closure'))
      endsOf(place.node.value, ends);
  });
  results.set(body, ends);
  return ends;
}

/** What `node` looks at to choose its way. */
export function conditionsOf(node: Node): Expr[] {
  if (node.kind === 'if') return node.branches.map(({ condition }) => condition);
  if (node.kind === 'while') return [node.condition];
  if (node.kind === 'logical') return node.operands;
  return node.kind === 'match' ? [node.subject, ...node.arms.flatMap(({ guard }) => guard ?? [])] : [];
}

/** `f(x, a)` or `x.f(a)`. A receiver in the middle of a chain is the step before, and so is no expression. */
export interface Invocation extends Span {
  target: ValueTarget | null;
  name: Span;
  args: (Expr | Step)[];
}

function methodCall(step: MethodStep, receiver: Expr | Step, start: number): Invocation {
  return { target: step.callee.target, name: step.callee, args: [receiver, ...step.args], start, end: step.end };
}

const NO_CALLS: readonly Invocation[] = [];

/** The calls that `node` itself makes, in order. */
export function invocationsIn(node: Node): readonly Invocation[] {
  if (node.kind === 'call') {
    const { callee, args, start, end } = node;
    return [{ target: callee.target, name: callee, args, start, end }];
  }
  if (node.kind !== 'postfix') return NO_CALLS;
  const calls: Invocation[] = [];
  let receiver: Expr | Step = node.head;
  for (const step of node.steps) {
    if (step.kind === 'method') calls.push(methodCall(step, receiver, node.start));
    receiver = step;
  }
  return calls;
}

/** Without parentheses, and without the chain that `lib.x` leaves around its head. */
export function bare(node: Node): Node {
  if (node.kind === 'group') return bare(node.inner);
  return node.kind === 'postfix' && node.steps.length === 0 ? bare(node.head) : node;
}

/** The call that gives `written` its value, if one does. */
export function invocationOf(written: Node): Invocation | undefined {
  const node = bare(written);
  return node.kind === 'postfix' && node.steps.at(-1)?.kind !== 'method' ? undefined : invocationsIn(node).at(-1);
}

/** The name of the built-in or library function that is called. */
export function knownName(call: Invocation | undefined): string | undefined {
  const target = call?.target;
  if (target?.kind === 'builtin') return target.name;
  return target?.kind === 'function' && target.source.id.startsWith('stdlib/') ? target.name.text : undefined;
}

/** For a closure's copy of a variable, the one that it copies. */
export function originOf(variable: Variable): Variable {
  return variable.captured ? originOf(variable.captured) : variable;
}
