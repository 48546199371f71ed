// Resolves the names in types, and makes sure that every type can be written out in full.
import { counted } from '../diagnostics/wording.js';
import type { NamedType, TypeDecl, TypeExpr } from '../syntax/ast.js';
import { MAX_DEPTH } from '../syntax/cursor.js';
import { type Namespace, PRIMITIVES } from './namespace.js';
import type { Definition } from './symbols.js';

/** BIR spells types out, and a few aliases that each use the last twice would make one of any size. */
export const MAX_TYPE_PARTS = 4096;

const TYPE_ARGUMENTS = new Map([
  ['array', 1],
  ['map', 2],
]);

/** The types that stand directly inside `type`. */
export function innerTypes(type: TypeExpr): TypeExpr[] {
  if (type.kind === 'named') return type.args;
  if (type.kind === 'tuple') return type.parts;
  return type.returns ? [...type.params, type.returns] : type.params;
}

/** Adds the declarations that `type` names to `uses`. */
export function resolveType(names: Namespace, type: TypeExpr | null, uses?: Set<Definition>): void {
  if (!type) return;
  if (type.kind === 'named') resolveNamed(names, type, uses);
  for (const inner of innerTypes(type)) resolveType(names, inner, uses);
}

function resolveNamed(names: Namespace, type: NamedType, uses?: Set<Definition>): void {
  const { module, name } = type.path;
  const primitive = module ? undefined : PRIMITIVES.get(name.text);
  const target = (type.target = primitive ?? names.find(type.path, 'type', () => PRIMITIVES.keys()));
  if (target && target.kind !== 'primitive') uses?.add(target);
  const takes = (primitive && TYPE_ARGUMENTS.get(primitive.name)) ?? 0;
  if (target && type.args.length > 0 && type.args.length !== takes) {
    names.report('E_ARITY', type, `\`${name.text}\` takes ${counted(takes, 'type argument')}, not ${type.args.length}`);
  }
}

interface Extent {
  depth: number;
  parts: number;
}

/** Of each alias whose expansion is known. */
const extents = new WeakMap<TypeDecl, Extent>();

/** Rejects an alias that contains itself or expands too far, and cuts it off so that later stages still end. */
export function boundAlias(names: Namespace, alias: TypeDecl): void {
  const open = new Set<TypeDecl>();
  let problem = null as 'cycle' | 'size' | null;

  function measureAlias(decl: TypeDecl, depth: number): Extent {
    if (open.has(decl)) problem ??= 'cycle';
    open.add(decl);
    const extent = extents.get(decl) ?? measure(decl.base, depth);
    open.delete(decl);
    if (!problem) extents.set(decl, extent);
    return extent;
  }

  function measure(type: TypeExpr, depth: number): Extent {
    if (depth > MAX_DEPTH) problem ??= 'size';
    if (problem) return { depth: 0, parts: 1 };
    const target = type.kind === 'named' ? type.target : null;
    const inner =
      target?.kind === 'type'
        ? [measureAlias(target, depth + 1)]
        : innerTypes(type).map((part) => measure(part, depth + 1));
    const extent = inner.reduce(
      (sum, part) => ({ depth: Math.max(sum.depth, part.depth + 1), parts: sum.parts + part.parts }),
      { depth: 0, parts: 1 },
    );
    if (depth + extent.depth > MAX_DEPTH || extent.parts > MAX_TYPE_PARTS) problem ??= 'size';
    return extent;
  }

  measureAlias(alias, 0);
  if (!problem) return;
  const { name, base } = alias;
  const help = 'use a struct or an enum, which may refer to itself and is never written out';
  if (problem === 'cycle')
    names.report('E_CONST', name, `\`${name.text}\` leads to a type that contains itself`, { help });
  else names.report('E_MAX_DEPTH', name, `\`${name.text}\` is too large when written out`, { help });
  alias.base = { kind: 'tuple', parts: [], start: base.start, end: base.end };
}
