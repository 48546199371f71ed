import type { Command } from 'commander';
import { UsageError } from '../../host/errors.js';

const EXAMPLES = `
Examples:
  brikc explain                  list every code
  brikc explain E_OPEN_BRANCH    what it means, with a wrong and a right example
  brikc explain F_INDEX --json   the same as one JSON object`;

export function define(command: Command): void {
  command
    .description('Explain an error, warning or fault code.')
    .argument('[code]', 'such as E_TYPE')
    .option('--json', 'print JSON')
    .addHelpText('after', EXAMPLES)
    .action(async (code: string | undefined, { json = false }: { json?: boolean }) => {
      process.stdout.write(code === undefined ? await list(json) : await describe(code, json));
    });
}

async function list(json: boolean): Promise<string> {
  const { explanations } = await import('../../compiler/diagnostics/explain.js');
  const all = explanations();
  if (json) return `${JSON.stringify(all)}\n`;
  const width = Math.max(...all.map(({ code }) => code.length));
  return all.map(({ code, title }) => `${code.padEnd(width)}  ${title}\n`).join('');
}

async function describe(code: string, json: boolean): Promise<string> {
  const { explain, explanations, explanationText } = await import('../../compiler/diagnostics/explain.js');
  const found = explain(code);
  if (found) return json ? `${JSON.stringify(found)}\n` : explanationText(found);
  const { nearest } = await import('../../compiler/diagnostics/nearest.js');
  const near = nearest(
    code,
    explanations().map((each) => each.code),
  );
  const advice = near.length > 0 ? `did you mean ${near.join(' or ')}?` : '`brikc explain` lists them';
  throw new UsageError(`there is no code ${code}; ${advice}`);
}
