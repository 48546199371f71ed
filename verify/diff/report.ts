// The result of comparing two policies, as `brikc policy diff` prints it.
import { printable } from '../../compiler/diagnostics/render.js';
import type { DiagnosticJson } from '../../compiler/diagnostics/diagnostic.js';
import { paintStatus } from '../render.js';

export const DIFF_VERSION = 1;

/** An action that was run through both policies, and what each said. */
export interface Evidence {
  action: unknown;
  /** Exact, where `action` may have lost the digits of a large number. */
  action_text: string;
  /** The other inputs of the circuits, each as JSON text. */
  inputs?: Record<string, string>;
  old: string;
  new: string;
}

/** Of the claim that there is no such action. Limits are not modelled, so a proof `assumes` that none blocks one. */
export type Finding =
  { status: 'proved'; assumes: string } | ({ status: 'refuted' } & Evidence) | { status: 'unknown'; reason: string };

/** At the top, the claim that nothing is newly allowed. */
export type DiffReport = { version: typeof DIFF_VERSION; old_file: string; new_file: string } & (
  (Finding & { newly_blocked: Finding }) | { status: 'error'; diagnostics: DiagnosticJson[] }
);

function detailsOf(finding: Finding): string[] {
  if (finding.status === 'proved') return [`provided that ${finding.assumes}`];
  if (finding.status === 'unknown') return finding.reason.split('; ');
  const inputs = Object.entries(finding.inputs ?? {}).map(([name, value]) => `${name} = ${value}`);
  return [finding.action_text, ...inputs, `old: ${finding.old}`, `new: ${finding.new}`];
}

export function renderDiff(report: Finding & { newly_blocked: Finding }, color: boolean): string {
  const blocked = report.newly_blocked;
  const headings = {
    allowed: {
      proved: 'nothing is newly allowed',
      refuted: 'this action is newly allowed',
      unknown: 'whether anything is newly allowed',
    },
    blocked: {
      proved: 'Nothing is newly blocked',
      refuted: 'This action is no longer allowed:',
      unknown: 'Whether anything is newly blocked is unknown:',
    },
  };
  const indented = (finding: Finding): string[] => detailsOf(finding).map((line) => `  ${printable(line)}`);
  const first = `${paintStatus(report.status, color)}: ${headings.allowed[report.status]}`;
  return `${[first, ...indented(report), '', headings.blocked[blocked.status], ...indented(blocked)].join('\n')}\n`;
}
