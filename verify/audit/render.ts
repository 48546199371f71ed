// Draws an audit for a terminal.
import { printable } from '../../compiler/diagnostics/render.js';
import type { Audit, AuditedItem } from './audit.js';

const HEADINGS = ['function', 'author', 'reviewer', 'confidence', 'effective', 'effects', 'proof'];

function rowOf(item: AuditedItem, file: string): string[] {
  return [
    `${item.kind === 'circuit' ? 'PC ' : ''}${item.name}${item.file === file ? '' : ` (${item.file})`}`,
    item.authored_by ?? '-',
    item.reviewed_by ?? '-',
    String(item.confidence ?? '-'),
    `${item.effective_confidence}${item.limited_by === null ? '' : ` (${item.limited_by})`}`,
    item.effects.join(',') || '-',
    item.proof,
  ].map(printable);
}

/** `width` is how many terminal cells a text takes. */
export function renderAudit({ file, functions, policy, violations }: Audit, width: (text: string) => number): string {
  const rows = [HEADINGS, ...functions.map((item) => rowOf(item, file))];
  const widths = HEADINGS.map((_, column) => rows.reduce((widest, row) => Math.max(widest, width(row[column])), 0));
  const lines = rows.map((row) =>
    row
      .map((cell, column) => cell + ' '.repeat(widths[column] - width(cell)))
      .join('  ')
      .trimEnd(),
  );
  const assumptions = functions.flatMap(({ name, assumes }) =>
    assumes === undefined ? [] : printable(`${name} assumes that ${assumes}`),
  );
  if (assumptions.length > 0) lines.push('', ...assumptions);
  if (Object.keys(policy).length > 0) {
    lines.push('', ...violations.map(({ rule, message }) => `${rule}: ${printable(message)}`));
    lines.push(`${printable(file)}: the policy is ${violations.length === 0 ? 'met' : 'violated'}`);
  }
  return `${lines.join('\n')}\n`;
}
