// Follows every path through one body: which names are bound on all of them, and how each path ends.
import { missingCase } from '../../resolve/exhaustive.js';
import { HALT_MONOMER, JUMP_MONOMER, RETURN_MONOMER } from '../../resolve/monomers.js';
import type { Routine, Variable } from '../../syntax/symbols.js';
import type * as ast from '../../syntax/ast.js';
import { isComparisonChain } from '../../syntax/operators.js';
import { countedRange, endsOf } from '../../syntax/ranges.js';
import type { Span } from '../../syntax/source.js';
import { frameOf, isEndless, isUnitLiteral, loopsLeftBy, runsAtLeastOnce, stopsAt } from '../routines.js';
import { Slots } from '../slots.js';

/** The choices that lead somewhere, last first. */
export interface Route {
  span: Span;
  choice: string;
  before: Route | null;
}

/** `unsure` gives `()` or the result of a last call with no `;`, which may be either a value or nothing. */
export interface Exit {
  gives: 'value' | 'unsure' | 'nothing' | 'stop';
  span: Span;
  route: Route | null;
}

export interface Paths {
  routine: Routine;
  exits: Exit[];
  unboundReads: ast.NameExpr[];
  openMatches: { match: ast.Match; missing: string }[];
  unreachable: Span[];
  closures: Paths[];
}

interface Place {
  bound: Slots<true>;
  route: Route | null;
}

function boundInBoth(a: true | undefined, b: true | undefined): true | undefined {
  return a && b;
}

function isCall(expr: ast.Expr): boolean {
  const last = expr.kind === 'postfix' ? (expr.steps.at(-1) ?? expr.head).kind : expr.kind;
  return last === 'call' || last === 'monomer' || last === 'apply' || last === 'method';
}

class Walk {
  readonly found: Paths;
  /** Null where no path leads. */
  private here: Place | null;
  private readonly loops: { breaks: Place[]; continues: Place[] }[] = [];
  /** Code after a call that never returns is a precaution, and gets no warning. */
  private stoppingCalls = 0;

  constructor(
    routine: Routine,
    bound: readonly Variable[],
    private readonly neverReturning: ReadonlySet<object>,
  ) {
    this.found = { routine, exits: [], unboundReads: [], openMatches: [], unreachable: [], closures: [] };
    this.here = { bound: Slots.empty(frameOf(routine).variables.length), route: null };
    for (const variable of bound) this.bind(variable);
  }

  run(): Paths {
    const { routine } = this.found;
    if ('requires' in routine) this.clauses(routine.requires);
    if ('ensures' in routine) this.clauses(routine.ensures);
    if (routine.kind === 'const') this.expr(routine.value);
    if (routine.kind === 'function' && routine.isExtern) this.leave('value', routine.name);
    if ('body' in routine) {
      this.expr(routine.body, routine.kind === 'function' || routine.kind === 'closure');
      this.leave('nothing', { start: routine.body.end - 1, end: routine.body.end });
    }
    return this.found;
  }

  private clauses(clauses: ast.Clause[]): void {
    for (const { condition } of clauses) this.expr(condition);
  }

  private bind({ index }: Variable): void {
    if (this.here) this.here = { bound: this.here.bound.with(index, true), route: this.here.route };
  }

  private bindAll(pattern: ast.Pattern | null): void {
    if (!pattern) return;
    if (pattern.kind === 'name' && pattern.target?.kind === 'variable') this.bind(pattern.target);
    else if (pattern.kind === 'or') this.bindAll(pattern.alternatives[0]);
    else if ('parts' in pattern) for (const part of pattern.parts) this.bindAll(part);
    else pattern satisfies ast.NamePattern | ast.Wildcard | ast.Literal | ast.RangePattern;
  }

  private choose(from: Place | null, span: Span, choice: string): void {
    this.here = from && { bound: from.bound, route: { span, choice, before: from.route } };
  }

  /** If every way goes on, the choice between them explains nothing, and the route is that of `fork`. */
  private meet(fork: Place | null, ends: (Place | null)[]): void {
    const live = ends.filter((end) => end !== null);
    if (fork === null || live.length === 0) return void (this.here = null);
    const bound = live.reduce((all, end) => all.merge(end.bound, boundInBoth), live[0].bound);
    const isForced = live.length < ends.length || live.some(({ route }) => route?.before !== fork.route);
    this.here = { bound, route: isForced ? live[live.length - 1].route : fork.route };
  }

