import { writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command, Option } from 'commander';
import type { Diagnostic } from '../../compiler/diagnostics/diagnostic.js';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import type { TestResult } from '../../tools/testing/run-tests.js';
import { EXIT } from '../../host/errors.js';
import { addLimitOptions, type LimitOptions, limitsOf } from '../limit-options.js';

const EXAMPLES = `
Each test has its own limits. It may read the files beside it, writes only to memory, and cannot run commands.
Exits 1 if a test fails, a file does not compile, or no test is found.

Examples:
  brikc test                          every test in and below this folder
  brikc test policy.pcd --filter rm   the tests with "rm" in their name
  brikc test lib/ --json`;

interface Flags extends LimitOptions {
  filter?: string;
  json?: boolean;
  coverage?: boolean;
  allowOpen?: boolean;
  warnings?: boolean;
  watch?: boolean;
  reportReads?: boolean;
}

/** How a run under --watch tells the watcher which files the tests read. */
const REPORT_READS = '--report-reads';

export function define(command: Command): void {
  command
    .description('Run the test blocks of PCD files.')
    .argument('[paths...]', 'files, folders, or - for standard input', ['.'])
    .option('--filter <text>', 'run only the tests whose name contains this')
    .option('--coverage', 'list the rules that no test reached')
    .option('--json', 'print one JSON object')
    .option('--watch', 'test again whenever a file changes')
    .addOption(new Option(REPORT_READS).hideHelp())
    .option('--no-warnings', 'do not print warnings')
    .option('--allow-open', 'turn type and closure errors into warnings');
  addLimitOptions(command, SANDBOX_LIMITS).addHelpText('after', EXAMPLES).action(run);
}

/** Several files may import one that has a warning. */
function firstSightings(): (found: Diagnostic) => boolean {
  const seen = new Set<string>();
  return ({ code, source, span }) => seen.size < seen.add(`${code} ${span.start} ${source.path}`).size;
}

function readReporter(): (path: string) => void {
  const seen = new Set<string>();
  return (path) => void (seen.size < seen.add(path).size && writeSync(3, `${JSON.stringify(path)}\n`));
}

async function run(paths: string[], flags: Flags): Promise<void> {
  if (flags.watch) return (await import('../watch/watch.js')).watch(paths, { reportFlag: REPORT_READS });
  const { filesBeside } = await import('../../host/node/files-beside.js');
  const { diagnosticJson } = await import('../../compiler/diagnostics/diagnostic.js');
  const { printable } = await import('../../compiler/diagnostics/render.js');
  const { describeCoverage, describeResult, describeTotals, painter } = await import('../../tools/testing/report.js');
  const { mayHoldTests, runTests } = await import('../../tools/testing/run-tests.js');
  const { findSources } = await import('../../host/node/find-sources.js');
  const { PLATFORM } = await import('../../host/node/platform.js');
  const { isPiped, printDiagnostics, readImport, readSource, usesColor } = await import('../../host/node/sources.js');

  const { filter, json, allowOpen } = flags;
  const coverage = flags.coverage ? new (await import('../../tools/testing/coverage.js')).Coverage() : undefined;
  const options = {
    coverage,
    platform: PLATFORM,
    read: readImport,
    limits: limitsOf(flags, SANDBOX_LIMITS),
    filter,
    allowOpen,
  };
  const paint = painter(usesColor(process.stdout));
  const onLookUp = flags.reportReads ? readReporter() : undefined;
  const isNew = firstSightings();
  const tests: TestResult[] = [];
  const rejections: Diagnostic[][] = [];
  for (const path of findSources(paths)) {
    const file = readSource(path);
    if (!paths.includes(path) && !mayHoldTests(file)) continue;
    const beside = isPiped(path) ? undefined : filesBeside(dirname(path), onLookUp);
    const tested = runTests(file, { ...options, beside });
    if (tested.kind === 'rejected') {
      rejections.push(tested.diagnostics);
      if (!json) await printDiagnostics(tested.diagnostics);
      continue;
    }
    if (flags.warnings) await printDiagnostics(tested.warnings.filter(isNew));
    let heading = `${printable(file.path)}\n`;
    for (const result of tested.results) {
      tests.push(result);
      if (!json) process.stdout.write(heading + describeResult(result, paint));
      heading = '';
    }
  }

  const failed = tests.filter(({ failure }) => failure !== null).length;
  const totals = { passed: tests.length - failed, failed };
  const ok = tests.length > 0 && failed === 0 && rejections.length === 0;
  if (!ok) process.exitCode = EXIT.rejected;
  const reached = coverage?.summary();
  if (reached && !json) process.stdout.write(describeCoverage(reached));
  const report = { ok, ...totals, tests, diagnostics: rejections.flat().map(diagnosticJson), coverage: reached };
  process.stdout.write(`${json ? JSON.stringify(report) : describeTotals(totals, rejections.length, filter)}\n`);
}
