// Statements, branches and whole bodies.
import { Kind } from '../../../vm/values/kinds.js';
import type { Routine, Variable } from '../../syntax/symbols.js';
import type * as ast from '../../syntax/ast.js';
import { countedRange } from '../../syntax/ranges.js';
import type { Source, Span } from '../../syntax/source.js';
import { frameOf, isEndless, runsAtLeastOnce } from '../routines.js';
import type { Slots } from '../slots.js';
import { declaredType } from '../types/declared.js';
import { itemOf } from '../types/operations.js';
import { I64, join, NEVER, STRING, type Type, UNIT, UNKNOWN } from '../types/type.js';
import { type Body, type Jumps, joinSlots, meet, type Path } from './body.js';
import { conform, requireKinds } from './checks.js';
import { assume, split, variableOfKindName } from './conditions.js';
import { infer } from './expressions.js';
import type { Failure, Finding, Summary } from './instance.js';
import { destructure } from './patterns.js';

type Repetition = ast.Loop | ast.For | ast.While;

/**
 * After this many rounds, less one for each loop around it, whatever a loop still changes becomes unknown. After twice
 * as many, all that the function rebinds does.
 */
const PATIENCE = 8;

export function block(body: Body, { statements, tail }: ast.Block): Type {
  for (const each of statements) if (body.state) statement(body, each);
  return tail ? infer(body, tail) : UNIT;
}

function statement(body: Body, written: ast.Statement): unknown {
  switch (written.kind) {
    case 'let':
      return binding(body, written);
    case 'expression':
      return infer(body, written.value);
    case 'return':
      return giveBack(body, written.value ? infer(body, written.value) : UNIT, written.value ?? written);
    case 'output':
    case 'throw':
      infer(body, written.value as ast.Expr);
      return body.stop();
    case 'break':
      return body.jump(1, 'breaks');
    case 'continue':
      return body.jump(1, 'continues');
    default:
      return repeat(body, written);
  }
}

function asWritten(span: Span, _: number, source: Source): string {
  return `\`${source.textOf(span)}\``;
}

function resultOf(routine: Routine): string {
  return 'name' in routine ? `the result of \`${routine.name.text}\`` : 'the result';
}

function binding(body: Body, { pattern, type, value }: ast.Let): void {
  const since = body.uncertainty.count;
  const found = conform(body, infer(body, value), type, value, asWritten, pattern);
  body.rebindings++;
  const named = found === STRING && pattern.kind === 'name' && variableOfKindName(body, value);
  destructure(body, found, pattern, since);
  if (named) body.bindKindName(pattern.target as Variable, named);
}

export function giveBack(body: Body, type: Type, span: Span): Type {
  const { routine } = body.instance;
  if (body.state === null) return NEVER;
  body.result = join(
    body.result,
    conform(body, type, 'returns' in routine ? routine.returns : null, span, resultOf, routine),
  );
  return body.stop();
}

export function branches(body: Body, expr: ast.If): Type {
  let result = NEVER;
  let ends: Path = null;
  for (const branch of expr.branches) {
    const [whenTrue, whenFalse] = split(body, branch.condition);
    body.state = whenTrue;
    result = join(result, infer(body, branch.body));
    ends = meet(ends, body.state);
    body.state = whenFalse;
  }
  if (body.state) result = join(result, expr.otherwise ? infer(body, expr.otherwise) : UNIT);
  body.state = meet(ends, body.state);
  return result;
}

export function attempt(body: Body, expr: ast.Try): Type {
  const outer = body.atFault;
  body.atFault = body.state;
  const result = infer(body, expr.body);
  const finished = body.state;
  body.state = body.atFault;
  body.atFault = outer && meet(outer, body.atFault);
  if (expr.error) destructure(body, STRING, expr.error);
  const handled = infer(body, expr.handler);
  body.state = meet(finished, body.state);
  return join(result, handled);
}

/** What a round binds its names to. */
function itemType(body: Body, loop: Repetition): Type {
  if (loop.kind === 'for') {
    const walkable = Kind.array | Kind.string | Kind.map;
    return itemOf(
      requireKinds(body, infer(body, loop.over), walkable, loop.over, '`for` needs an array, a string or a map'),
    );
  }
  if (loop.kind === 'loop') requireKinds(body, infer(body, loop.count), Kind.i64, loop.count, '`loop` needs an i64');
  return I64;
}