  private leave(gives: Exit['gives'], span: Span): void {
    if (this.here) this.found.exits.push({ gives, span, route: this.here.route });
    this.here = null;
  }

  private jump(to: Place[]): void {
    if (this.here) to.push(this.here);
    this.here = null;
  }

  private block({ statements, tail }: ast.Block, isResult: boolean): void {
    for (let at = 0; at < statements.length; at++) {
      const calls = this.stoppingCalls;
      this.statement(statements[at]);
      if (this.here) continue;
      const next = statements[at + 1] ?? tail;
      if (next && calls === this.stoppingCalls) this.found.unreachable.push(next);
      return;
    }
    if (tail) this.expr(tail, isResult);
  }

  private statement(statement: ast.Statement): void {
    switch (statement.kind) {
      case 'let':
        this.expr(statement.value);
        return this.bindAll(statement.pattern);
      case 'expression':
        return this.expr(statement.value);
      case 'break':
        return this.jump(this.loops[this.loops.length - 1].breaks);
      case 'continue':
        return this.jump(this.loops[this.loops.length - 1].continues);
      case 'return':
        return this.giveBack(statement.value, statement);
      case 'output':
      case 'throw':
        if (statement.value) this.expr(statement.value);
        return this.leave('stop', statement);
      default:
        return this.loop(statement);
    }
  }

  private giveBack(value: ast.Expr | null, span: Span): void {
    if (value) this.expr(value);
    if (this.found.routine.kind === 'circuit') this.leave('stop', span);
    else this.leave(value === null ? 'nothing' : isUnitLiteral(value) ? 'unsure' : 'value', span);
  }

  private loop(loop: ast.Loop | ast.For | ast.While): void {
    const head = loop.kind === 'loop' ? loop.count : loop.kind === 'for' ? loop.over : loop.condition;
    this.expr(head);
    const start = this.here;
    if (loop.kind === 'loop') this.bindAll(loop.index);
    if (loop.kind === 'for' && countedRange(loop)) this.bindAll(loop.pattern);
    this.clauses(loop.invariants);
    if (loop.kind === 'for') this.bindAll(loop.pattern);
    const jumps = { breaks: [], continues: [] };
    this.loops.push(jumps);
    this.expr(loop.body);
    this.loops.pop();
    const rounds = isEndless(loop) ? [] : [this.here, ...jumps.continues];
    if (runsAtLeastOnce(loop)) this.meet(start, [...rounds, ...jumps.breaks]);
    else this.here = start;
    const mayLeave = (this.found.exits.at(-1)?.span.start ?? 0) > loop.start;
    if (mayLeave) this.choose(this.here, { start: loop.start, end: head.end }, 'this loop ends');
  }

  private each(exprs: ast.Expr[]): void {
    for (const expr of exprs) this.expr(expr);
  }

  /** With `isResult`, the value of `expr` is that of the function. */
  private expr(expr: ast.Expr, isResult = false): void {
    if (this.here === null) return;
    switch (expr.kind) {
      case 'block':
        return this.block(expr, isResult);
      case 'group':
        return this.expr(expr.inner, isResult);
      case 'if':
        return this.branches(expr, isResult);
      case 'match':
        return this.match(expr, isResult);
      case 'try':
        return this.attempt(expr, isResult);
      default:
        this.operands(expr);
        if (isResult) this.leave(isCall(expr) || isUnitLiteral(expr) ? 'unsure' : 'value', expr);
    }
  }

