// What the rules know about one routine, with the closures in it.
import { type Details, type Diagnostic, diagnostic, type WarningCode } from '../../diagnostics/diagnostic.js';
import type { Clause, Expr, Pattern } from '../../syntax/ast.js';
import { MAX_DIAGNOSTICS } from '../../syntax/budget.js';
import type { Source, Span } from '../../syntax/source.js';
import type { Routine, Variable } from '../../syntax/symbols.js';
import type { NamedRoutine } from '../routines.js';
import type { Type } from '../types/type.js';
import { bare, type Node, originOf, type Place, walk } from './nodes.js';

/** `local` takes each call at its declared result, and `program` looks into the callee. */
export type Reach = 'local' | 'program';

export interface Types {
  /** Of the expressions of those routines, whatever their arguments. */
  general(routines: Routine[], reach: Reach): ReadonlyMap<object, Type>;
  /** With the arguments that this program passes. It takes a walk of the whole program. */
  actual(node: Node): Type | undefined;
}

const LEAVES = new Set(['name', 'int', 'float', 'string', 'bool']);

export class Inspection {
  readonly source: Source;
  /** Every node of the body but names and literals. */
  readonly places: Place[] = [];
  readonly clauses: Clause[];
  /** What each `let` of a variable gives it; null where that is only a part of some value. */
  private readonly bindings = new Map<Variable, (Expr | null)[]>();
  private recorded: Partial<Record<Reach, ReadonlyMap<object, Type>>> = {};

  constructor(
    readonly routine: NamedRoutine,
    readonly types: Types | null,
    private readonly found: Diagnostic[],
  ) {
    this.source = routine.source;
    this.clauses = [
      ...('requires' in routine ? routine.requires : []),
      ...('ensures' in routine ? routine.ensures : []),
    ];
    const code = routine.kind === 'const' ? [routine.value] : routine.kind === 'type' ? [] : [routine.body];
    walk([...this.clauses, ...code], (place) => {
      if (!LEAVES.has(place.node.kind)) this.places.push(place);
      if (place.node.kind === 'let') this.bind(place.node.pattern, place.node.value);
    });
  }

  private bind(pattern: Pattern, value: Expr | null): void {
    if ('parts' in pattern) {
      const isAligned = pattern.kind === value?.kind && (pattern.kind !== 'array' || pattern.restAt < 0);
      const values = isAligned && (value.kind === 'tuple' || value.kind === 'array') ? value.elements : [];
      pattern.parts.forEach((part, at) => this.bind(part, values[at] ?? null));
    } else if (pattern.kind === 'name' && pattern.target?.kind === 'variable') {
      const variable = originOf(pattern.target);
      if (!this.bindings.get(variable)?.push(value)) this.bindings.set(variable, [value]);
    }
  }

  valuesOf(variable: Variable): readonly (Expr | null)[] {
    return this.bindings.get(originOf(variable)) ?? [];
  }

  /** What a name stands for, if it is a constant, or a variable with one `let` and no other value. */
  definitionOf(written: Node): Expr | null {
    const node = bare(written);
    if (node.kind !== 'name') return null;
    if (node.target?.kind === 'const') return node.target.value;
    if (node.target?.kind !== 'variable' || originOf(node.target).role !== 'let') return null;
    const values = this.valuesOf(node.target);
    return values.length === 1 ? values[0] : null;
  }

  /** Undefined where no path leads. */
  typeOf(node: Node, reach: Reach = 'program'): Type | undefined {
    this.recorded[reach] ??= this.types?.general(
      [this.routine, ...this.places.flatMap(({ node }) => (node.kind === 'closure' ? node : []))],
      reach,
    );
    return this.recorded[reach]?.get(node);
  }

  warn(code: WarningCode, span: Span, message: string, details?: Details): void {
    if (this.found.length < MAX_DIAGNOSTICS) this.found.push(diagnostic(code, this.source, span, message, details));
  }

  /** Source text for a message. */
  quote(span: Span): string {
    const text = this.source
      .textOf({ start: span.start, end: Math.min(span.end, span.start + 200) })
      .replace(/\s+/g, ' ');
    return text.length > 60 ? `${[...text].slice(0, 57).join('')}…` : text;
  }
}
