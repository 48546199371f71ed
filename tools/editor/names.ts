// One walk over the entry file that records every name in it, and the part of the file where each variable is in scope.
import type { Typed } from '../../compiler/check/inference.js';
import { declaredType } from '../../compiler/check/types/declared.js';
import { STRING, type Type, UNKNOWN } from '../../compiler/check/types/type.js';
import type { Analysis } from '../../compiler/options.js';
import type { Frame, Module, Variable } from '../../compiler/syntax/symbols.js';
import { PRIMITIVES } from '../../compiler/resolve/namespace.js';
import { innerTypes } from '../../compiler/resolve/types.js';
import type * as Ast from '../../compiler/syntax/ast.js';
import { countedRange, endsOf } from '../../compiler/syntax/ranges.js';
import type { Span } from '../../compiler/syntax/source.js';
import { covers, type Named } from './symbols.js';
import { fieldsOf, fieldsOfStruct, namesItsType, outermost, Types } from './types.js';

export interface Mention {
  span: Span;
  named: Named;
  /** The type of the value at this place, if the name is one. */
  type: Type | null;
}

export class Names {
  readonly module: Module;
  readonly types: Types;
  readonly mentions: Mention[] = [];
  /** The type of what a `.` at each offset would apply to. */
  readonly receivers = new Map<number, Type>();
  readonly structLiterals: Ast.StructExpr[] = [];
  /** The names that stand where a type is wanted, known or not. */
  readonly typeNames: Span[] = [];
  /** Each `.name`, whatever it turns out to read. */
  readonly fieldReads: { name: Ast.Name; receiver: Typed }[] = [];
  /** The arguments of each call by name, by the offset of that name. A receiver is the first. */
  readonly calls = new Map<number, Typed[]>();
  /** The names that a parameter list, a `let` or a `for` binds without saying their type. */
  readonly untyped: { name: Span; subject: Typed }[] = [];
  private readonly sights: (Span & { variable: Variable })[] = [];
  /** Where the routine that is being walked ends, and its `let` variables with it. */
  private routineEnd = 0;

  constructor({ program, checked }: Analysis, module = program.entry) {
    this.module = module;
    this.types = new Types(checked?.inference);
    const { items, circuit } = this.module.tree;
    for (const item of circuit ? [...items, circuit] : items) this.item(item);
  }

  /** The cursor may stand just behind a name. In `Point { x }` this is the variable, not the field. */
  mentionAt(offset: number): Mention | undefined {
    const touching = this.mentions.filter(({ span }) => covers(span, offset));
    return touching.findLast(({ span }) => offset < span.end) ?? touching.at(-1);
  }

  /** Of two with one name, the one that hides the other comes last. */
  variablesAt(offset: number): Variable[] {
    // An item may stand inside the circuit, whose variables it does not see.
    const from = this.module.tree.items.find((item) => covers(item, offset))?.start ?? 0;
    return this.sights.filter((sight) => sight.start > from && covers(sight, offset)).map(({ variable }) => variable);
  }

  private note(span: Span, named: Named | null | undefined, subject?: Typed): void {
    if (!named) return;
    const type = subject ? this.types.of(subject) : null;
    this.mentions.push({ span, named: named.kind === 'variable' ? outermost(named) : named, type });
  }

  private noteModule(span: Span, module: Module | undefined): void {
    this.note(span, module && { kind: 'module', module });
  }

  private path({ module, name }: Ast.Path, named: Named | null | undefined, subject?: Typed): void {
    if (module) this.noteModule(module, this.module.aliases.get(module.text));
    this.note(name, named, subject);
  }

  private see(variable: Variable | null | undefined, { start, end }: Span, type: Type): void {
    if (!variable) return;
    this.sights.push({ variable, start, end });
    this.types.evident.set(variable, type);
  }

