// Resolves the names in types, and makes sure that every type can be written out in full.
import { counted } from '../diagnostics/wording.js';
import type { NamedType, TypeDecl, TypeExpr } from '../syntax/ast.js';
import { MAX_DEPTH } from '../syntax/cursor.js';
import { type Namespace, PRIMITIVES } from './namespace.js';
import type { Definition } from '../syntax/symbols.js';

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
  if (innerTypes(type).length > 0) names.compoundTypes.push(type);
  resolveParts(names, type, uses);
}

function resolveParts(names: Namespace, type: TypeExpr, uses?: Set<Definition>): void {
  if (type.kind === 'named') resolveNamed(names, type, uses);
  for (const inner of innerTypes(type)) resolveParts(names, inner, uses);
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

/** Rejects the types that cannot be written out. Such an alias is cut off, so that later stages still end. */
export function boundTypes(names: Namespace): void {
  const help = 'use a struct or an enum, which may refer to itself and is never written out';
  const bases = new Set<TypeExpr>();
  for (const alias of names.module.tree.items.filter((item) => item.kind === 'type')) {
    const { name, base } = alias;
    bases.add(base);
    const problem = problemOf(base);
    if (!problem) continue;
    if (problem === 'size')
      names.report('E_MAX_DEPTH', name, `\`${name.text}\` is too large when written out`, { help });
    else names.report('E_CONST', name, `\`${name.text}\` leads to a type that contains itself`, { help });
    alias.base = { kind: 'tuple', parts: [], start: base.start, end: base.end };
  }
  for (const type of names.compoundTypes) {
    if (!bases.has(type) && problemOf(type))
      names.report('E_MAX_DEPTH', type, 'this type is too large when written out', { help });
  }
}

function problemOf(whole: TypeExpr): 'cycle' | 'size' | null {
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

  measure(whole, 0);
  return problem;
}
