// Warnings about code that compiles but cannot mean what it says. They never change the BIR, so the self-hosted
// compiler has none. Each rule stays silent when in doubt: a warning on correct code teaches people to ignore them all.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Program } from '../../syntax/symbols.js';
import { ownRoutines } from '../routines.js';
import { warnOfComparisons } from './comparisons.js';
import { warnOfConditions } from './conditions.js';
import { warnOfDecisions } from './decisions.js';
import { warnOfDropped } from './dropped.js';
import { warnOfFaults } from './faults.js';
import { Inspection, type Types } from './inspection.js';
import { warnOfKindNames } from './kind-names.js';
import { warnOfLenientNumbers } from './lenient-numbers.js';
import { warnOfPatterns } from './patterns.js';
import { warnOfRepeats } from './repeats.js';
import { warnOfStatuses } from './statuses.js';

const RULES = [
  warnOfDropped,
  warnOfComparisons,
  warnOfConditions,
  warnOfKindNames,
  warnOfRepeats,
  warnOfPatterns,
  warnOfFaults,
];

/** `types` is null after an error, which leaves them incomplete. */
export function findWarnings(program: Program, types: Types | null, isPolicy: boolean): Diagnostic[] {
  const found: Diagnostic[] = [];
  const inspections = ownRoutines(program).map((routine) => new Inspection(routine, types, found));
  for (const inspection of inspections) for (const rule of RULES) rule(inspection);
  warnOfLenientNumbers(inspections, program);
  const { circuit } = program.entry.tree;
  if (circuit) {
    warnOfStatuses(inspections, circuit);
    warnOfDecisions(inspections, circuit, isPolicy);
  }
  return found;
}