  private item(item: Ast.Item | Ast.CircuitDecl): void {
    this.routineEnd = item.end;
    if ('name' in item) this.note(item.name, item);
    switch (item.kind) {
      case 'import':
        return this.import(item);
      case 'struct':
        for (const named of fieldsOfStruct(item)) this.note(named.field.name, named);
        this.all(item.fields.map((field) => field.default?.value ?? null));
        return this.written(item.fields.map(({ type }) => type));
      case 'enum':
        for (const variant of item.variants) this.note(variant.name, { kind: 'variant', owner: item, variant });
        return this.written(item.variants.flatMap(({ fields }) => fields));
      case 'const':
        this.written([item.type]);
        return this.expr(item.value);
      case 'type':
        // The base and the clauses of a `domain` are the parser's own.
        if (item.range) return this.all([item.range.low, item.range.high]);
        this.written([item.base]);
        return this.clauses(item.requires, item.frame?.parameters[0], declaredType(item.base));
      case 'test':
        return this.expr(item.body);
      default:
        this.parameters(item.params);
        this.clauses(item.requires);
        this.promises(item, item.kind === 'function' ? item.returns : null);
        return this.expr(item.body);
    }
  }

  private promises({ ensures, frame }: Ast.FunctionDecl | Ast.CircuitDecl, returns: Ast.TypeExpr | null): void {
    this.written([returns]);
    this.clauses(ensures, frame?.result, declaredType(returns));
  }

  private import(item: Ast.ImportDecl): void {
    const dependency = this.module.dependencies.get(item);
    this.noteModule(item.path, dependency);
    if (item.takes.form === 'alias') this.noteModule(item.takes.alias, dependency);
    if ('names' in item.takes) for (const name of item.takes.names) this.note(name, dependency?.offered.get(name.text));
  }

  private clauses(clauses: Ast.Clause[], implied?: Frame['result'], type = UNKNOWN): void {
    for (const clause of clauses) {
      this.see(implied, clause, type);
      this.expr(clause.condition);
    }
  }

  private parameters(params: Ast.Parameter[]): void {
    for (const { name, type, variable, end } of params) {
      this.see(variable, { start: end, end: this.routineEnd }, declaredType(type));
      this.note(name, variable, variable ?? undefined);
      if (variable && !type) this.untyped.push({ name, subject: variable });
      this.written([type]);
    }
  }

  private written(types: (Ast.TypeExpr | null)[]): void {
    for (const type of types) {
      if (type?.kind === 'named') {
        this.typeNames.push(type.path);
        this.path(type.path, type.target);
      }
      if (type) this.written(innerTypes(type));
    }
  }

  private variant({ path, name, target }: Ast.VariantExpr | Ast.VariantPattern): void {
    this.path(path, target?.owner);
    this.note(name, target && { kind: 'variant', ...target });
  }

  private pattern(pattern: Ast.Pattern | null, sight: Span, type = UNKNOWN): void {
    if (!pattern) return;
    if (pattern.kind === 'name') {
      if (pattern.target?.kind === 'variable') this.see(pattern.target, sight, type);
      return this.path(pattern.path, pattern.target, pattern);
    }
    if (pattern.kind === 'variant') this.variant(pattern);
    if (pattern.kind === 'or') for (const each of pattern.alternatives) this.pattern(each, sight);
    else if ('parts' in pattern) for (const part of pattern.parts) this.pattern(part, sight);
    else if (pattern.kind === 'range') for (const end of endsOf(pattern)) this.pattern(end, sight);
    else pattern satisfies Ast.Wildcard | Ast.Literal;
  }

  private noteUntyped(pattern: Ast.Pattern): void {
    if (pattern.kind === 'name') this.untyped.push({ name: pattern, subject: pattern });
    else if ('parts' in pattern) for (const part of pattern.parts) this.noteUntyped(part);
  }

  private statement(statement: Ast.Statement): void {
    if ('value' in statement) this.all([statement.value]);
    if (statement.kind === 'let') {
      const type = statement.type ? declaredType(statement.type) : this.types.of(statement.value);
      this.written([statement.type]);
      if (!statement.type && !namesItsType(statement.value)) this.noteUntyped(statement.pattern);
      this.pattern(statement.pattern, { start: statement.end + 1, end: this.routineEnd }, type);
    }
    if (!('body' in statement)) return void (statement satisfies Ast.Let | Ast.ExprStatement | Ast.Jump | Ast.Leave);
    if (statement.kind === 'while') {
      this.expr(statement.condition);
    } else if (statement.kind === 'for') {
      this.expr(statement.over);
      this.noteUntyped(statement.pattern);
      this.pattern(
        statement.pattern,
        countedRange(statement) ? { start: statement.over.end + 1, end: statement.end } : statement.body,
      );
    } else {
      this.expr(statement.count);
      this.pattern(statement.index, { start: statement.count.end + 1, end: statement.end });
    }
    this.clauses(statement.invariants);
    this.expr(statement.body);
  }

