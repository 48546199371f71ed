import type { Command } from 'commander';
import { EXIT, UsageError } from '../../host/errors.js';
import { parseTimeout, readPcd, withProgress } from '../../verify/node/terminal.js';

interface Flags {
  json?: boolean;
  policy?: string[];
  timeout?: number;
}

export function define(command: Command): void {
  command
    .description('List the author, reviewer, confidence, effects and proof status of each function.')
    .argument('<file>', 'a PCD file')
    .option('--json', 'print the audit as one JSON object')
    .option(
      '--policy <rules>',
      'any of min_confidence=0.9,contracts=all_verified,reviewed=all',
      (rules: string, earlier: string[] = []) => [...earlier, rules],
    )
    .option('--timeout <ms>', 'solver time for each obligation, as for `brikc verify`', parseTimeout)
    .addHelpText(
      'after',
      `
Annotations are claims that anyone who edits the file can make, not signatures.
Exits 1 if the program is rejected or the policy is violated, and 2 if the file cannot be read.

Examples:
  brikc audit policy.pcd
  brikc audit policy.pcd --policy min_confidence=0.9,contracts=all_verified,reviewed=all`,
    )
    .action(run);
}

async function run(path: string, { json, policy: rules, timeout }: Flags): Promise<void> {
  const { parsePolicy } = await import('../../verify/audit/policy.js');
  const parsed = rules ? parsePolicy(rules.join(',')) : { policy: {} };
  if ('problem' in parsed) throw new UsageError(`--policy: ${parsed.problem}`);
  const file = await readPcd(path);
  const { compileFile, printDiagnostics, readImport } = await import('../../host/node/sources.js');
  if (!json && (await compileFile(file)) === null) return;
  const { audit } = await import('../../verify/node/verify.js');
  const result = await withProgress((onProgress) =>
    audit(file, { read: readImport, policy: parsed.policy, timeout, onProgress }),
  );
  if (json) process.stdout.write(`${JSON.stringify(result)}\n`);
  else if (result.diagnostics.length > 0) {
    // What is verified holds more than the program that was compiled above, and may be too large.
    const { analyzeSubject } = await import('../../verify/subject.js');
    await printDiagnostics(analyzeSubject(file, { read: readImport }).diagnostics.slice(0, 1));
  } else {
    const { renderAudit } = await import('../../verify/audit/render.js');
    const { default: width } = await import('string-width');
    process.stdout.write(renderAudit(result, width));
  }
  process.exitCode = result.passed ? EXIT.ok : EXIT.rejected;
}
