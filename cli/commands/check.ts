import type { Command } from 'commander';
import { EXIT, UsageError } from '../../host/errors.js';

interface Flags {
  json?: boolean;
  self?: boolean;
  strict?: boolean;
  denyWarnings?: boolean;
  allowOpen?: boolean;
  input?: string[];
}

/** A value after the name is ignored, so that the options of `run` can be used as they are. */
function collectName(given: string, earlier: string[] = []): string[] {
  return [...new Set([...earlier, given.split('=')[0]])];
}

export function define(command: Command): void {
  command
    .description('Check closure and types, and print the certificate.')
    .argument('[files...]', 'PCD or BIR files')
    .option('--json', 'print one JSON object a file, each on its own line')
    .option('--strict', 'fail unless the file is certified and has no type guards')
    .option('--deny-warnings', 'fail if there is a warning')
    .option('--allow-open', 'turn type and closure errors into warnings')
    .option('--input <name>', 'a string input that `brikc run --input` will supply', collectName)
    .option('--self', 'rebuild the self-hosted compiler, and compare it with the recorded hash')
    .addHelpText(
      'after',
      `
Exits 0 if every file passes, 1 if one does not, and 2 if one cannot be read.

Examples:
  brikc check policy.pcd            errors, warnings and the certificate
  brikc check --strict src/*.pcd    for CI: also lists the checks that are left to run time
  brikc check --json policy.bir     effects and termination, without trusting the compiler
  brikc check --self                whether this installation still builds its own compiler`,
    )
    .action(run);
}

async function checkFile(
  path: string,
  { json, strict = false, denyWarnings, allowOpen, input }: Flags,
): Promise<boolean> {
  const { createHash } = await import('node:crypto');
  const { certify, passes } = await import('../../compiler/certificate/certificate.js');
  const { printDiagnostics, readImport, readSource, usesColor } = await import('../../host/node/sources.js');
  const sha256 = (text: string): string => createHash('sha256').update(text).digest('hex');
  const { certificate, diagnostics } = certify(readSource(path), {
    read: readImport,
    allowOpen,
    extraInputs: input,
    sha256,
  });
  if (json) {
    process.stdout.write(`${JSON.stringify(certificate)}\n`);
  } else {
    const { renderCertificate } = await import('../../compiler/certificate/report.js');
    await printDiagnostics(diagnostics);
    if (diagnostics.length > 0) process.stderr.write('\n');
    process.stdout.write(renderCertificate(certificate, { color: usesColor(process.stdout), listGuards: strict }));
  }
  return passes(certificate, strict) && !(denyWarnings && diagnostics.length > 0);
}

/** A file that cannot be read does not keep the others from being checked. */
async function run(paths: string[], flags: Flags): Promise<void> {
  if (flags.self) {
    if (paths.length > 0) throw new UsageError('--self checks brikc itself, and takes no file');
    return (await import('../../tools/self-check/self-check.js')).checkSelf(flags.json);
  }
  if (paths.length === 0) throw new UsageError('name a file to check, as in `brikc check policy.pcd`');
  let status: number = EXIT.ok;
  for (const path of paths) {
    try {
      if (!(await checkFile(path, flags))) status = Math.max(status, EXIT.rejected);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      process.stderr.write(`brikc: ${error.message}\n`);
      status = EXIT.usage;
    }
  }
  process.exitCode = status;
}
