// The VM's run-time checks, applied to types instead of values. Each records a verdict (the check passes always,
// sometimes or never) and gives the type that the result has if it passes.
//
// An operand of type `never` has no values: the mistake behind it is already reported, so nothing more is said.
// Verdicts are recorded in separate small functions, because V8 allocates on every call of a function that contains a
// closure, even when the closure is not needed.
import type { Operation } from '../../../vm/operations/operation.js';
import { operationNamed } from '../../../vm/operations/table.js';
import { Kind, NUMBER } from '../../../vm/values/kinds.js';
import { type Details, replace, safeFix } from '../../diagnostics/diagnostic.js';
import { renamings } from '../../diagnostics/nearest.js';
import { listed } from '../../diagnostics/wording.js';
import { libraryDefining } from '../../modules/library.js';
import type { FieldStep, Name, StructDecl, TypeExpr } from '../../syntax/ast.js';
import type { Source, Span } from '../../syntax/source.js';
import { conformed, conformity, declaredType, type Verdict } from '../types/declared.js';
import { fieldType, outcomeOf, resultOf } from '../types/operations.js';
import { briefType, printType } from '../types/print.js';
import {
  BLANK,
  BOOL,
  join,
  kindsOf,
  NEVER,
  partOf,
  plainKinds,
  restrict,
  STRING,
  type Type,
  UNKNOWN,
} from '../types/type.js';
import type { Body } from './body.js';
import type { Problem } from './instance.js';

const TRUTH = operationNamed('truth');

export function verdictOf(canPass: boolean, canFail: boolean): Verdict {
  return canPass ? (canFail ? 'sometimes' : 'always') : 'never';
}

/** `get` of a map that is still empty is usually behind a test for the key, so it is no reason to reject a program. */
export function excused(verdict: Verdict, operands: readonly Type[]): Verdict {
  return verdict === 'never' && operands.some(({ kinds }) => kinds === BLANK) ? 'sometimes' : verdict;
}

export function printTypes(types: readonly Type[]): string {
  return `(${types.map((type) => briefType(type)).join(', ')})`;
}

function wayOut(operation: Operation, operands: Type[]): string | null {
  if (operation === TRUTH || operation.name === 'not')
    return 'compare it with something, as in `len(x) > 0` or `x != ""`';
  if (!operation.signatures.some(({ params }) => params.every((param) => param & NUMBER))) return null;
  if (operands.includes(STRING)) return '`to_int(s)` and `to_float(s)` read a number from a string';
  const isPair = operands.some(({ kinds, shapes }) => kinds === Kind.tuple && shapes[0]?.tag === 2);
  return isPair ? 'take the tuple apart first: `let (a, b) = …;`' : null;
}

function operationProblem(operation: Operation, operands: Type[]): Problem {
  const name = operation === TRUTH ? operation.label : `\`${operation.label}\``;
  const got = operands.length === 1 ? briefType(operands[0]) : printTypes(operands);
  return { message: `${name} needs ${operation.needs}, got ${got}`, help: wayOut(operation, operands) };
}

/** `place` is the second operand if that is an integer literal. */
export function operate(body: Body, operation: Operation, operands: Type[], span: Span, place: number | null): Type {
  if (operands.includes(NEVER)) return NEVER;
  const outcome = outcomeOf(operation, operands);
  if (outcome.verdict !== 'always') judgeOperation(body, outcome.verdict, operation, operands, span);
  return resultOf(operation, operands, outcome, place);
}

function judgeOperation(body: Body, verdict: Verdict, operation: Operation, operands: Type[], span: Span): void {
  body.judge(excused(verdict, operands), span, () => operationProblem(operation, operands));
}

export function testTruth(body: Body, type: Type, span: Span): void {
  if (type !== BOOL) operate(body, TRUTH, [type], span, null);
}

/** `needs` is a sentence up to ", got …". */
export function requireKinds(body: Body, type: Type, kinds: number, span: Span, needs: string): Type {
  if ((kindsOf(type) & ~kinds) === 0) return type;
  const verdict = excused(verdictOf((kindsOf(type) & kinds) !== 0, true), [type]);
  body.judge(verdict, span, () => ({ message: `${needs}, got ${briefType(type)}` }));
  return restrict(type, kinds);
}

/** Names an annotated thing, which is `owner` or its part `at`. */
type Naming<Owner> = (owner: Owner, at: number, source: Source) => string;

export function conform<Owner>(
  body: Body,
  type: Type,
  written: TypeExpr | null,
  span: Span,
  what: Naming<Owner>,
  owner: Owner,
  at = 0,
): Type {
  if (written === null || type === NEVER) return type;
  const verdict = conformity(type, written);
  if (verdict !== 'always')
    judgeAnnotation(body, verdict, type, written, span, what.bind(null, owner, at, body.source));
  return verdict === 'never' ? NEVER : conformed(type, written);
}

function judgeAnnotation(
  body: Body,
  verdict: Verdict,
  type: Type,
  written: TypeExpr,
  span: Span,
  what: () => string,
): void {
  body.judge(excused(verdict, [type]), span, () => ({
    message: `${what()} must be ${printType(declaredType(written))}, got ${briefType(type)}`,
  }));
}

/** Other languages have `xs.length`, or let a call go without its parentheses. */
function callMeantBy(name: Name, type: Type): Details {
  const hasLength = (kindsOf(type) & ~(Kind.string | Kind.array | Kind.tuple)) === 0;
  if (hasLength && ['len', 'length', 'size'].includes(name.text))
    return { fixes: [safeFix('write `.len()`', replace(name, 'len()'))] };
  return { help: libraryDefining(name.text) ? `a function is called with parentheses: \`.${name.text}(…)\`` : null };
}

function fieldProblem(type: Type, { name }: FieldStep): Problem {
  if (type.kinds !== Kind.struct || type.shapes.length !== 1) {
    return {
      message: `\`.${name.text}\` needs a map, or a struct with that field, got ${briefType(type)}`,
      ...callMeantBy(name, type),
    };
  }
  const struct = type.shapes[0].tag as StructDecl;
  const fields = struct.fields.map((field) => field.name.text);
  return {
    code: 'E_FIELD',
    message: `\`${struct.name.text}\` has no field \`${name.text}\``,
    related: [{ source: struct.source, span: struct.name, message: `it has ${listed(fields) || 'no fields'}` }],
    fixes: renamings(name, fields),
  };
}

export function readField(body: Body, type: Type, step: FieldStep): Type {
  if (type === NEVER) return NEVER;
  const isAnyStruct = (plainKinds(type) & Kind.struct) !== 0;
  let canPass = isAnyStruct || (type.kinds & Kind.map) !== 0;
  let canFail = isAnyStruct || (type.kinds & ~(Kind.struct | Kind.map)) !== 0;
  let result = isAnyStruct ? UNKNOWN : partOf(type, Kind.map, 1);
  for (const shape of type.shapes) {
    if (shape.kind !== Kind.struct) continue;
    const at = placeOfField(shape.tag as StructDecl, step.name.text);
    canFail ||= at < 0;
    canPass ||= at >= 0;
    if (at >= 0) result = join(result, fieldType(shape, at));
  }
  if (canFail) judgeField(body, verdictOf(canPass, true), type, step);
  return result;
}

function placeOfField({ fields }: StructDecl, name: string): number {
  let at = fields.length - 1;
  while (at >= 0 && fields[at].name.text !== name) at--;
  return at;
}

function judgeField(body: Body, verdict: Verdict, type: Type, step: FieldStep): void {
  body.judge(excused(verdict, [type]), step.name, () => fieldProblem(type, step));
}
