// A policy answers "ALLOW", "ASK: why" or "BLOCK: why" (docs/guard.md). This finds the outputs that can be none of them.
// Nothing marks a file as a policy, so unless the guard says that it is one, only near misses beside a real decision
// count.
import { replace, suggestedFix } from '../../diagnostics/diagnostic.js';
import { nearest } from '../../diagnostics/nearest.js';
import type { CircuitDecl } from '../../syntax/ast.js';
import { Kind } from '../../../vm/values/kinds.js';
import { kindsOf } from '../types/type.js';
import type { Inspection } from './inspection.js';
import { bare, endsOf, invocationOf, type Node, originOf, resultsOf } from './nodes.js';
import { reachedFrom } from './reach.js';

const WORDS = ['ALLOW', 'ASK', 'BLOCK'];
const WITH_REASON = ['ASK:', 'BLOCK:'];

/** What a text is known to start with. */
interface Opening {
  text: string;
  isWhole: boolean;
}

function openingOf(written: Node): Opening | undefined {
  const node = bare(written);
  if (node.kind === 'string') return { text: node.value, isWhole: true };
  if (node.kind === 'interpolation') return { text: node.texts[0], isWhole: node.values.length === 0 };
  const first = node.kind === 'binary' && node.links[0].operator === '+' ? openingOf(node.first) : undefined;
  return first && { text: first.text, isWhole: false };
}

export function isDecision(node: Node): boolean {
  const opening = openingOf(node);
  return (
    opening !== undefined && (opening.text === 'ALLOW' || WITH_REASON.some((word) => opening.text.startsWith(word)))
  );
}

function mayBeDecision(node: Node, { text, isWhole }: Opening): boolean {
  return isDecision(node) || (!isWhole && ['ALLOW', ...WITH_REASON].some((word) => word.startsWith(text)));
}

/** The expressions that may become the output, through variables, constants and the results of the user's functions. */
function outputsOf(inspections: Inspection[], circuit: CircuitDecl): [Inspection, Node][] {
  const byRoutine = new Map<object | null | undefined, Inspection>(inspections.map((each) => [each.routine, each]));
  const pending: [Inspection, Node][] = [];
  const add = (inspection: Inspection, ends: Node[]): void =>
    ends.forEach((end) => pending.push([inspection, bare(end)]));
  const running = reachedFrom(circuit);
  for (const inspection of inspections.filter(({ routine }) => running?.has(routine))) {
    for (const { node } of inspection.places) if (node.kind === 'output') add(inspection, endsOf(node.value));
  }
  const followed = new Set<object>();
  const outputs: [Inspection, Node][] = [];
  for (const [inspection, node] of pending) {
    const named = node.kind === 'name' ? node.target : undefined;
    const target = named?.kind === 'variable' ? originOf(named) : (named ?? invocationOf(node)?.target);
    const owner = byRoutine.get(target);
    if (!target || (!owner && named?.kind !== 'variable')) outputs.push([inspection, node]);
    else if (followed.has(target)) continue;
    else if (owner?.routine.kind === 'function') add(owner, resultsOf(owner.routine.body));
    else if (owner?.routine.kind === 'const') add(owner, endsOf(owner.routine.value));
    // A variable with several values may hold a placeholder, or a text that is still being built.
    else add(inspection, endsOf(inspection.definitionOf(node)));
    if (target && (owner || named)) followed.add(target);
  }
  return outputs;
}

/** The word that the text's first one is a slip for. */
function wordMeantBy(text: string): string | undefined {
  const word = /^\s*([a-z]*)/i.exec(text)?.[1] ?? '';
  return WORDS.includes(word) ? word : /^(ALLOW|BLOCK)ED$/.test(word) ? word.slice(0, -2) : nearest(word, WORDS)[0];
}

export function warnOfDecisions(inspections: Inspection[], circuit: CircuitDecl, isPolicy: boolean): void {
  if (!isPolicy && !inspections.some(({ routine, source }) => /"(ALLOW|ASK:|BLOCK:)/.test(source.textOf(routine))))
    return;
  const outputs = outputsOf(inspections, circuit);
  const decisions = new Set(
    outputs.map(([, node]) => (isDecision(node) ? openingOf(node)?.text.split(':')[0] : undefined)),
  );
  const hasReasons = decisions.has('ASK') || decisions.has('BLOCK');
  for (const [inspection, node] of outputs) {
    const opening = openingOf(node);
    const type = isPolicy && !opening ? inspection.typeOf(node) : undefined;
    if (opening ? mayBeDecision(node, opening) : !type?.kinds || kindsOf(type) & Kind.string) continue;
    const meant = opening && wordMeantBy(opening.text);
    // Outside the guard, a bare "BLOCK" or an "ALLOW: why" may be another program's convention.
    const isSlip = meant !== undefined && (!opening?.text.startsWith(meant) || /^(ALLOW\s*|ASK)$/.test(opening.text));
    if (!isPolicy && !(isSlip && (hasReasons || decisions.has('ALLOW')))) continue;
    const reason = opening?.text.replace(/^\s*[a-z]*[\s:]*/i, '');
    const right = meant === 'ALLOW' ? '"ALLOW"' : `"${meant}: ${reason}"`;
    const isFixable = meant !== undefined && node.kind === 'string' && /^[ !#-[\]-~]*$/.test(reason ?? '');
    inspection.warn(
      'W_NO_DECISION',
      node,
      `\`${inspection.quote(node)}\` is no decision, so the guard blocks whenever it is the output`,
      {
        help: 'a policy outputs exactly "ALLOW", or "ASK: why", or "BLOCK: why"',
        fixes: isFixable ? [suggestedFix(`write \`${right}\``, replace(node, right))] : [],
      },
    );
  }
}
