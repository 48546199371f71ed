// What an editor asks of a file: hover, definitions, an outline, completion and colours. All of it works on a
// half-written file, counts in offsets of a `Source`, and knows no protocol. This file says what a name can stand for.
import type { Definition, Module, PrimitiveType, Variable } from '../../compiler/syntax/symbols.js';
import type { CircuitDecl, FieldDecl, StructDecl, VariantTarget } from '../../compiler/syntax/ast.js';
import type { Source, Span } from '../../compiler/syntax/source.js';

export type Named =
  | Definition
  | Variable
  | PrimitiveType
  | CircuitDecl
  | { kind: 'field'; owner: StructDecl; field: FieldDecl }
  | ({ kind: 'variant' } & VariantTarget)
  | { kind: 'monomer'; operation: string }
  | { kind: 'module'; module: Module };

/** What decides the colour and the icon of a name. */
export type Role = Named['kind'] | 'parameter';

export function roleOf(named: Named): Role {
  return named.kind === 'variable' && named.role === 'parameter' ? 'parameter' : named.kind;
}

export interface Place {
  source: Source;
  span: Span;
}

/** `source` is the file that names it. Null for what no PCD text declares. */
export function declarationOf(named: Named, source: Source): Place | null {
  switch (named.kind) {
    case 'variable':
      return { source, span: named.span };
    case 'field':
      return { source: named.owner.source, span: named.field.name };
    case 'variant':
      return { source: named.owner.source, span: named.variant.name };
    case 'module':
      return named.module.source.text === '' ? null : { source: named.module.source, span: { start: 0, end: 0 } };
    case 'builtin':
    case 'monomer':
    case 'primitive':
      return null;
    default:
      return { source: named.source, span: named.name };
  }
}

export function covers({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}
