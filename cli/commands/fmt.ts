import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { EXIT, UsageError } from '../../host/errors.js';

const EXAMPLES = `
Only white space and optional "," and ";" change. Comments, the encoding and the line ends are kept.
A file with a syntax error is left as it is, and the exit status is 1.

Examples:
  brikc fmt policy.pcd     format one file in place
  brikc fmt .              every .pcd file in and below this folder
  brikc fmt --check .      list the files that would change, and exit 1 if there are any
  brikc fmt < policy.pcd   from standard input to standard output`;

const STANDARD_INPUT = '-';

export function define(command: Command): void {
  command
    .description('Format PCD files.')
    .argument('[paths...]', 'files and folders; without any, or with -, standard input')
    .option('--check', 'change nothing, and exit 1 if a file is not formatted')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(paths: string[], { check = false }: { check?: boolean }): Promise<void> {
  if (paths.length === 0 && process.stdin.isTTY) {
    throw new UsageError('name the files to format, as in `brikc fmt .`, or pipe one in');
  }
  if (paths.every((path) => path === STANDARD_INPUT)) return formatFile(STANDARD_INPUT, check);
  if (paths.includes(STANDARD_INPUT)) throw new UsageError('format either standard input or files, not both');
  const { findSources } = await import('../../host/node/find-sources.js');
  const files = findSources(paths);
  if (files.length === 0) throw new UsageError(`there is no .pcd file in ${paths.join(', ')}`);
  for (const file of files) {
    try {
      await formatFile(file, check);
    } catch (error) {
      // One file that cannot be read or written does not hold up the others.
      if (!(error instanceof UsageError)) throw error;
      process.stderr.write(`brikc: ${error.message}\n`);
      process.exitCode = EXIT.usage;
    }
  }
}

async function formatFile(path: string, check: boolean): Promise<void> {
  const { printable } = await import('../../compiler/diagnostics/render.js');
  const { format } = await import('../../tools/format/format.js');
  const { writeOutput } = await import('../../host/node/output-files.js');
  const { printDiagnostics, readSource } = await import('../../host/node/sources.js');

  const file = readSource(path);
  const result = format(file);
  if (result.kind === 'rejected') {
    await printDiagnostics(result.diagnostics);
    process.exitCode ??= EXIT.rejected;
  } else if (check) {
    if (!result.changed) return;
    process.stdout.write(`${printable(file.path)} is not formatted\n`);
    process.exitCode ??= EXIT.rejected;
  } else if (path === STANDARD_INPUT || !statSync(path).isFile()) {
    process.stdout.write(result.content);
  } else if (result.changed) {
    writeOutput(path, result.content);
    process.stdout.write(`formatted ${printable(file.path)}\n`);
  }
}
