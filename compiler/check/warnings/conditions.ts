// Conditions that read well in English and ask something else: `s != "a" || s != "b"`, and `if find(s, "rm")`.
import { insert, suggestedFix } from '../../diagnostics/diagnostic.js';
import type { Expr, Logical } from '../../syntax/ast.js';
import type { Inspection } from './inspection.js';
import { bare, conditionsOf, invocationOf, knownName, type Node } from './nodes.js';
import { keyOf, mayDiffer } from './repeats.js';

const INDEX_SEARCHES = new Set(['find', 'rfind', 'find_index']);

export function warnOfConditions(inspection: Inspection): void {
  for (const { node } of inspection.places) {
    if (node.kind === 'logical') warnOfContradiction(inspection, node);
    if (node.kind === 'unary' && node.operator === '!') warnOfIndex(inspection, node.operand, true);
    for (const condition of conditionsOf(node))
      if (node.kind !== 'match' || condition !== node.subject) warnOfIndex(inspection, condition, false);
  }
}

/** The same for equal scalars and for one case without parts; undefined for anything else. */
function valueOf(inspection: Inspection, node: Node): unknown {
  return node.kind === 'variant' && node.args.length === 0 ? node.target?.variant : keyOf(inspection, node);
}

function warnOfContradiction(inspection: Inspection, logical: Logical): void {
  const [comparison, meant] = logical.operator === '||' ? ['!=', '&&'] : ['==', '||'];
  const compared = new Map<string, unknown>();
  for (const test of logical.operands.map(bare)) {
    // What stands between two tests could bind their variable again.
    if (mayDiffer(test)) compared.clear();
    else if (test.kind === 'binary' && test.links.length === 1 && test.links[0].operator === comparison) {
      const [subject, value] = [inspection.source.textOf(test.first), valueOf(inspection, test.links[0].operand)];
      if (value === undefined) continue;
      if ((compared.get(subject) ?? value) !== value) {
        const message = `this is always ${comparison === '!='}: \`${inspection.quote(test.first)}\` cannot equal two different values`;
        return inspection.warn('W_CONSTANT_COMPARISON', logical, message, { help: `join the tests with \`${meant}\`` });
      }
      compared.set(subject, value);
    }
  }
}

function warnOfIndex(inspection: Inspection, condition: Expr, isNegated: boolean): void {
  const name = knownName(invocationOf(condition)) ?? '';
  if (!INDEX_SEARCHES.has(name)) return;
  const edits = isNegated
    ? [insert(condition.start, '('), insert(condition.end, ' >= 0)')]
    : [insert(condition.end, ' >= 0')];
  inspection.warn(
    'W_INDEX_AS_CONDITION',
    condition,
    `\`${name}\` gives an index, so this is true when nothing is found, and false for a find at the start`,
    { fixes: [suggestedFix('test for `>= 0`', ...edits)] },
  );
}
