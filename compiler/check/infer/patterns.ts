// Taking values apart, in `let`, `for` and `match`.
import { ANY, Kind, NUMBER } from '../../../vm/values/kinds.js';
import { missingCase } from '../../resolve/exhaustive.js';
import type { Variable } from '../../syntax/symbols.js';
import type {
  ArrayPattern,
  ConstDecl,
  Match,
  Pattern,
  RangePattern,
  TuplePattern,
  VariantPattern,
  VariantTarget,
} from '../../syntax/ast.js';
import { endsOf } from '../../syntax/ranges.js';
import { declaredType } from '../types/declared.js';
import { briefType } from '../types/print.js';
import * as types from '../types/type.js';
import { NEVER, type Type, UNKNOWN } from '../types/type.js';
import { type Body, meet, type Path } from './body.js';
import { constantType } from './calls.js';
import { excused, verdictOf } from './checks.js';
import {
  equalTo,
  isLiteral,
  kindNamed,
  narrow,
  otherThan,
  split,
  variableIn,
  variableOfKindName,
} from './conditions.js';
import { infer } from './expressions.js';

type Compound = TuplePattern | ArrayPattern | VariantPattern;

function kindOf(pattern: Compound): number {
  return pattern.kind === 'variant' ? Kind.enum : Kind[pattern.kind];
}

function tagOf(pattern: Compound): types.Tag {
  if (pattern.kind === 'array') return 0;
  return pattern.kind === 'tuple' ? pattern.parts.length : (pattern.target as VariantTarget).owner;
}

/** The types of the parts; null if no value of `type` has the pattern's form. */
function partsOf(type: Type, pattern: Compound): readonly Type[] | null {
  const shape = types.select(type, kindOf(pattern), tagOf(pattern));
  if (shape === undefined) return null;
  if (pattern.kind === 'variant') return (pattern.target as VariantTarget).variant.fields.map(declaredType);
  if (pattern.kind === 'array') {
    const element = shape.parts[0] ?? UNKNOWN;
    return pattern.parts.map((_, at) => (at === pattern.restAt ? types.arrayOf(element) : element));
  }
  return shape.parts.length > 0 ? shape.parts : pattern.parts.map(() => UNKNOWN);
}

function isAlways(type: Type, pattern: Compound): boolean {
  return pattern.kind === 'array'
    ? (type.kinds & ~Kind.array) === 0
    : types.isOnly(type, kindOf(pattern), tagOf(pattern));
}

function takesAll(pattern: Pattern): boolean {
  if (pattern.kind === 'or') return pattern.alternatives.some(takesAll);
  return pattern.kind === 'wildcard' || (pattern.kind === 'name' && pattern.target?.kind === 'variable');
}

/** A constant may be of any kind that can be compared. */
function kindsInRange(pattern: RangePattern): number {
  const literal = endsOf(pattern).find(({ kind }) => kind !== 'name');
  return literal === undefined ? ANY : literal.kind === 'string' ? Kind.string : NUMBER;
}

/** Records each range in `pattern` that may meet a value which it cannot compare. */
function guardRanges(body: Body, type: Type, pattern: Pattern): void {
  if (pattern.kind === 'or') for (const each of pattern.alternatives) guardRanges(body, type, each);
  else if ('parts' in pattern)
    partsOf(type, pattern)?.forEach((part, at) => guardRanges(body, part, pattern.parts[at]));
  else if (pattern.kind === 'range') {
    const canCompare = endsOf(pattern).every((end) => {
      const isConstant = end.kind === 'name' && end.target?.kind === 'const';
      const bound = isConstant ? constantType(body, end.target as ConstDecl, end) : matching(UNKNOWN, end);
      return [NUMBER, Kind.string].some((kinds) => ((type.kinds | bound.kinds) & ~kinds) === 0);
    });
    if (canCompare || type === NEVER) return;
    body.judge('sometimes', pattern, () => ({ message: `this range cannot compare all values of ${briefType(type)}` }));
  }
}

/** The values of `type` that may match. */
function matching(type: Type, pattern: Pattern): Type {
  if (isLiteral(pattern)) return equalTo(type, pattern);
  if (pattern.kind === 'or') return types.joinAll(pattern.alternatives.map((each) => matching(type, each)));
  if (pattern.kind === 'wildcard' || pattern.kind === 'name') return type;
  if (pattern.kind === 'range') return types.restrict(type, kindsInRange(pattern));
  const parts = partsOf(type, pattern)?.map((part, at) => matching(part, pattern.parts[at]));
  if (parts === undefined || parts.includes(NEVER)) return NEVER;
  if (pattern.kind === 'array') return types.restrict(type, Kind.array);
  return pattern.kind === 'tuple' ? types.tupleOf(parts) : types.shaped(kindOf(pattern), tagOf(pattern));
}

/** The values of `type` that may not match. */
function remaining(type: Type, pattern: Pattern): Type {
  if (isLiteral(pattern)) return otherThan(type, pattern);
  if (pattern.kind === 'or') return pattern.alternatives.reduce(remaining, type);
  if (pattern.kind !== 'tuple') return takesAll(pattern) ? NEVER : type;
  return pattern.parts.every(takesAll) ? types.without(type, kindOf(pattern), tagOf(pattern)) : type;
}

