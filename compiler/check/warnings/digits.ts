// Text that is known to be digits, so that `to_int` reads it faithfully.
import { Kind } from '../../../vm/values/kinds.js';
import type { Pattern } from '../../syntax/ast.js';
import { kindsOf } from '../types/type.js';
import { constantOf } from './constants.js';
import type { Inspection } from './inspection.js';
import { bare, invocationOf, invocationsIn, knownName, type Node, originOf } from './nodes.js';

/** They give some of the characters of their first argument. */
const REARRANGING = new Set('chars reverse slice substr char_at take drop'.split(' '));
const MAX_STEPS = 16;

export function isDigit(node: Node | Pattern | null): boolean {
  return node?.kind === 'string' && /^\d$/.test(node.value);
}

/** Whether the routine picks digits out of a text with a regular expression. */
export function extractsDigits(inspection: Inspection): boolean {
  return inspection.places.some(({ node }) =>
    invocationsIn(node).some((call) => {
      if (knownName(call) !== 'captures' && knownName(call) !== 'find_all') return false;
      const pattern = constantOf(call.args[1], (name) => inspection.definitionOf(name));
      return typeof pattern === 'string' && /\\d|0-9/.test(pattern);
    }),
  );
}

/** What `written` is a part of, or stands for. */
function wholeOf(inspection: Inspection, written: Node): Node | null {
  const node = bare(written);
  if (node.kind === 'postfix' && node.steps.every(({ kind }) => kind === 'index')) return node.head;
  if (node.kind !== 'name') {
    const call = invocationOf(node);
    const isChain = node.kind === 'postfix' && node.steps.length > 1;
    if (!call || !REARRANGING.has(knownName(call) ?? '')) return null;
    return isChain ? { ...node, steps: node.steps.slice(0, -1) } : call.args[0];
  }
  const variable = node.target?.kind === 'variable' ? originOf(node.target) : null;
  if (variable?.role !== 'local' || inspection.valuesOf(variable).length > 0) return inspection.definitionOf(node);
  for (const { node: loop } of inspection.places)
    if (loop.kind === 'for' && loop.pattern.kind === 'name' && loop.pattern.target === variable) return loop.over;
  return null;
}

/** The `x` of `to_string(x)` or `f"{x}"`. */
function shownBy(node: Node): Node | undefined {
  if (node.kind === 'interpolation')
    return node.values.length === 1 && [...node.texts, ...node.specs].join('') === '' ? node.values[0] : undefined;
  const call = invocationOf(node);
  return knownName(call) === 'to_string' ? call?.args[0] : undefined;
}

/** Whether `text` is taken from the `to_string` of an i64, as in a sum of digits. */
export function isFromInteger(inspection: Inspection, text: Node): boolean {
  let node: Node | null = text;
  for (let step = 0; node && step < MAX_STEPS; step++, node = wholeOf(inspection, node)) {
    const shown = shownBy(node);
    if (shown) {
      const type = inspection.types?.actual(shown);
      return type !== undefined && (kindsOf(type) & ~Kind.i64) === 0;
    }
  }
  return false;
}
