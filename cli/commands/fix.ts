import { statSync } from 'node:fs';
import type { Command } from 'commander';
import type { AppliedFix } from '../../tools/fix/fix.js';
import { UsageError } from '../../host/errors.js';
import { eachSource, printTally, sourcesIn } from '../each-source.js';

const EXAMPLES = `
Only fixes that keep the evident meaning are applied; the others are shown as "maybe".
A file keeps its encoding and line ends. Exits 1 if an error is left.

Examples:
  brikc fix policy.pcd             repair the file in place
  brikc fix src                    every .pcd file in and below the folder
  brikc fix - < policy.pcd         the repaired source on standard output
  brikc fix policy.pcd --dry-run   show what would change
  brikc fix policy.pcd --json      the fixes, what is left, and the repaired source`;

interface Flags {
  dryRun?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .description('Apply the safe fixes to PCD files.')
    .argument('<paths...>', 'PCD files, folders, or - for standard input')
    .option('--dry-run', 'leave the files as they are')
    .option('--json', 'print one JSON object a file, each on its own line')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  if (paths.length > 1 && paths.includes('-')) throw new UsageError('fix either standard input or files, not both');
  const found = await sourcesIn(paths);
  // An error in an import would keep its importer from being repaired.
  const files = found.length > 1 ? (await import('../imports.js')).importsFirst(found) : found;
  const failed = await eachSource(files, (path) => fixFile(path, flags));
  if (!flags.json) await printTally(paths, files, failed);
}

async function fixFile(path: string, { dryRun = false, json = false }: Flags): Promise<boolean> {
  const { diagnosticJson, isError } = await import('../../compiler/diagnostics/diagnostic.js');
  const { printable } = await import('../../compiler/diagnostics/render.js');
  const { counted } = await import('../../compiler/diagnostics/wording.js');
  const { fix } = await import('../../tools/fix/fix.js');
  const { writeOutput } = await import('../../host/node/output-files.js');
  const { printDiagnostics, readImport, readSource } = await import('../../host/node/sources.js');

  const file = readSource(path);
  const isPiped = path === '-';
  if (!dryRun && !isPiped && !statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new UsageError(`${path} is not a regular file; \`--dry-run --json\` prints the repaired source`);
  }
  const { text, content, applied, diagnostics } = fix(file, { read: readImport });
  const written = applied.length > 0 && !dryRun && !isPiped;
  if (written) writeOutput(path, content);
  const errors = diagnostics.filter(isError);
  if (json) {
    const report = { file: file.path, written, applied, diagnostics: diagnostics.map(diagnosticJson), source: text };
    process.stdout.write(`${JSON.stringify(report)}\n`);
    return errors.length === 0;
  }
  const changes = applied.flatMap((each) => showChange(file.path, each));
  const done =
    applied.length === 0
      ? 'no safe fix to apply'
      : `${dryRun ? 'would make' : 'made'} ${counted(applied.length, 'change')}`;
  const summary = `${file.path}: ${done}, ${counted(errors.length, 'error')} left`;
  const isFilter = isPiped && !dryRun;
  if (isFilter) process.stdout.write(content);
  (isFilter ? process.stderr : process.stdout).write(`${[...changes, summary].map(printable).join('\n')}\n`);
  await printDiagnostics(errors);
  return errors.length === 0;
}

function showChange(path: string, { line, column, title, before, after }: AppliedFix): string[] {
  const [removed, added] = [before.split('\n'), after.split('\n')];
  const only = (lines: string[], others: string[], sign: string): string[] =>
    lines.filter((each) => !others.includes(each)).map((each) => `  ${sign} ${each}`);
  return [`${path}:${line}:${column}: ${title}`, ...only(removed, added, '-'), ...only(added, removed, '+')];
}
