// What annotations mean, and what their run-time check does to a value of some inferred type.
import { ANY, Kind } from '../../../vm/values/kinds.js';
import type { TypeTarget } from '../../syntax/symbols.js';
import type { FieldDecl, StructDecl, TypeExpr } from '../../syntax/ast.js';
import * as types from './type.js';
import { NEVER, type Type, UNKNOWN } from './type.js';

/** Whether something succeeds for all, some or none of the values that reach it. */
export type Verdict = 'always' | 'sometimes' | 'never';

/** Annotations and their aliases are followed this deep, which is past anything that a type keeps. */
const MAX_NESTING = 8;

interface Meaning {
  type: Type;
  /** False if `type` leaves out detail that the run-time check does test. */
  isExact: boolean;
}

const meanings = new WeakMap<TypeExpr | TypeTarget, Meaning>();

/** All mentions of a struct, enum or primitive share one type, and one object is the quickest to compare. */
function keyOf(written: TypeExpr): TypeExpr | TypeTarget {
  const target = written.kind === 'named' && written.args.length === 0 ? written.target : null;
  return target === null || target.kind === 'type' ? written : target;
}

function compound(kind: number, tag: number, written: TypeExpr[], nesting: number): Meaning {
  const inner = written.map((part) => meaningOf(part, nesting + 1));
  const parts = inner.map(({ type }) => type);
  const type = types.shaped(kind, tag, parts);
  const isWhole = type.size === parts.reduce((size, part) => size + part.size, 2);
  return { type, isExact: isWhole && inner.every(({ isExact }) => isExact) };
}

function interpret(written: TypeExpr, nesting: number): Meaning {
  while (written.kind === 'named' && written.target?.kind === 'type') written = written.target.base;
  if (written.kind === 'function') return { type: types.ofKinds(Kind.function), isExact: true };
  if (written.kind === 'tuple') return compound(Kind.tuple, written.parts.length, written.parts, nesting);
  const { target, args } = written;
  if (target?.kind === 'struct' || target?.kind === 'enum') {
    return { type: types.shaped(Kind[target.kind], target), isExact: true };
  }
  if (target?.kind !== 'primitive' || target.name === 'any') return { type: UNKNOWN, isExact: true };
  const kind = Kind[target.name];
  return args.length > 0 ? compound(kind, 0, args, nesting) : { type: types.ofKinds(kind), isExact: true };
}

function meaningOf(written: TypeExpr, nesting: number): Meaning {
  const key = nesting > MAX_NESTING ? written : keyOf(written);
  let meaning = meanings.get(key);
  if (meaning) return meaning;
  if (nesting > MAX_NESTING) return { type: UNKNOWN, isExact: false };
  meaning = interpret(written, nesting);
  if (meaning.isExact || nesting === 0) meanings.set(key, meaning);
  return meaning;
}

export function declaredType(written: TypeExpr | null): Type {
  return written ? meaningOf(written, 0).type : UNKNOWN;
}

/** Whether some value of `type` has the type `wanted`, which is that of an annotation. */
function overlaps(type: Type, wanted: Type): boolean {
  if ((types.kindsOf(type) & wanted.kinds) === 0) return false;
  if (wanted.shapes.length === 0) return true;
  const [{ kind, tag, parts }] = wanted.shapes;
  const shape = types.select(type, kind, tag);
  if (shape === undefined) return false;
  const mayBeEmpty = kind !== Kind.tuple && !shape.isFilled;
  return mayBeEmpty || parts.every((part, at) => overlaps(shape.parts[at] ?? UNKNOWN, part));
}

export function conformity(type: Type, written: TypeExpr): Verdict {
  const { type: declared, isExact } = meaningOf(written, 0);
  const wanted = declared === types.F64 ? types.ofKinds(Kind.f64 | Kind.i64) : declared;
  if (isExact && types.includes(wanted, type)) return 'always';
  return overlaps(type, wanted) ? 'sometimes' : 'never';
}

/** `array`, `map`, `function` and a struct's name say nothing of what is inside, so inference keeps what it knows. */
function leavesContentsOpen({ kinds, shapes }: Type): boolean {
  if (kinds === ANY) return false;
  return kinds === Kind.struct || (shapes.length === 0 && (kinds & (Kind.array | Kind.map | Kind.function)) !== 0);
}

/** The type of a value that has passed the check. An explicit `any` makes it unknown. */
export function conformed(type: Type, written: TypeExpr): Type {
  const declared = declaredType(written);
  if (!leavesContentsOpen(declared)) return declared;
  if (declared.shapes.length === 0) return types.restrict(type, declared.kinds);
  if (types.isOnly(type, Kind.struct, declared.shapes[0].tag)) return type;
  const shape = types.select(type, Kind.struct, declared.shapes[0].tag);
  return shape ? types.typeOf(Kind.struct, [shape]) : NEVER;
}

/** Whether the annotation is all that inference will know of a value that has passed it. */
export function saysAll(written: TypeExpr | null): boolean {
  if (written === null) return false;
  const declared = declaredType(written);
  if (declared.kinds !== Kind.struct) return !leavesContentsOpen(declared);
  return !(declared.shapes[0].tag as StructDecl).fields.some(isInferredField);
}

/** Whether the type of a struct value records more about this field than its declaration does. */
export function isInferredField({ type }: FieldDecl): boolean {
  if (type === null) return true;
  const declared = declaredType(type);
  return declared.kinds !== Kind.struct && leavesContentsOpen(declared);
}
