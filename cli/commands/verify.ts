import type { Command } from 'commander';
import { parseTimeout, readPcd, withProgress } from '../../verify/node/terminal.js';
import { eachSource, printTally, sourcesIn } from '../each-source.js';

interface Flags {
  json?: boolean;
  timeout?: number;
  overflow?: boolean;
}

export function define(command: Command): void {
  command
    .description(
      'Prove contracts, assertions, divisions and indexes for every input, or find an input that breaks one.',
    )
    .argument('<paths...>', 'PCD files, folders, or - for standard input')
    .option('--json', 'print one JSON object a file, each on its own line')
    .option('--timeout <ms>', 'solver time for each obligation (default: 10000)', parseTimeout)
    .option('--overflow', 'also prove that no i64 arithmetic saturates')
    .addHelpText(
      'after',
      `
Each obligation is proved, refuted by an input that faults on the VM, or unknown.
Exits 0 if all are proved, 1 if not, and 2 if a file cannot be read or a folder has none.

Examples:
  brikc verify policy.pcd
  brikc verify --overflow --timeout 30000 ledger.pcd
  brikc verify --json src`,
    )
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const files = await sourcesIn(paths);
  const failed = await eachSource(files, (path) => verifyFile(path, flags));
  if (!flags.json) await printTally(paths, files, failed);
}

async function verifyFile(path: string, { json, timeout, overflow }: Flags): Promise<boolean> {
  const file = await readPcd(path);
  const { analyzeSubject } = await import('../../verify/subject.js');
  const { isError } = await import('../../compiler/diagnostics/diagnostic.js');
  const { renderReport } = await import('../../verify/render.js');
  const { verifyAnalysis } = await import('../../verify/verify.js');
  const { printDiagnostics, readImport, usesColor } = await import('../../host/node/sources.js');
  const { withTools } = await import('../../verify/node/verify.js');
  const analysis = analyzeSubject(file, { read: readImport });
  const report = await withProgress((onProgress) =>
    withTools(undefined, (tools) => verifyAnalysis(analysis, tools, { timeout, overflow, onProgress })),
  );
  if (json) process.stdout.write(`${JSON.stringify(report)}\n`);
  else if (report.diagnostics.length > 0) await printDiagnostics(analysis.diagnostics.filter(isError));
  else process.stdout.write(renderReport(report, usesColor(process.stdout)));
  return report.status === 'proved';
}
