// Finds `type_of(x) == "int"`: a test for a name that `type_of` never gives.
import { Kind } from '../../../vm/values/kinds.js';
import { replace, suggestedFix } from '../../diagnostics/diagnostic.js';
import { nearest } from '../../diagnostics/nearest.js';
import { typeMeantBy } from '../../resolve/foreign-names.js';
import type { Pattern } from '../../syntax/ast.js';
import { alternativesOf, isEquality } from './comparisons.js';
import type { Inspection } from './inspection.js';
import { bare, invocationOf, invocationsIn, knownName, type Node } from './nodes.js';

const KINDS = Object.keys(Kind);

export function warnOfKindNames(inspection: Inspection): void {
  const resolved = (node: Node): Node => bare(inspection.definitionOf(node) ?? node);
  const isKindName = (node: Node): boolean => knownName(invocationOf(resolved(node))) === 'type_of';
  const compare = (a: Node, b: Node): void => {
    if (isKindName(a)) requireKind(inspection, resolved(b), b);
    else if (isKindName(b)) requireKind(inspection, resolved(a), a);
  };
  for (const { node } of inspection.places) {
    if (node.kind === 'binary' && isEquality(node)) compare(node.first, node.links[0].operand);
    if (node.kind === 'match' && isKindName(node.subject)) {
      for (const each of node.arms.flatMap(({ pattern }) => alternativesOf(pattern)))
        requireKind(inspection, each, each);
    }
    for (const call of invocationsIn(node)) {
      const name = knownName(call);
      if (name !== 'assert_eq' && name !== 'contains') continue;
      const [first, second] = call.args;
      if (name === 'assert_eq') compare(first, second);
      if (name !== 'contains' || !isKindName(second)) continue;
      const list = resolved(first);
      if (list.kind === 'array')
        for (const each of list.elements) requireKind(inspection, each, list === first ? each : first);
    }
  }
}

/** `place` is the literal, or a name for it. */
function requireKind(inspection: Inspection, literal: Node | Pattern, place: Node | Pattern): void {
  if (literal.kind !== 'string' || KINDS.includes(literal.value)) return;
  const foreign = literal.value === 'number' ? undefined : typeMeantBy(literal.value);
  const meant = place !== literal ? [] : foreign ? [foreign] : nearest(literal.value, KINDS);
  inspection.warn('W_TYPE_NAME', place, `\`type_of\` never gives ${JSON.stringify(literal.value.slice(0, 60))}`, {
    help: `it gives one of ${KINDS.join(', ')}; JSON's null is \`()\`, a tuple`,
    fixes: meant.map((kind) => suggestedFix(`write \`"${kind}"\``, replace(place, `"${kind}"`))),
  });
}