  private operands(expr: Exclude<ast.Expr, ast.Block | ast.Group | ast.If | ast.Match | ast.Try>): void {
    switch (expr.kind) {
      case 'name':
        return this.read(expr);
      case 'interpolation':
        return this.each(expr.values);
      case 'array':
      case 'tuple':
        return this.each(expr.elements);
      case 'map':
        return this.each(expr.entries.flatMap(({ key, value }) => [key, value]));
      case 'struct':
        for (const { value } of expr.fields) this.expr(value);
        return expr.base ? this.expr(expr.base) : undefined;
      case 'variant':
        return this.each(expr.args);
      case 'range':
        return this.each(endsOf(expr));
      case 'unary':
      case 'cast':
        return this.expr(expr.operand);
      case 'binary':
        this.expr(expr.first);
        if (isComparisonChain(expr)) return this.shortCircuit(expr.links.map(({ operand }) => operand));
        for (const { operand } of expr.links) this.expr(operand);
        return;
      case 'logical':
        return this.shortCircuit(expr.operands);
      case 'call':
        return this.call(expr);
      case 'monomer':
        return this.monomer(expr);
      case 'postfix':
        return this.postfix(expr);
      case 'closure':
        return this.closure(expr);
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

  private read(name: ast.NameExpr): void {
    if (name.target?.kind !== 'variable' || !this.here || this.here.bound.get(name.target.index)) return;
    this.found.unboundReads.push(name);
  }

  /** Only the first operand is sure to run. */
  private shortCircuit(operands: ast.Expr[]): void {
    this.expr(operands[0]);
    const afterFirst = this.here;
    for (let at = 1; at < operands.length; at++) this.expr(operands[at]);
    this.here = afterFirst;
  }

  private call(call: ast.Call | ast.MethodStep): void {
    this.read(call.callee);
    this.each(call.args);
    if (!stopsAt(call, this.neverReturning)) return;
    this.stoppingCalls++;
    this.leave('stop', call);
  }

  private monomer(call: ast.MonomerCall): void {
    const operation = call.target?.operation;
    if (operation === RETURN_MONOMER) return this.giveBack(call.args[0], call);
    this.each(call.args);
    if (operation === HALT_MONOMER) this.leave('stop', call);
    if (operation === JUMP_MONOMER) this.jump(this.loops[this.loops.length - loopsLeftBy(call)].breaks);
  }

  private postfix({ head, steps }: ast.Postfix): void {
    this.expr(head);
    for (const step of steps) {
      if (step.kind === 'method') this.call(step);
      else if (step.kind === 'apply') this.each(step.args);
      else if (step.kind === 'index') this.expr(step.index);
      else step.kind satisfies 'field';
    }
  }

  private closure(closure: ast.Closure): void {
    const { parameters, captures } = frameOf(closure);
    const inherited = captures.filter(({ captured }) => captured && this.here?.bound.get(captured.index));
    this.found.closures.push(new Walk(closure, [...parameters, ...inherited], this.neverReturning).run());
  }

  private branches({ branches, otherwise }: ast.If, isResult: boolean): void {
    const fork = this.here;
    const ends: (Place | null)[] = [];
    for (const { condition, body } of branches) {
      this.expr(condition);
      const tested = this.here;
      this.choose(tested, condition, 'this is true');
      this.expr(body, isResult);
      ends.push(this.here);
      this.choose(tested, condition, 'this is false');
    }
    if (otherwise) this.expr(otherwise, isResult);
    this.meet(fork, [...ends, this.here]);
  }

  private match(match: ast.Match, isResult: boolean): void {
    this.expr(match.subject);
    const fork = this.here;
    if (fork === null) return;
    const missing = missingCase(match);
    if (missing !== null) this.found.openMatches.push({ match, missing });
    const ends = match.arms.map(({ pattern, guard, body }) => {
      this.choose(fork, pattern, 'this arm is taken');
      this.bindAll(pattern);
      if (guard) this.expr(guard);
      this.expr(body, isResult);
      return this.here;
    });
    this.meet(fork, ends);
    const afterCatchAll = match.arms[match.arms.findIndex(takesAll) + 1 || match.arms.length];
    if (afterCatchAll) this.found.unreachable.push(afterCatchAll);
  }

  /** A fault may come before anything in the body is bound. */
  private attempt({ start, body, error, handler }: ast.Try, isResult: boolean): void {
    const fork = this.here;
    this.choose(fork, { start, end: start + 'try'.length }, 'nothing faults here');
    this.expr(body, isResult);
    const finished = this.here;
    this.choose(fork, { start: handler.start, end: handler.start + 1 }, 'a fault is caught here');
    this.bindAll(error);
    this.expr(handler, isResult);
    this.meet(fork, [finished, this.here]);
  }
}

function takesAll({ pattern, guard }: ast.Arm): boolean {
  return !guard && (pattern.kind === 'wildcard' || (pattern.kind === 'name' && pattern.target?.kind === 'variable'));
}

export function followPaths(routine: Routine, neverReturning: ReadonlySet<object>): Paths {
  const { parameters, result } = frameOf(routine);
  return new Walk(routine, result ? [...parameters, result] : parameters, neverReturning).run();
}
