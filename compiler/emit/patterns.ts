// Writes what takes values apart, for `let`, `for` and `match`.
import { counted } from '../diagnostics/wording.js';
import type { ArrayPattern, Literal, NamePattern, Pattern } from '../syntax/ast.js';
import type { Body } from './body.js';
import { emitTarget, literalOperand } from './expressions.js';
import { resolved } from './plan.js';
import { type Label, type Operand, quote } from './writer.js';

type Compound = Extract<Pattern, { parts: unknown }>;

/** For a pattern that binds. */
export function registerOf({ target }: NamePattern): Operand {
  return resolved(target?.kind === 'variable' ? target : null).register;
}

/** The instruction that gives part `index` of `value`, which has the pattern's form. */
function partOf(body: Body, pattern: Compound, value: Operand, index: number): string {
  if (pattern.kind !== 'array') return `part ${value} ${index}`;
  const { parts, restAt, start } = pattern;
  if (restAt < 0 || index < restAt) return `index ${value} ${index}`;
  const fromEnd = parts.length - index - Number(index === restAt);
  const place = body.assign(start, `sub ${body.assign(start, `len ${value}`)} ${fromEnd}`);
  return index === restAt ? `slice ${value} ${index} ${place}` : `index ${value} ${place}`;
}

/** Takes `value` apart. A part with a name goes straight to its variable, and `visit` gets the others. */
function emitParts(
  body: Body,
  pattern: Compound,
  value: Operand,
  visit: (part: Pattern, value: Operand) => void,
): void {
  pattern.parts.forEach((part, index) => {
    if (part.kind === 'wildcard') return;
    const variable = part.kind === 'name' && part.target?.kind === 'variable' ? part.target.register : null;
    const register = body.assign(part.start, partOf(body, pattern, value, index), variable);
    if (!variable) visit(part, register);
  });
}

function lengthTest({ parts, restAt }: ArrayPattern, length: Operand): string {
  return restAt < 0 ? `eq ${length} ${parts.length}` : `ge ${length} ${parts.length - 1}`;
}

/** As a BIR type, which says nothing of what is in an array. */
function shapeOf(pattern: Pattern): string {
  if (pattern.kind === 'array') return 'array';
  return pattern.kind === 'tuple' ? `(${pattern.parts.map(shapeOf).join(', ')})` : 'any';
}

function holdsArray(pattern: Pattern): boolean {
  return pattern.kind === 'array' || (pattern.kind === 'tuple' && pattern.parts.some(holdsArray));
}

function emitLengthCheck(body: Body, pattern: ArrayPattern, value: Operand): void {
  const { parts, restAt, start } = pattern;
  const length = body.assign(start, `len ${value}`);
  const wanted = restAt < 0 ? counted(parts.length, 'element') : `at least ${counted(parts.length - 1, 'element')}`;
  body.openUnless(start, body.assign(start, lengthTest(pattern, length)));
  body.write(start, `throw ${body.assign(start, `add ${quote(`this pattern needs ${wanted}, got `)} ${length}`)}`);
  body.close();
}

/** Gives a temporary that holds the value. */
function emitShapeCheck(body: Body, pattern: Compound, value: Operand): Operand {
  const checked = body.assign(pattern.start, `check ${value} "the value to take apart" ${shapeOf(pattern)}`);
  if (pattern.kind === 'array') emitLengthCheck(body, pattern, checked);
  pattern.parts.forEach((part, index) => {
    if (!('parts' in part) || (pattern.kind === 'tuple' && !holdsArray(part))) return;
    emitShapeCheck(body, part, body.assign(part.start, partOf(body, pattern, checked, index)));
  });
  return checked;
}

/** For `let` and `for`. Checks the whole shape first, so that a fault binds none of the names. */
export function emitUnpacking(body: Body, pattern: Pattern, value: Operand): void {
  const unpack = (part: Pattern, inner: Operand): void => {
    if ('parts' in part) emitParts(body, part, inner, unpack);
  };
  if ('parts' in pattern) unpack(pattern, emitShapeCheck(body, pattern, value));
}

/** For a literal or a constant. */
function emitValue(body: Body, pattern: Literal | NamePattern): Operand {
  if (pattern.kind !== 'name') return literalOperand(pattern);
  return emitTarget(body, pattern.start, resolved(pattern.target), null);
}

/** Binds the pattern's names, or leaves the construct `mismatch`. */
export function emitTest(body: Body, pattern: Pattern, value: Operand, mismatch: Label): void {
  const { start } = pattern;
  const require = (text: string): void => body.exitUnless(start, body.assign(start, text), mismatch);
  switch (pattern.kind) {
    case 'wildcard':
      return;
    case 'range':
      // A value that cannot be compared faults, as with `<`. Passing it by would let "25000" slip past `10000..`.
      if (pattern.from) require(`ge ${value} ${emitValue(body, pattern.from)}`);
      if (pattern.to) require(`${pattern.isInclusive ? 'le' : 'lt'} ${value} ${emitValue(body, pattern.to)}`);
      return;
    case 'or':
      return emitAlternatives(body, pattern.alternatives, value, mismatch);
    case 'tuple':
      require(`is_tuple ${value} ${pattern.parts.length}`);
      break;
    case 'array':
      require(`eq ${body.assign(start, `type_of ${value}`)} "array"`);
      require(lengthTest(pattern, body.assign(start, `len ${value}`)));
      break;
    case 'variant':
      require(`is_variant ${value} ${body.plan.variant(resolved(pattern.target))}`);
      break;
    default:
      if (pattern.kind === 'name' && pattern.target?.kind === 'variable')
        body.deliver(start, value, registerOf(pattern));
      else require(`eq ${value} ${emitValue(body, pattern)}`);
      return;
  }
  emitParts(body, pattern, value, (part, inner) => emitTest(body, part, inner, mismatch));
}

function emitAlternatives(body: Body, alternatives: readonly Pattern[], value: Operand, mismatch: Label): void {
  const matched = body.open(alternatives[0].start, 'block');
  for (const alternative of alternatives.slice(0, -1)) {
    emitTest(body, alternative, value, body.open(alternative.start, 'block'));
    body.jump('exit', matched);
    body.close();
  }
  emitTest(body, alternatives[alternatives.length - 1], value, mismatch);
  body.close();
}
