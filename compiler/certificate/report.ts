// The certificate as a few lines for a terminal.
import { printable } from '../diagnostics/render.js';
import { counted } from '../diagnostics/wording.js';
import type { Certificate } from './certificate.js';

export interface ReportOptions {
  color: boolean;
  /** Lists each type guard, not only their number. */
  listGuards: boolean;
}

const STYLES = { good: '1;32', doubtful: '1;33', bad: '1;31', strong: '1', label: '34' };

/** Three places, and only 1 shows as 1. */
function figure(value: number): string {
  return value === 1 ? '1' : String(Math.min(Math.round(value * 1000), 999) / 1000);
}

/** Rounded down, so that only all is 100. */
function percentage(share: number): number {
  return Math.floor(share * 100 + 1e-9);
}

export function obstacles({
  diagnostics,
  phi_c,
  terminates,
  deterministic,
  core_share,
  effects,
}: Certificate): string[] {
  const callsHost = effects?.includes('host') ?? false;
  const allowed = diagnostics.filter(({ code }) => code.startsWith('E_')).length;
  return [
    allowed > 0 && `${counted(allowed, 'error')} allowed`,
    phi_c === null && 'closure and types need the source',
    !terminates && 'it may not terminate',
    !deterministic && (callsHost ? 'it calls host functions' : 'it is not deterministic'),
    core_share !== 1 && 'it uses Extended monomers',
  ].filter((reason) => reason !== false);
}

export function rowsOf(certificate: Certificate, listGuards: boolean): [label: string, text: string][] {
  const rows: [string, string][] = [];
  if (certificate.phi_c !== null) {
    const { phi_c, delta, guards } = certificate;
    rows.push(['closure', `Φc ${figure(phi_c)}, δ ${figure(delta)}`]);
    const hint = guards.length > 0 && !listGuards ? ' (--strict lists them)' : '';
    rows.push(['type guards', `${guards.length || 'none'}${hint}`]);
    for (const { file, line, column, message } of listGuards ? guards : [])
      rows.push(['', `${file}:${line}:${column}: ${message}`]);
  }
  if (certificate.effects === null) return rows;
  const { unbounded, recursion, effects, monomers, core_share, cyclomatic_complexity, loop_depth } = certificate;
  const places = unbounded.map(({ what, file, line }) => `\`${what}\` at ${file}:${line}`);
  rows.push(['terminates', places.length === 0 ? 'yes' : `unknown: ${places.join(', ')}`]);
  if (recursion.length > 0) rows.push(['recursion', `${recursion.join(', ')} (bounded by the call depth)`]);
  const share = core_share < 1 ? ` (${percentage(core_share)}% of their uses are Core)` : '';
  rows.push(['effects', effects.join(', ') || 'none']);
  if (certificate.externs.length > 0) rows.push(['externs', certificate.externs.join(', ')]);
  rows.push(
    ['monomers', (monomers.join(', ') || 'none') + share],
    ['complexity', `cyclomatic ${cyclomatic_complexity}, loop depth ${loop_depth}`],
    ['BIR SHA-256', certificate.bir_sha256],
  );
  return rows;
}

export function renderCertificate(certificate: Certificate, { color, listGuards }: ReportOptions): string {
  const paint = (style: keyof typeof STYLES, text: string): string =>
    color ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const head = `${paint('strong', printable(certificate.file))}:`;
  const errors = certificate.diagnostics.filter(({ severity }) => severity === 'error').length;
  const row = ([label, text]: [string, string]): string => `  ${paint('label', label.padEnd(12))} ${printable(text)}\n`;
  if (errors > 0) {
    const { phi_c, delta } = certificate;
    const closure = phi_c === null ? '' : row(['closure', `Φc ${figure(phi_c)}, δ ${figure(delta)}`]);
    return `${head} ${paint('bad', 'rejected')} (${counted(errors, 'error')})\n${closure}`;
  }
  const verdict = certificate.certified
    ? paint('good', 'certified')
    : `${paint('doubtful', 'not certified')} (${obstacles(certificate).join('; ')})`;
  const badge = certificate.certified
    ? paint('good', '◈ CERTIFIED')
    : paint('doubtful', `◈ OPEN | ${percentage(certificate.core_share ?? 0)}% core`);
  return `${head} ${verdict}\n${rowsOf(certificate, listGuards).map(row).join('')}${badge}\n`;
}