/** Whether every value has the form that the pattern takes for granted: that tuple, that enum, a bool. */
function hasForm(type: Type, pattern: Pattern): boolean {
  if (pattern.kind === 'bool') return types.includes(types.BOOL, type);
  if (pattern.kind === 'or') return pattern.alternatives.every((each) => hasForm(type, each));
  if (!('parts' in pattern)) return true;
  if (!isAlways(type, pattern)) return false;
  return partsOf(type, pattern)?.every((part, at) => hasForm(part, pattern.parts[at])) ?? true;
}

function collectBindings(body: Body, type: Type, pattern: Pattern, bindings: Map<Variable, Type>): void {
  if (pattern.kind === 'name' && pattern.target?.kind === 'variable') {
    bindings.set(pattern.target, types.join(bindings.get(pattern.target) ?? NEVER, body.note(pattern, type)));
  } else if (pattern.kind === 'name' && pattern.target?.kind === 'const') constantType(body, pattern.target, pattern);
  else if (pattern.kind === 'or') for (const each of pattern.alternatives) collectBindings(body, type, each, bindings);
  else if (pattern.kind === 'range') for (const end of endsOf(pattern)) collectBindings(body, type, end, bindings);
  else if ('parts' in pattern) {
    const parts = partsOf(type, pattern);
    pattern.parts.forEach((part, at) => collectBindings(body, parts?.[at] ?? NEVER, part, bindings));
  } else pattern.kind satisfies 'name' | 'wildcard' | 'int' | 'float' | 'string' | 'bool';
}

/** Binds the names of a `let` or `for`, from the left. `since` is the count of uncertain values before the value. */
export function destructure(body: Body, type: Type, pattern: Pattern, since = Infinity): void {
  if (pattern.kind === 'name') {
    body.uncertainty.bound(pattern.target as Variable, since);
    body.bind(pattern.target as Variable, body.note(pattern, type));
  }
  if (pattern.kind === 'tuple' || pattern.kind === 'array') destructureParts(body, type, pattern, since);
}

function destructureParts(body: Body, type: Type, pattern: TuplePattern | ArrayPattern, since: number): void {
  const parts = partsOf(type, pattern);
  if (!isAlways(type, pattern)) {
    const needs = pattern.kind === 'array' ? 'an array' : `a tuple of ${pattern.parts.length}`;
    body.judge(excused(verdictOf(parts !== null, true), [type]), pattern, () => ({
      message: `this pattern needs ${needs}, got ${briefType(type)}`,
      help: type.kinds === Kind.array ? 'an array is taken apart with brackets: `let [a, b] = …;`' : null,
    }));
  }
  pattern.parts.forEach((part, at) => destructure(body, parts?.[at] ?? NEVER, part, since));
}

/** The kinds that an arm of `match type_of(x)` names; null if it is not made of strings alone. */
function kindsNamed(pattern: Pattern): number | null {
  const names = pattern.kind === 'or' ? pattern.alternatives : [pattern];
  if (!names.every((name) => name.kind === 'string')) return null;
  return names.reduce((kinds, { value }) => kinds | kindNamed(value), 0);
}

/** Called if the values of `rest` may pass every arm. */
function unmatched(body: Body, expr: Match, subject: Type, rest: Type, canPass: boolean): void {
  const canFail = !expr.arms.every(({ pattern }) => hasForm(rest, pattern));
  body.judge(excused(verdictOf(canPass, canFail), [subject]), expr.subject, () => ({
    message: `this match has no arm for ${canPass ? 'some values of ' : ''}${briefType(subject)}`,
  }));
}

export function match(body: Body, expr: Match): Type {
  const since = body.uncertainty.count;
  const subject = infer(body, expr.subject);
  body.uncertainty.branched(since);
  let [variable, named] = [variableIn(expr.subject), variableOfKindName(body, expr.subject)];
  let [rest, result, canPass] = [subject, NEVER, false];
  let ends: Path = null;
  for (const { pattern, guard, body: value } of expr.arms) {
    guardRanges(body, rest, pattern);
    const taken = matching(rest, pattern);
    body.uncertainty.hasPruned ||= taken === NEVER;
    if (taken === NEVER && subject !== NEVER) continue;
    canPass = true;
    let skipped = body.state;
    const kinds = named && kindsNamed(pattern);
    if (named && kinds !== null) {
      body.state = narrow(body, skipped, named, (type) => types.restrict(type, kinds));
      skipped = guard ? skipped : narrow(body, skipped, named, (type) => types.restrict(type, ~kinds));
    } else if (variable && !named) body.state = narrow(body, skipped, variable, () => taken);
    const bindings = new Map<Variable, Type>();
    collectBindings(body, taken, pattern, bindings);
    for (const [bound, type] of bindings) body.bind(bound, type);
    if (guard) {
      const { rebindings } = body;
      const [holds, broken] = split(body, guard);
      [body.state, skipped] = [holds, meet(skipped, broken)];
      if (rebindings !== body.rebindings) variable = named = null;
    } else rest = remaining(rest, pattern);
    result = types.join(result, infer(body, value));
    ends = meet(ends, body.state);
    body.state = skipped;
  }
  if (rest !== NEVER && body.state !== null) {
    if (missingCase(expr) !== null) [result, ends] = [types.join(result, types.UNIT), meet(ends, body.state)];
    else unmatched(body, expr, subject, rest, canPass);
  }
  if (canPass) body.state = ends;
  return result;
}
