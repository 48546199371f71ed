// Finds entries of the reference by what a user types, and describes them as text.
import { OLDER_SPELLINGS } from '../../vm/operations/older-spellings.js';
import { monomerNumbered, MONOMERS, operationNamed } from '../../vm/operations/table.js';
import { allEntries, type Entry, monomerEntries } from './entries.js';

/** `MC_40.CONCAT` for a monomer, else the name. */
export function labelOf(entry: Entry): string {
  return entry.usage.slice(0, entry.usage.indexOf('('));
}

/** The number in `40` or `MC_40`. */
function monomerNumberIn(query: string): number | undefined {
  const digits = /^(?:MC_)?(\d+)$/i.exec(query)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/**
 * What `40`, `MC_40`, `MC_40.CONCAT`, `CONCAT`, `len` or `sort` names. Letter case counts only where it tells entries
 * apart, and an older spelling finds its replacement. Two monomers can share a name.
 */
export function lookUp(query: string): Entry[] {
  const number = monomerNumberIn(query);
  if (number !== undefined) return monomerEntries().filter((entry) => entry.number === number);
  const entries = allEntries();
  const named = (name: string): Entry[] => entries.filter((entry) => entry.name === name || labelOf(entry) === name);
  const upper = query.toUpperCase();
  const replacements = OLDER_SPELLINGS.filter(({ written }) => written === upper || written.endsWith(`.${upper}`));
  const spellings = [
    query,
    upper,
    query.toLowerCase(),
    ...replacements.map(({ operation }) => operationNamed(operation).label),
  ];
  return spellings.map(named).find((found) => found.length > 0) ?? [];
}

/** Why `lookUp` finds nothing for `query`. */
export function explainAbsence(query: string): string {
  const number = monomerNumberIn(query.split('.')[0]);
  if (number !== undefined) {
    const monomer = monomerNumbered(number);
    if (monomer !== undefined) return `there is no ${query}; monomer ${number} is ${monomer.label}`;
    return `there is no monomer ${number}; they go from 0 to ${MONOMERS.length - 1}`;
  }
  const similar = allEntries().filter(({ name }) => query !== '' && name.toUpperCase().includes(query.toUpperCase()));
  const hint = similar.length === 0 ? '' : `; did you mean ${similar.slice(0, 5).map(labelOf).join(', ')}?`;
  return `no monomer, built-in or library function is named ${JSON.stringify(query)}${hint}`;
}

function factsOf(entry: Entry): string[] {
  if (entry.kind === 'function') return [`import "${entry.module}";`];
  const origin =
    entry.kind === 'builtin' ? 'built-in' : `${entry.core ? 'Core' : 'Extended'} monomer, ${entry.family} family`;
  return [...entry.signatures, `${origin}; effects: ${entry.effects.join(', ') || 'none'}`];
}

/** The usage, then indented lines; no final newline. */
export function describeEntry(entry: Entry): string {
  return [entry.usage, entry.doc, ...factsOf(entry)].join('\n  ');
}