  private all(exprs: (Ast.Expr | null)[]): void {
    for (const expr of exprs) if (expr) this.expr(expr);
  }

  private expr(expr: Ast.Expr): void {
    this.inside(expr);
    this.offerAsReceiver(expr);
  }

  /** In `a + b.`, the receiver is `b`, which is visited first. */
  private offerAsReceiver(subject: Ast.Expr | Ast.Step): void {
    if (!this.receivers.has(subject.end)) this.receivers.set(subject.end, this.types.of(subject));
  }

  private inside(expr: Ast.Expr): void {
    switch (expr.kind) {
      case 'name':
        return this.path(expr.path, expr.target, expr.target?.kind === 'variable' ? expr : undefined);
      case 'interpolation':
        return this.all(expr.values);
      case 'group':
        return this.expr(expr.inner);
      case 'array':
      case 'tuple':
        return this.all(expr.elements);
      case 'map':
        return this.all(expr.entries.flatMap(({ key, value }) => [key, value]));
      case 'struct':
        return this.structLiteral(expr);
      case 'variant':
        this.variant(expr);
        return this.all(expr.args);
      case 'range':
        return this.all([expr.from, expr.to]);
      case 'cast':
        for (const name of expr.types) this.note(name, PRIMITIVES.get(name.text));
        return this.expr(expr.operand);
      case 'unary':
        return this.expr(expr.operand);
      case 'binary':
        return this.all([expr.first, ...expr.links.map(({ operand }) => operand)]);
      case 'logical':
        return this.all(expr.operands);
      case 'call':
        this.calls.set(expr.callee.path.name.start, expr.args);
        return this.all([expr.callee, ...expr.args]);
      case 'monomer':
        this.calls.set(expr.start, expr.args);
        this.note({ start: expr.start, end: expr.name.end }, expr.target && { kind: 'monomer', ...expr.target });
        return this.all(expr.args);
      case 'postfix':
        return this.chain(expr);
      case 'closure':
        return this.closure(expr);
      case 'block':
        for (const statement of expr.statements) this.statement(statement);
        return this.all([expr.tail]);
      case 'if':
        return this.all([...expr.branches.flatMap(({ condition, body }) => [condition, body]), expr.otherwise]);
      case 'match':
        this.expr(expr.subject);
        for (const { pattern, guard, body, end } of expr.arms) {
          this.pattern(pattern, { start: pattern.end + 1, end });
          this.all([guard, body]);
        }
        return;
      case 'try':
        this.expr(expr.body);
        this.pattern(expr.error, expr.handler, STRING);
        return this.expr(expr.handler);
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

  private structLiteral(literal: Ast.StructExpr): void {
    const { path, target, fields, base } = literal;
    const declared = new Map((target ? fieldsOfStruct(target) : []).map((named) => [named.field.name.text, named]));
    this.structLiterals.push(literal);
    this.path(path, target);
    for (const { name, value } of fields) {
      this.note(name, declared.get(name.text));
      this.expr(value);
    }
    this.all([base]);
  }

  private chain({ head, steps }: Ast.Postfix): void {
    this.expr(head);
    for (const [at, step] of steps.entries()) {
      if (step.kind === 'field') {
        const receiver = steps[at - 1] ?? head;
        const named = fieldsOf(this.types.of(receiver)).find(({ field }) => field.name.text === step.name.text);
        this.fieldReads.push({ name: step.name, receiver });
        this.types.evident.set(step, declaredType(named?.field.type ?? null));
        this.note(step.name, named, step);
      } else {
        if (step.kind === 'method') this.calls.set(step.callee.path.name.start, [steps[at - 1] ?? head, ...step.args]);
        this.all(
          step.kind === 'index' ? [step.index] : step.kind === 'method' ? [step.callee, ...step.args] : step.args,
        );
      }
      this.offerAsReceiver(step);
    }
  }

  private closure({ params, returns, body, end }: Ast.Closure): void {
    const outer = this.routineEnd;
    this.routineEnd = end;
    this.parameters(params);
    this.written([returns]);
    this.expr(body);
    this.routineEnd = outer;
  }
}
