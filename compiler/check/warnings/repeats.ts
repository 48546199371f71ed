// Rules that an earlier or a later one cancels: an arm, a branch or a map key that repeats.
import { magnitude } from '../../../vm/values/equal.js';
import type { ArrayPattern, If, MapExpr, Match, Pattern } from '../../syntax/ast.js';
import type { Span } from '../../syntax/source.js';
import { alternativesOf } from './comparisons.js';
import { constantOf, isNumeric } from './constants.js';
import type { Inspection } from './inspection.js';
import { encloses } from './intervals.js';
import { invocationsIn, type Node, walk } from './nodes.js';

/** Patterns with parts are compared pair by pair, so only with this many earlier ones. */
const MAX_COMPARED = 100;
const MAX_PARTS = 64;

export function warnOfRepeats(inspection: Inspection): void {
  for (const { node } of inspection.places) {
    if (node.kind === 'match') warnOfArms(inspection, node);
    else if (node.kind === 'map') warnOfKeys(inspection, node);
    else if (node.kind === 'if' && node.branches.length > 1) warnOfBranches(inspection, node);
  }
}

function report(inspection: Inspection, span: Span, first: Span, message: string): void {
  inspection.warn('W_REPEATED', span, message, {
    related: [{ source: inspection.source, span: first, message: 'the earlier one' }],
    help: 'remove or correct one of the two',
  });
}

/** The same for equal scalars; undefined for anything else. */
export function keyOf(inspection: Inspection, node: Node): string | undefined {
  const value = constantOf(node, (name) => inspection.definitionOf(name));
  if (typeof value === 'string') return `"${value}`;
  const number = isNumeric(value) ? magnitude(value) : NaN;
  return Number.isNaN(number) ? undefined : String(Number.isInteger(number) ? BigInt(number) : number);
}

function warnOfKeys(inspection: Inspection, { entries }: MapExpr): void {
  const seen = new Map<string | object | undefined, Span>();
  for (const { key } of entries) {
    const identity = keyOf(inspection, key) ?? (key.kind === 'name' ? key.target : null) ?? key;
    const first = seen.get(identity);
    if (first)
      report(inspection, key, first, `the key ${inspection.quote(key)} is given twice, and only this value is kept`);
    else seen.set(identity, key);
  }
}

/** Whether evaluating `expr` again could give another value. */
export function mayDiffer(expr: Node): boolean {
  let found = false;
  walk(expr, ({ node }) => {
    found ||=
      ['monomer', 'apply', 'let'].includes(node.kind) ||
      invocationsIn(node).some(({ target }) => target?.kind !== 'builtin');
  });
  return found;
}

function warnOfBranches(inspection: Inspection, { branches }: If): void {
  const seen = new Map<string, Span>();
  for (const { condition } of branches) {
    const text = inspection.source.textOf(condition);
    const first = seen.get(text);
    if (mayDiffer(condition)) continue;
    if (first)
      report(inspection, condition, first, 'this branch is never taken: an earlier one has the same condition');
    else seen.set(text, condition);
  }
}

function takesAnything(pattern: Pattern): boolean {
  return pattern.kind === 'wildcard' || (pattern.kind === 'name' && pattern.target?.kind === 'variable');
}

/** The same for patterns that take one and the same value. */
function identityOf(inspection: Inspection, pattern: Pattern): unknown {
  if (pattern.kind === 'variant') return pattern.parts.every(takesAnything) ? pattern.target?.variant : undefined;
  if (pattern.kind === 'name' && pattern.target?.kind === 'const')
    return keyOf(inspection, pattern.target.value) ?? pattern.target;
  const isLiteral =
    pattern.kind === 'int' || pattern.kind === 'float' || pattern.kind === 'string' || pattern.kind === 'bool';
  return isLiteral ? keyOf(inspection, pattern) : undefined;
}

/** The patterns of the elements of an array of that length; null for those that `..` takes. */
function elementsOf({ parts, restAt }: ArrayPattern, length: number): (Pattern | null)[] {
  if (restAt < 0) return parts;
  return [...parts.slice(0, restAt), ...Array<null>(length - parts.length + 1).fill(null), ...parts.slice(restAt + 1)];
}

function coversArray(inspection: Inspection, a: ArrayPattern, b: ArrayPattern, budget: { parts: number }): boolean {
  const [least, given] = [a, b].map(({ parts, restAt }) => parts.length - (restAt < 0 ? 0 : 1));
  if (least > given || given > MAX_PARTS || (a.restAt < 0 && (b.restAt >= 0 || least !== given))) return false;
  // At this length the ends of `a` reach as far into the `..` of `b` as they ever do.
  const length = b.restAt < 0 ? given : given + least;
  const theirs = elementsOf(b, length);
  return elementsOf(a, length).every((part, at) => {
    const other = theirs[at];
    return part === null || takesAnything(part) || (other !== null && covers(inspection, part, other, budget));
  });
}

/** Whether `a` takes all that `b` does. Large patterns are given the benefit of the doubt. */
function covers(inspection: Inspection, a: Pattern, b: Pattern, budget: { parts: number }): boolean {
  if (budget.parts-- <= 0) return false;
  if (takesAnything(a)) return true;
  if (b.kind === 'or') return b.alternatives.every((each) => covers(inspection, a, each, budget));
  if (a.kind === 'or') return a.alternatives.slice(0, MAX_PARTS).some((each) => covers(inspection, each, b, budget));
  if (a.kind === 'range') return encloses(inspection, a, b);
  if (a.kind === 'array' && b.kind === 'array') return coversArray(inspection, a, b, budget);
  const isSameShape =
    (a.kind === 'tuple' && b.kind === 'tuple' && a.parts.length === b.parts.length) ||
    (a.kind === 'variant' && b.kind === 'variant' && a.target?.variant === b.target?.variant);
  if (isSameShape) return a.parts.every((part, at) => covers(inspection, part, b.parts[at], budget));
  const identity = identityOf(inspection, a);
  return identity !== undefined && identity === identityOf(inspection, b);
}

function warnOfArms(inspection: Inspection, { arms }: Match): void {
  const simple = new Map<unknown, Pattern>();
  const compound: Pattern[] = [];
  for (const { pattern: whole, guard } of arms) {
    // What follows an arm that takes anything is W_UNREACHABLE.
    if (!guard && takesAnything(whole)) return;
    for (const pattern of alternativesOf(whole)) {
      const identity = identityOf(inspection, pattern);
      const first =
        simple.get(identity ?? (pattern.kind === 'variant' ? pattern.target?.variant : undefined)) ??
        compound.find((each) => covers(inspection, each, pattern, { parts: MAX_PARTS }));
      if (first)
        report(
          inspection,
          pattern,
          first,
          `\`${inspection.quote(pattern)}\` is never reached: an earlier pattern takes it`,
        );
      else if (!guard && identity !== undefined) simple.set(identity, pattern);
      else if (!guard && compound.length < MAX_COMPARED) compound.push(pattern);
    }
  }
}
