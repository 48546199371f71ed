// The type of an expression for an editor: the inferred one or, while errors keep the checker from running, what
// annotations and literals show.
import { Kind } from '../../vm/values/kinds.js';
import type { Inference, Typed } from '../../compiler/check/inference.js';
import { declaredType } from '../../compiler/check/types/declared.js';
import { printType } from '../../compiler/check/types/print.js';
import { BOOL, F64, I64, NEVER, ofKinds, shaped, STRING, type Type, UNKNOWN } from '../../compiler/check/types/type.js';
import type { Analysis } from '../../compiler/options.js';
import type { Variable } from '../../compiler/syntax/symbols.js';
import type { Expr, FunctionDecl, StructDecl } from '../../compiler/syntax/ast.js';
import type { Named } from './symbols.js';

export class Types {
  /** Of variables, as the last binding in text order left them, and of fields. */
  readonly evident = new Map<Typed, Type>();

  constructor(private readonly inference: Inference | undefined) {}

  of(subject: Typed): Type {
    const inferred = this.inference?.typeOf(subject);
    return inferred && inferred !== NEVER ? inferred : this.written(subject);
  }

  /** For any arguments. */
  resultOf(fn: FunctionDecl): Type {
    return this.inference?.resultOf(shaped(Kind.function, fn).shapes[0]) ?? declaredType(fn.returns);
  }

  show(type: Type): string {
    return this.inference?.show(type) ?? printType(type);
  }

  private written(subject: Typed): Type {
    switch (subject.kind) {
      case 'int':
        return I64;
      case 'float':
        return F64;
      case 'bool':
        return BOOL;
      case 'string':
      case 'interpolation':
        return STRING;
      case 'array':
      case 'map':
        return ofKinds(Kind[subject.kind]);
      case 'struct':
        return subject.target ? shaped(Kind.struct, subject.target) : UNKNOWN;
      case 'variant':
        return subject.target ? shaped(Kind.enum, subject.target.owner) : UNKNOWN;
      case 'group':
        return this.written(subject.inner);
      case 'postfix':
        return this.written(subject.steps.at(-1) ?? subject.head);
      case 'call':
      case 'method':
        return subject.callee.target?.kind === 'function' ? declaredType(subject.callee.target.returns) : UNKNOWN;
      case 'const':
        return declaredType(subject.type);
      case 'name':
        return subject.target && subject.target.kind !== 'builtin' ? this.written(subject.target) : UNKNOWN;
      default:
        return this.evident.get(subject.kind === 'variable' ? outermost(subject) : subject) ?? UNKNOWN;
    }
  }
}

/** With types that also hold for the calls in tests, in constants and in functions that no run reaches. */
export function withEveryCaller({ checked, ...rest }: Analysis): Analysis {
  return { ...rest, checked: checked && { ...checked, inference: checked.inference.withEveryCaller() } };
}

/** A closure has variables of its own for what it captures; to a reader they are the outer ones. */
export function outermost(variable: Variable): Variable {
  while (variable.captured) variable = variable.captured;
  return variable;
}

/** Whether a reader sees the type in the expression itself, as in `Point { x: 1 }`. */
export function namesItsType({ kind }: Expr): boolean {
  return kind === 'struct' || kind === 'variant' || kind === 'cast';
}

export function fieldsOfStruct(owner: StructDecl): Extract<Named, { kind: 'field' }>[] {
  return owner.fields.map((field) => ({ kind: 'field', owner, field }));
}

/** The fields of each struct that a value of this type may be. */
export function fieldsOf({ shapes }: Type): Extract<Named, { kind: 'field' }>[] {
  return shapes.filter(({ kind }) => kind === Kind.struct).flatMap(({ tag }) => fieldsOfStruct(tag as StructDecl));
}
