// In a circuit that prints, `OUTPUT 42;` is an exit status (docs/language.md), so one debug line can swallow a result.
import { insert, replace, suggestedFix } from '../../diagnostics/diagnostic.js';
import type { CircuitDecl } from '../../syntax/ast.js';
import type { Span } from '../../syntax/source.js';
import type { Inspection } from './inspection.js';
import { effectsOf, reachedFrom } from './reach.js';

/** 0, 1 and 2 are the statuses that tools use. */
const LEAST_SUSPECT = 3;
const MAX_STATUS = 255;

export function warnOfStatuses(inspections: Inspection[], circuit: CircuitDecl): void {
  const suspects: { inspection: Inspection; node: Span; value: Span }[] = [];
  for (const inspection of inspections) {
    for (const { node } of inspection.places) {
      if (node.kind !== 'output' || node.value?.kind !== 'int') continue;
      const status = Number(node.value.value);
      if (status >= LEAST_SUSPECT && status <= MAX_STATUS) suspects.push({ inspection, node, value: node.value });
    }
  }
  const reached = suspects.length > 0 ? reachedFrom(circuit) : null;
  if (!reached || ![...reached].some((routine) => effectsOf(routine).includes('stdout'))) return;
  for (const { inspection, node, value } of suspects.filter((each) => reached.has(each.inspection.routine))) {
    const number = inspection.quote(value);
    inspection.warn(
      'W_EXIT_STATUS',
      node,
      `this circuit prints, so ${number} becomes its exit status, and is not printed`,
      {
        fixes: [
          suggestedFix(`for a value, write \`OUTPUT (${number});\``, insert(value.start, '('), insert(value.end, ')')),
          suggestedFix(
            `for a status, write \`MC_29.HALT(${number});\``,
            replace({ start: node.start, end: value.end }, `MC_29.HALT(${number})`),
          ),
        ],
      },
    );
  }
}
