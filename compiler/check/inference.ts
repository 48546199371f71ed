// What inference found out, for the certificate, the REPL and editors. Nothing here is worked out until it is asked for.
import { operationNamed } from '../../vm/operations/table.js';
import { Kind } from '../../vm/values/kinds.js';
import type { Program, Routine, Variable } from '../syntax/symbols.js';
import type { ConstDecl, Expr, FunctionDecl, NamePattern, Step } from '../syntax/ast.js';
import type { Source, Span } from '../syntax/source.js';
import { capturesOf } from './infer/calls.js';
import type { Instance, Site } from './infer/instance.js';
import type { Solver } from './infer/solver.js';
import { ownRoutines } from './routines.js';
import { outcomeOf, resultOf } from './types/operations.js';
import { printType } from './types/print.js';
import { type Callable, type Shape, shaped, type Type, UNKNOWN } from './types/type.js';

/** An operation that is left to a run-time check. */
export interface Guard {
  source: Source;
  span: Span;
  message: string;
}

/** A step of a postfix chain has the type of the chain up to and including it. */
export type Typed = Expr | Step | NamePattern | Variable | FunctionDecl | ConstDecl;

export class Inference {
  private recorded: Map<object, Type> | undefined;

  constructor(
    private readonly program: Program,
    private readonly solver: Solver,
    private readonly generals: Instance[],
    private readonly furtherStarts: Instance[] = [],
  ) {}

  /** The same, but counting also the calls in tests and in functions that no run reaches. */
  withEveryCaller(): Inference {
    return new Inference(this.program, this.solver, this.generals, this.outside([...this.reached()]));
  }

  /**
   * The type that `subject` has in all the runs of the program together, or, in a function that no run reaches, for
   * any arguments. Undefined in code that no path reaches.
   */
  typeOf(subject: Typed): Type | undefined {
    if (subject.kind === 'function') return shaped(Kind.function, subject);
    if (subject.kind === 'const') return this.solver.general(subject).result;
    if (subject.kind === 'name' && (subject.target?.kind === 'function' || subject.target?.kind === 'builtin')) {
      return shaped(Kind.function, subject.target);
    }
    return (this.recorded ??= this.record()).get(subject);
  }

  /** How many expressions have been visited so far: a measure of cost that is the same on every machine. */
  get work(): number {
    return this.solver.visits;
  }

  /** As `printType`, with the inferred result of each function. */
  show(type: Type): string {
    return printType(type, (fn) => this.resultOf(fn));
  }

  /** The guards that a run can reach: from the circuit, or without one from each public function. In text order. */
  guards(): Guard[] {
    const sites = new Map<Span, Site>();
    for (const { findings } of this.reached()) {
      for (const finding of findings) {
        const isOperation = finding.kind === 'guard' || (finding.kind === 'failure' && finding.site.cause === null);
        if (isOperation && !sites.has(finding.site.span)) sites.set(finding.site.span, finding.site);
      }
    }
    const order = new Map(this.program.modules.map(({ source }, at) => [source, at]));
    return [...sites.values()]
      .sort((a, b) => (order.get(b.source) ?? 0) - (order.get(a.source) ?? 0) || a.span.start - b.span.start)
      .map(({ source, span, describe }) => ({ source, span, message: describe().message }));
  }

  /** What a function value gives, whatever its arguments. */
  resultOf(fn: Shape): Type {
    const callee = fn.tag as Callable;
    if (callee.kind !== 'builtin') return this.solver.general(callee, capturesOf(fn)).result;
    const [operation, operands] = [operationNamed(callee.name), new Array<Type>(callee.arities[0]).fill(UNKNOWN)];
    return resultOf(operation, operands, outcomeOf(operation, operands), null);
  }

  /** Refinements run wherever their type is named, also on values from outside. */
  private entryPoints(): Routine[] {
    const { tree } = this.program.entry;
    const refinements = ownRoutines(this.program).filter(({ kind }) => kind === 'type');
    const exported = tree.items.filter((item) => item.kind === 'function').filter(({ name }) => name.text[0] !== '_');
    return [...refinements, ...(tree.circuit ? [tree.circuit] : exported)];
  }

  /** Once an unknown function is called, any function value that was made may be called with anything. */
  private reached(): Set<Instance> {
    const reached = new Set(
      this.entryPoints()
        .map((routine) => this.solver.general(routine))
        .concat(this.furtherStarts),
    );
    const values: Shape[] = [];
    let isBlind = false;
    for (const { findings } of reached) {
      for (const finding of findings) {
        if (finding.kind === 'call') reached.add(finding.callee);
        if (finding.kind === 'annotated call') reached.add(this.solver.general(finding.callee));
        if (finding.kind === 'function') values.push(finding.value);
        isBlind ||= finding.kind === 'blind call';
      }
      for (const value of isBlind ? values.splice(0) : []) {
        const callee = value.tag as Callable;
        if (callee.kind !== 'builtin') reached.add(this.solver.general(callee, capturesOf(value)));
      }
    }
    return reached;
  }

  private record(): Map<object, Type> {
    const record = new Map<object, Type>();
    const reached = [...this.reached()];
    for (const instance of [...reached, ...this.outside(reached)]) this.solver.replay(instance, record);
    return record;
  }

  private outside(reached: Instance[]): Instance[] {
    const covered = new Set(reached.map(({ routine }) => routine));
    return this.generals.filter(({ routine }) => !covered.has(routine));
  }
}
