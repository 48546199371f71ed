// `brikc policy diff`.
import type { Command } from 'commander';
import { EXIT } from '../host/errors.js';
import { parseTimeout, readPcd } from '../verify/node/terminal.js';

interface Flags {
  json?: boolean;
  timeout?: number;
}

export function defineDiff(command: Command): void {
  command
    .description('Prove that an edited policy allows no action that the old one does not, or find such an action.')
    .argument('<old>', 'the policy before the edit, a PCD file')
    .argument('<new>', 'the policy after it')
    .option('--json', 'print the result as one JSON object')
    .option('--timeout <ms>', 'solver time for each question (default: 10000)', parseTimeout)
    .addHelpText(
      'after',
      `
A fault and an ASK count as not allowed. What is newly blocked is reported too.
A proof leaves out the guard's limits: an action that OLD blocks only by running out of steps is not noticed.
Exits 0 if nothing is newly allowed, 1 if something is or may be, and 2 if a file cannot be read.

Examples:
  brikc policy diff policy.pcd edited.pcd
  brikc policy diff --json policy.pcd edited.pcd`,
    )
    .action(run);
}

async function run(oldPath: string, newPath: string, { json, timeout }: Flags): Promise<void> {
  const files = [await readPcd(oldPath), await readPcd(newPath)];
  const { analyzeSubject } = await import('../verify/subject.js');
  const { isError } = await import('../compiler/diagnostics/diagnostic.js');
  const { printDiagnostics, readImport, usesColor } = await import('../host/node/sources.js');
  const { diffPolicies } = await import('../verify/diff/diff.js');
  const { renderDiff } = await import('../verify/diff/report.js');
  const { withTools } = await import('../verify/node/verify.js');
  const [old, edited] = files.map((file) => analyzeSubject(file, { read: readImport }));
  const report = await withTools(undefined, (tools) => diffPolicies(old, edited, tools, timeout));
  if (json) process.stdout.write(`${JSON.stringify(report)}\n`);
  else if (report.status === 'error')
    await printDiagnostics([...old.diagnostics, ...edited.diagnostics].filter(isError));
  else process.stdout.write(renderDiff(report, usesColor(process.stdout)));
  process.exitCode = report.status === 'proved' ? EXIT.ok : EXIT.rejected;
}
