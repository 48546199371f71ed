import type { Command } from 'commander';
import type { MonomerEntry } from '../../tools/reference/entries.js';
import { UsageError } from '../../host/errors.js';

const EXAMPLES = `
Examples:
  brikc catalog                list the monomers
  brikc catalog 40             describe MC_40.CONCAT; so do CONCAT and MC_40
  brikc catalog sort_by        describe a built-in or a library function
  brikc catalog --json         an array with one object an entry`;

export function define(command: Command): void {
  command
    .description('List the monomers, or describe a monomer, built-in or library function.')
    .argument('[number|name]', 'what to describe')
    .option('--json', 'print JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (query: string | undefined, { json = false }: { json?: boolean }) => {
      const text = query === undefined ? await listMonomers(json) : await describe(query, json);
      process.stdout.write(`${text}\n`);
    });
}

async function listMonomers(json: boolean): Promise<string> {
  const { monomerEntries } = await import('../../tools/reference/entries.js');
  const entries = monomerEntries();
  if (json) return JSON.stringify(entries, null, 2);
  const width = Math.max(...entries.map(({ usage }) => usage.length));
  const heading = ({ family, core }: MonomerEntry): string => `\n${family} (${core ? 'Core' : 'Extended'})\n`;
  const rows = entries.map((entry, index) => {
    const row = `  ${entry.usage.padEnd(width)}  ${entry.doc}`;
    return entry.family === entries[index - 1]?.family ? row : heading(entry) + row;
  });
  return rows.join('\n').trimStart();
}

async function describe(query: string, json: boolean): Promise<string> {
  const { describeEntry, explainAbsence, lookUp } = await import('../../tools/reference/look-up.js');
  const found = lookUp(query);
  if (found.length === 0) throw new UsageError(explainAbsence(query));
  return json ? JSON.stringify(found, null, 2) : found.map(describeEntry).join('\n\n');
}
