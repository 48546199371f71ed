// The types of operators, built-ins and monomers. Whether one succeeds, and the kinds of its result, come from the
// signatures in the VM's table. This file adds only what the table cannot say: what is inside a result.
import type { Operation, Signature } from '../../../vm/operations/operation.js';
import { Kind, NUMBER } from '../../../vm/values/kinds.js';
import type { StructDecl } from '../../syntax/ast.js';
import { declaredType, isInferredField, type Verdict } from './declared.js';
import * as types from './type.js';
import { arrayOf, I64, join, joinAll, mapOf, NEVER, partOf, type Shape, STRING, type Type, UNKNOWN } from './type.js';

export interface Outcome {
  verdict: Verdict;
  /** The kinds that a success can have. */
  kinds: number;
}

/** Whether each combination of the operands' kinds, from operand `at` on, fits one of the signatures. */
function covers(signatures: readonly Signature[], masks: readonly number[], at: number): boolean {
  if (at === masks.length || signatures.length === 0) return signatures.length > 0;
  for (let rest = masks[at]; rest !== 0; rest &= rest - 1) {
    const fitting = signatures.filter(({ params }) => params[at] & rest & -rest);
    if (!covers(fitting, masks, at + 1)) return false;
  }
  return true;
}

const outcomes = new Map<Operation, Map<number, Outcome>>();

const ORDERINGS = new Set(['lt', 'le', 'gt', 'ge']);

/** Whether `<` has an answer for all values of those types, elements included. */
function areOrdered(a: Type, b: Type): boolean {
  const kinds = types.kindsOf(a) | types.kindsOf(b);
  if (a === NEVER || b === NEVER || (kinds & ~NUMBER) === 0 || kinds === Kind.string) return true;
  if ((kinds !== Kind.array && kinds !== Kind.tuple) || types.plainKinds(a) || types.plainKinds(b)) return false;
  const isKnown = ({ kind, tag, parts }: Shape): boolean => parts.length > 0 || (kind === Kind.tuple && tag === 0);
  const fit = (x: Shape, y: Shape): boolean =>
    isKnown(x) && isKnown(y) && x.parts.every((part, at) => areOrdered(part, y.parts[at] ?? NEVER));
  return a.shapes.every((x) => b.shapes.every((y) => fit(x, y)));
}

export function outcomeOf(operation: Operation, operands: readonly Type[]): Outcome {
  const outcome = outcomeByKinds(operation, operands);
  const mayFailWithin =
    outcome.verdict === 'always' && ORDERINGS.has(operation.name) && !areOrdered(operands[0], operands[1]);
  return mayFailWithin ? { ...outcome, verdict: 'sometimes' } : outcome;
}

function outcomeByKinds(operation: Operation, operands: readonly Type[]): Outcome {
  let known = outcomes.get(operation);
  if (known === undefined) outcomes.set(operation, (known = new Map()));
  let key = 0;
  for (let at = 0; at < operands.length; at++) key = key * 1024 + types.kindsOf(operands[at]);
  let outcome = known.get(key);
  if (outcome === undefined) known.set(key, (outcome = outcomeBySignatures(operation, operands)));
  return outcome;
}

function outcomeBySignatures(operation: Operation, operands: readonly Type[]): Outcome {
  const masks = operands.map(types.kindsOf);
  const possible = operation.signatures.filter(
    ({ params }) => params.length === masks.length && params.every((param, at) => param & masks[at]),
  );
  const verdict = possible.length === 0 ? 'never' : covers(possible, masks, 0) ? 'always' : 'sometimes';
  return { verdict, kinds: possible.reduce((kinds, { result }) => kinds | result, 0) };
}

export function fieldType({ tag, parts }: Shape, at: number): Type {
  const field = (tag as StructDecl).fields[at];
  return parts.length > 0 && isInferredField(field) ? parts[at] : declaredType(field.type);
}

const element = (type: Type): Type => partOf(type, Kind.array, 0);
const keysOf = (type: Type): Type => types.restrict(partOf(type, Kind.map, 0), Kind.string | Kind.i64);
const valuesOf = (type: Type): Type => partOf(type, Kind.map, 1);
const when = (type: Type, kinds: number, result: Type): Type => (types.kindsOf(type) & kinds ? result : NEVER);
const isFilled = (type: Type): boolean => types.findShape(type, Kind.array, 0)?.isFilled ?? false;