/** One round from the current state. `continues` of the result is every way back to the head. */
function round(body: Body, loop: Repetition, item: Type): Jumps & { skips: Path } {
  if (loop.kind === 'loop' && loop.index) destructure(body, I64, loop.index);
  if (loop.kind === 'for' && countedRange(loop)) destructure(body, I64, loop.pattern);
  for (const { condition } of loop.invariants) assume(body, condition);
  let skips = body.state;
  if (loop.kind === 'while') [body.state, skips] = split(body, loop.condition);
  body.uncertainty.hasPruned ||= item === NEVER;
  if (item === NEVER) body.state = null;
  else if (loop.kind === 'for') destructure(body, item, loop.pattern);
  const jumps: Jumps = { breaks: null, continues: null };
  body.loops.push(jumps);
  infer(body, loop.body);
  body.loops.pop();
  return { breaks: jumps.breaks, continues: meet(jumps.continues, body.state), skips };
}

/** A variable that is unbound at the head cannot be read before it is bound again, so it needs no further round. */
function grown(body: Body, head: Slots<Type>, back: Slots<Type>, rounds: number): Slots<Type> {
  if (head === back) return head;
  const next = head.merge(back, (before, after) => {
    const both = before && joinSlots(before, after);
    return both === before || rounds + body.loops.length < PATIENCE ? both : UNKNOWN;
  });
  if (next === head || rounds < 2 * PATIENCE) return next;
  const rebound = frameOf(body.instance.routine).variables.filter(
    ({ isRebound, index }) => isRebound && next.get(index),
  );
  return rebound.reduce((slots, { index }) => slots.with(index, UNKNOWN), next);
}

function repeat(body: Body, loop: Repetition): void {
  const item = itemType(body, loop);
  if (body.state === null) return;
  const { variables, doom } = body.state;
  const found = body.findings.length;
  let head = grown(body, variables, body.loopHeads.get(loop) ?? variables, 0);
  for (let rounds = 1; ; rounds++) {
    if (rounds > 1) body.findings.length = found;
    body.state = { variables: head, doom };
    const { breaks, continues, skips } = round(body, loop, item);
    const next = continues ? grown(body, head, continues.variables, rounds) : head;
    if (next === head) {
      if (body.loops.length > 0) body.loopHeads.set(loop, head);
      return leave(body, loop, skips, continues, breaks);
    }
    head = next;
  }
}

function leave(body: Body, loop: Repetition, skips: Path, continues: Path, breaks: Path): void {
  if (loop.kind === 'while') return void (body.state = isEndless(loop) ? breaks : meet(skips, breaks));
  const ran = meet(continues, breaks);
  const after = runsAtLeastOnce(loop) ? ran : meet(skips, ran);
  // A walk over data whose every round fails is a mistake, even though it would pass with no data.
  const index = loop.kind === 'loop' ? loop.index?.target : null;
  const walksData = loop.kind === 'for' || (index?.kind === 'variable' && index.isRead);
  body.state = after && { variables: after.variables, doom: after.doom ?? (walksData && ran ? ran.doom : null) };
}

/** Falling off the end of a function with a declared result is for closure analysis to report. */
function finish(body: Body, value: Type, written: ast.Expr, returns: ast.TypeExpr | null): void {
  const last = written.kind === 'block' ? written.tail : written;
  if (returns && value === UNIT && body.solver.facts.open.has(body.instance.routine)) {
    body.judge('sometimes', written, () => ({ message: 'this may end without its declared result' }));
    body.stop();
  } else giveBack(body, value, last ?? written);
}

/** The failure on the first path, if every path has one. */
function doomOf(findings: readonly Finding[]): Failure | null {
  let first: Failure | null = null;
  for (const finding of findings) {
    if (finding.kind !== 'exit') continue;
    if (finding.doom === null) return null;
    first ??= finding.doom;
  }
  return first;
}

export function inferBody(body: Body): Summary {
  const { routine, inputs } = body.instance;
  const { parameters, captures, result } = frameOf(routine);
  for (let at = 0; at < parameters.length; at++) body.bind(parameters[at], inputs[at]);
  for (let at = 0; at < captures.length; at++) body.bind(captures[at], inputs[parameters.length + at]);
  if ('requires' in routine) for (const { condition } of routine.requires) assume(body, condition);
  const start = body.state;
  if (routine.kind === 'const') {
    body.result = conform(body, infer(body, routine.value), routine.type, routine.value, asWritten, routine.name);
  } else if (routine.kind === 'function' && routine.isExtern) {
    giveBack(body, declaredType(routine.returns), routine.name);
  } else if ('body' in routine) {
    finish(body, infer(body, routine.body), routine.body, 'returns' in routine ? routine.returns : null);
  }
  const doom = doomOf(body.findings);
  // Any function that a circuit calls may give its output.
  const promised = routine.kind === 'circuit' ? UNKNOWN : body.result;
  if ('ensures' in routine && result && promised !== NEVER) {
    body.state = start;
    body.bind(result, promised);
    for (const { condition } of routine.ensures) assume(body, condition);
  }
  return {
    result: body.result,
    doom,
    findings: body.findings.filter(({ kind }) => kind !== 'exit'),
    hasPruned: body.uncertainty.hasPruned,
  };
}
