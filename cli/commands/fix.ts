import { statSync } from 'node:fs';
import type { Command } from 'commander';
import type { AppliedFix } from '../../tools/fix/fix.js';
import { EXIT, UsageError } from '../../host/errors.js';

const EXAMPLES = `
Only fixes that keep the evident meaning are applied; the others are shown as "maybe".
The file keeps its encoding and line ends. Exits 1 if an error is left.

Examples:
  brikc fix policy.pcd             repair the file in place
  brikc fix policy.pcd --dry-run   show what would change
  brikc fix policy.pcd --json      the fixes, what is left, and the repaired source`;

interface Flags {
  dryRun?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .description('Apply the safe fixes to a PCD file.')
    .argument('<file>', 'the PCD file')
    .option('--dry-run', 'leave the file as it is')
    .option('--json', 'print one JSON object')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(path: string, { dryRun = false, json = false }: Flags): Promise<void> {
  const { diagnosticJson, isError } = await import('../../compiler/diagnostics/diagnostic.js');
  const { printable } = await import('../../compiler/diagnostics/render.js');
  const { counted } = await import('../../compiler/diagnostics/wording.js');
  const { fix } = await import('../../tools/fix/fix.js');
  const { writeOutput } = await import('../../host/node/output-files.js');
  const { printDiagnostics, readImport, readSource } = await import('../../host/node/sources.js');

  const file = readSource(path);
  if (!dryRun && !statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new UsageError(`${path} is not a regular file; \`--dry-run --json\` prints the repaired source`);
  }
  const { text, content, applied, diagnostics } = fix(file, { read: readImport });
  const written = applied.length > 0 && !dryRun;
  if (written) writeOutput(path, content);
  const errors = diagnostics.filter(isError);
  if (errors.length > 0) process.exitCode = EXIT.rejected;
  if (json) {
    const report = { file: file.path, written, applied, diagnostics: diagnostics.map(diagnosticJson), source: text };
    return void process.stdout.write(`${JSON.stringify(report)}\n`);
  }
  const changes = applied.flatMap((each) => showChange(file.path, each));
  const done =
    applied.length === 0
      ? 'no safe fix to apply'
      : `${dryRun ? 'would make' : 'made'} ${counted(applied.length, 'change')}`;
  const summary = `${file.path}: ${done}, ${counted(errors.length, 'error')} left`;
  process.stdout.write(`${[...changes, summary].map(printable).join('\n')}\n`);
  await printDiagnostics(errors);
}

function showChange(path: string, { line, column, title, before, after }: AppliedFix): string[] {
  const [removed, added] = [before.split('\n'), after.split('\n')];
  const only = (lines: string[], others: string[], sign: string): string[] =>
    lines.filter((each) => !others.includes(each)).map((each) => `  ${sign} ${each}`);
  return [`${path}:${line}:${column}: ${title}`, ...only(removed, added, '-'), ...only(added, removed, '+')];
}