function overShapes(type: Type, kind: number, each: (shape: Shape) => Type): Type {
  if (types.plainKinds(type) & kind) return UNKNOWN;
  let union = NEVER;
  for (const shape of type.shapes) if (shape.kind === kind) union = join(union, each(shape));
  return union;
}

/** What `for` gives in each round. */
export function itemOf(type: Type): Type {
  return join(join(element(type), keysOf(type)), when(type, Kind.string, STRING));
}

/** `place` is the index if it is written as a literal. */
function indexed([x, key]: Type[], place: number | null): Type {
  const parts = overShapes(x, Kind.tuple, ({ tag, parts }) => {
    if (parts.length !== tag) return UNKNOWN;
    return place === null ? joinAll(parts) : (parts[place] ?? NEVER);
  });
  const byPosition = join(join(element(x), parts), when(x, Kind.string, STRING));
  return join(when(key, Kind.i64, byPosition), valuesOf(x));
}

function stored([x, key, value]: Type[]): Type {
  const array = when(key, Kind.i64, arrayOf(join(element(x), value), true));
  const keys = join(keysOf(x), types.restrict(key, Kind.string | Kind.i64));
  return join(when(x, Kind.array, array), when(x, Kind.map, mapOf(keys, join(valuesOf(x), value), true)));
}

function shortened([x]: Type[]): Type {
  const array = when(x, Kind.array, arrayOf(element(x)));
  return join(join(array, when(x, Kind.map, mapOf(keysOf(x), valuesOf(x)))), when(x, Kind.string, STRING));
}

function fieldValues(shape: Shape): Type {
  return joinAll((shape.tag as StructDecl).fields.map((_, at) => fieldType(shape, at)));
}

type Contents = (operands: Type[], place: number | null) => Type;

/** By BIR name. Each may give too much: it is cut down to the kinds that the signatures allow. */
const CONTENTS: Record<string, Contents | undefined> = {
  index: indexed,
  get: (operands, place) =>
    join(indexed(operands, place), operands[2] ?? when(operands[0], Kind.map, types.ofKinds(types.BLANK))),
  set: stored,
  push: ([array, value]) => arrayOf(join(element(array), value), true),
  pop: ([array]) => types.tupleOf([arrayOf(element(array)), element(array)]),
  slice: shortened,
  remove: shortened,
  keys: ([x]) => arrayOf(join(keysOf(x), when(x, Kind.struct, STRING))),
  values: ([x]) => arrayOf(join(valuesOf(x), overShapes(x, Kind.struct, fieldValues))),
  add: ([a, b]) =>
    join(
      types.ofKinds(Kind.i64 | Kind.f64 | Kind.string),
      arrayOf(join(element(a), element(b)), [a, b].some(isFilled)),
    ),
  assert: () => types.UNIT,
  assert_eq: () => types.UNIT,
  _args: () => arrayOf(STRING),
  'MC_03.DIV8': () => types.tupleOf([I64, I64]),
  'MC_16.ALLOC': () => arrayOf(I64),
  'MC_17.LOAD': ([array]) => element(array),
  'MC_18.STORE': stored,
  'MC_20.COPY': ([array]) => array,
  'MC_21.SWAP': ([array]) => array,
  'MC_22.ZERO': () => arrayOf(I64),
  'MC_24.IF': ([, a, b]) => join(a, b),
  'MC_31.YIELD': ([value]) => value,
  'MC_32.READ': () => arrayOf(I64),
  'MC_41.SPLIT': () => arrayOf(STRING),
};

const SCALARS = Kind.i64 | Kind.f64 | Kind.bool | Kind.string;

export function resultOf(operation: Operation, operands: Type[], { kinds }: Outcome, place: number | null): Type {
  const contents = kinds & ~SCALARS ? CONTENTS[operation.name] : undefined;
  return contents ? types.restrict(contents(operands, place), kinds) : types.ofKinds(kinds);
}
