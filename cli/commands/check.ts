import type { Command } from 'commander';
import { UsageError } from '../../host/errors.js';
import { eachSource, printTally, sourcesIn } from '../each-source.js';

interface Flags {
  json?: boolean;
  self?: boolean;
  watch?: boolean;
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
    .argument('[paths...]', 'PCD or BIR files, folders, or - for standard input')
    .option('--json', 'print one JSON object a file, each on its own line')
    .option('--strict', 'fail unless the file is certified and has no type guards')
    .option('--deny-warnings', 'fail if there is a warning')
    .option('--allow-open', 'turn type and closure errors into warnings')
    .option('--input <name>', 'a string input that `brikc run --input` will supply', collectName)
    .option('--watch', 'check again whenever a file changes')
    .option('--self', 'rebuild the self-hosted compiler, and compare it with the recorded hash')
    .addHelpText(
      'after',
      `
Exits 0 if every file passes, 1 if one does not, and 2 if one cannot be read or a folder has none.

Examples:
  brikc check policy.pcd            errors, warnings and the certificate
  brikc check --strict src          for CI: also lists the checks that are left to run time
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

async function run(paths: string[], flags: Flags): Promise<void> {
  if (flags.self) {
    if (paths.length > 0) throw new UsageError('--self checks brikc itself, and takes no file');
    if (flags.watch) throw new UsageError('--self has no file to watch');
    return (await import('../../tools/self-check/self-check.js')).checkSelf(flags.json);
  }
  if (paths.length === 0) throw new UsageError('name a file to check, as in `brikc check policy.pcd`');
  if (flags.watch) return (await import('../watch/watch.js')).watch(paths);
  const files = await sourcesIn(paths);
  const failed = await eachSource(files, (path) => checkFile(path, flags));
  if (!flags.json) await printTally(paths, files, failed);
}
