// Matches `MC_40.CONCAT(…)` with the operation table.
import { OLDER_SPELLINGS, type OlderSpelling } from '../../vm/operations/older-spellings.js';
import type { Operation } from '../../vm/operations/operation.js';
import {
  FIRST_BOUNDARY_MONOMER,
  monomerNumbered,
  MONOMERS,
  OPERATIONS,
  operationNamed,
} from '../../vm/operations/table.js';
import { type Details, type Fix, insert, replace, safeFix, suggestedFix } from '../diagnostics/diagnostic.js';
import { nearest } from '../diagnostics/nearest.js';
import { counted } from '../diagnostics/wording.js';
import type { MonomerCall } from '../syntax/ast.js';
import type { Span } from '../syntax/source.js';
import type { Context } from './context.js';
import type { MonomerTarget } from '../syntax/symbols.js';

export const RETURN_MONOMER = 'MC_27.RET';
export const JUMP_MONOMER = 'MC_28.JUMP';
export const HALT_MONOMER = 'MC_29.HALT';

/** `name` is an operation's in BIR, or `output`. */
export function isBoundaryMonomer(name: string): boolean {
  return (OPERATIONS.get(name)?.monomer ?? 0) >= FIRST_BOUNDARY_MONOMER;
}

export function usageOfOperation({ label, parameters }: Operation): string {
  return `${label}(${parameters.join(', ')})`;
}

function headOf({ number, name }: MonomerCall): Span {
  return { start: number.start, end: name.end };
}

export function resolveMonomer(context: Context, call: MonomerCall): MonomerTarget | null {
  const written = `${call.number.text}.${call.name.text}`;
  const given = call.args.length;
  const found = OPERATIONS.get(written);
  const current = found?.group === 'monomer' ? found : undefined;
  const arities = current?.signatures.map(({ params }) => params.length) ?? [];
  if (current?.parameters.length === given || arities.includes(given)) return { operation: written, extraArgs: [] };

  const older = OLDER_SPELLINGS.find((spelling) => spelling.written === written);
  if (older?.arity === given) {
    const details = { fixes: modernise(context, call, older) };
    // The search has no other spelling, so a warning could not be acted on.
    if (written !== 'MC_47.MATCH')
      context.names.report('W_OLD_MONOMER', headOf(call), `\`${written}\` is an older spelling here`, details);
    return { operation: older.operation, extraArgs: older.extra === undefined ? [] : [String(older.extra)] };
  }
  const takes = current?.parameters.length ?? older?.arity;
  if (takes === undefined) {
    context.names.report('E_MONOMER', headOf(call), ...describeUnknown(call));
  } else {
    const help = current && `write \`${usageOfOperation(current)}\``;
    const least = Math.min(takes, ...arities);
    const message = `\`${written}\` takes ${least < takes ? `${least} or ` : ''}${counted(takes, 'argument')}, not ${given}`;
    context.names.report('E_ARITY', headOf(call), message, { help });
  }
  return null;
}

function modernise({ names, scope }: Context, call: MonomerCall, { operation, extra }: OlderSpelling): Fix[] {
  const { group } = operationNamed(operation);
  const isHidden = group === 'builtin' && (scope.sees(operation) || names.peek(operation)?.kind !== 'builtin');
  if (group === 'older' || isHidden) return [];
  const rename = replace(headOf(call), operation);
  if (extra === undefined) return [safeFix(`write \`${operation}\``, rename)];
  return [safeFix(`write \`${operation}(…, ${extra})\``, rename, insert(call.args[0].end, `, ${extra}`))];
}

function describeUnknown(call: MonomerCall): [string, Details] {
  const number = Number(call.number.text.slice('MC_'.length));
  const atNumber = monomerNumbered(number);
  const shortName = ({ name }: Operation): string => name.slice(name.indexOf('.') + 1);
  const write = ({ name }: Operation, fix: typeof safeFix): Fix =>
    fix(`write \`${name}\``, replace(headOf(call), name));
  // The name says what was meant more surely than the number does.
  const named = MONOMERS.filter((each) => shortName(each) === call.name.text.toUpperCase());
  const fitting = named.filter(({ parameters }) => parameters.length === call.args.length);
  const isNear = atNumber && nearest(call.name.text, [shortName(atNumber)]).length > 0;
  const meant = fitting.length > 0 ? fitting : named.length > 0 ? named : isNear ? [atNumber] : [];
  const fixes = meant.map((each) => write(each, meant.length === 1 ? safeFix : suggestedFix));
  if (atNumber && !meant.includes(atNumber)) fixes.push(write(atNumber, suggestedFix));
  const truth = atNumber ? `number ${number} is \`${atNumber.name}\`` : `the last one is MC_${MONOMERS.length - 1}`;
  return [`there is no monomer \`${call.number.text}.${call.name.text}\`: ${truth}`, { fixes }];
}
