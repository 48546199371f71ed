// `MC_47.MATCH` searches for a pattern as plain text if it cannot compile it, which turns a rule off without a word.
import { constantOf } from './constants.js';
import type { Inspection } from './inspection.js';
import { flawInPattern } from './regex-syntax.js';

export function warnOfPatterns(inspection: Inspection): void {
  for (const { node } of inspection.places) {
    if (node.kind !== 'monomer' || node.target?.operation !== 'MC_47.MATCH') continue;
    const pattern = constantOf(node.args[1], (name) => inspection.definitionOf(name));
    const flaw = typeof pattern === 'string' ? flawInPattern(pattern) : null;
    if (flaw === null) continue;
    inspection.warn(
      'W_INVALID_PATTERN',
      node.args[1],
      `this pattern has ${flaw}, so \`MC_47.MATCH\` does a substring search for it`,
      {
        help: '`is_match` from "stdlib/regex.pcd" throws on such a pattern; for a substring, use `contains`',
      },
    );
  }
}
