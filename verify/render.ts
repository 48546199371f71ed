// Draws a verification report for a terminal.
import { printable } from '../compiler/diagnostics/render.js';
import { sourceOf } from './data.js';
import type { Counterexample, Obligation, Place, Report, Status } from './report.js';

const COLORS: Record<Status | 'error', string> = { proved: '32', refuted: '1;31', unknown: '1;33', error: '1;31' };

/** Of a longer value, the JSON report has the rest. */
const MAX_VALUE_LENGTH = 400;

const INDENT = ' '.repeat(11);

export function paintStatus(status: Status | 'error', color: boolean, width = 0): string {
  return color ? `\x1b[${COLORS[status]}m${status.padEnd(width)}\x1b[0m` : status.padEnd(width);
}

function shortened(text: string): string {
  const points = [...text];
  return points.length > MAX_VALUE_LENGTH
    ? `${points.slice(0, MAX_VALUE_LENGTH).join('')}… (${points.length} characters)`
    : text;
}

function linesOf({ inputs, unannotated = [], args, env = {}, stdin, fault }: Counterexample): string[] {
  const text = (value: string): string => sourceOf({ kind: 'string', value });
  return [
    ...Object.entries(inputs).map(([name, value]) => `${name} = ${value}`),
    ...(args ? [`arguments: ${args.map(text).join(' ')}`] : []),
    ...Object.entries(env).map(([name, value]) => `environment: ${name} = ${text(value)}`),
    ...(stdin === undefined ? [] : [`standard input: ${text(stdin)}`]),
    `${fault.code === null ? '' : `${fault.code}: `}${fault.message} (${fault.file}:${fault.line})`,
    ...unannotated.map((name) => `\`${name}\` has no annotation, so it may be a value of any kind`),
  ];
}

function caveatOf(leaves: readonly Place[] = []): string[] {
  const places = leaves.map(({ file, line }) => `${file}:${line}`).join(', ');
  return leaves.length > 0 ? [`only for runs that get there: OUTPUT or HALT ends others at ${places}`] : [];
}

/** The counterexample, the reason or the caveat, in lines. */
export function detailsOf(obligation: Obligation): string[] {
  const details =
    obligation.status === 'refuted'
      ? linesOf(obligation.counterexample)
      : obligation.status === 'unknown'
        ? obligation.reason.split('; ')
        : caveatOf(obligation.leaves);
  return details.map((line) => printable(shortened(line)));
}

function renderObligation(obligation: Obligation, color: boolean): string[] {
  return [
    `  ${paintStatus(obligation.status, color, 8)} line ${obligation.line}: ${printable(obligation.text)}`,
    ...detailsOf(obligation).map((line) => INDENT + line),
  ];
}

export function renderReport({ file, functions, counts }: Report, color: boolean): string {
  const lines = functions.flatMap(({ name, kind, line, error, obligations, assumes }) => {
    const body =
      error === null
        ? obligations.flatMap((obligation) => renderObligation(obligation, color))
        : [`  ${paintStatus('error', color, 8)} ${error}`];
    if (assumes) body.push(`  assumed  ${printable(assumes)}`);
    return body.length === 0
      ? []
      : [`${kind === 'circuit' ? 'PC' : 'fn'} ${name} (${printable(file)}:${line})`, ...body, ''];
  });
  const errors = functions.filter(({ error }) => error !== null).length;
  const tally = `${counts.proved} proved, ${counts.refuted} refuted, ${counts.unknown} unknown${errors > 0 ? `, ${errors} in error` : ''}`;
  const isEmpty = lines.length === 0;
  return `${[...lines, `${printable(file)}: ${isEmpty ? 'nothing to prove: no contract, assertion, division or index' : tally}`].join('\n')}\n`;
}
