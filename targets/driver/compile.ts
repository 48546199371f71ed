// Takes one file through one target and writes what comes out.
import { existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import type { ImportReader } from '../../compiler/options.js';
import type { Refusal } from '../unit.js';
import { EXIT, UsageError } from '../../host/errors.js';
import { isSameFile, writeOutput } from '../../host/node/output-files.js';
import { loadProgram, openablePath } from '../../host/node/load-program.js';
import { readImport } from '../../host/node/sources.js';
import { reasonOf } from '../../host/node/system-error.js';
import { spareOwnFile } from './generated-files.js';
import { type Job, type Target, unitOptions } from './target.js';

export interface Request {
  readonly output?: string;
  readonly allowOpen?: boolean;
  readonly warnings?: boolean;
  readonly allow?: 'process';
  readonly emitTests?: boolean;
}

const EXECUTABLE = 0o777;
const BUILD_FOLDER = 'build';

function outputOf(source: string, target: Target, named: string | undefined): string | undefined {
  if (named === '-') return undefined;
  return named ?? (target.form === 'text' ? undefined : parse(source).name + target.extension);
}

function refuse(refusals: readonly Refusal[], pathOf: (file: string) => string): void {
  const lines = refusals.map(({ file, line, message }) => `${pathOf(file)}:${line}: error: ${message}\n`);
  process.stderr.write([...new Set(lines)].join(''));
  process.exitCode = EXIT.rejected;
}

function spareSource(source: string, output: string | undefined): void {
  if (output !== undefined && isSameFile(source, output))
    throw new UsageError(`writing ${output} would overwrite the source; name another file with -o`);
}

/** Reads imports, unless the output would replace one. */
function readerSparing(output: string | undefined): ImportReader {
  return (path) => {
    spareSource(path, output);
    return readImport(path);
  };
}

/** Tests go beside the output, and have no place beside a device or a pipe. */
function requirePlaceForTests(output: string | undefined): void {
  if (output !== undefined && existsSync(output) && !statSync(output).isFile())
    throw new UsageError(`--emit-tests writes beside the output, and ${output} is not a file; name one with -o`);
}

function makeFolderOf(output: string): void {
  try {
    if (!existsSync(dirname(output))) mkdirSync(dirname(output), { recursive: true });
  } catch (error) {
    throw new UsageError(`cannot write ${output}: ${reasonOf(error)}`);
  }
}

export async function compileTo(target: Target, source: string, request: Request): Promise<void> {
  const layout = request.emitTests && request.output === undefined ? target.inBuildFolder : undefined;
  const output = layout
    ? join(BUILD_FOLDER, parse(source).name + layout.extension)
    : outputOf(source, target, request.output);
  spareSource(source, output);
  const { allowOpen, emitTests, warnings } = request;
  if (emitTests) requirePlaceForTests(output);
  // The tests of a .bir import the source, so the BIR stays as it is.
  const exportAll = target.offersFunctions || (emitTests && target.extension !== '.bir');
  const loaded = await loadProgram(source, { allowOpen, warnings, exportAll, read: readerSparing(output) });
  if (loaded === null) return;
  const { bir } = loaded;
  const unit: Job['unit'] = async () =>
    (await import('../unit.js')).unitOf(bir, unitOptions(request.allow === 'process'));
  const tests = emitTests
    ? await (await import('../../verify/node/emit-tests.js')).generateFor(source, allowOpen)
    : undefined;
  const product = await target.build({ bir, unit, source, output, isInBuildFolder: layout !== undefined, tests });
  if ('refusals' in product) return refuse(product.refusals, openablePath(source, loaded));
  const companions = product.companions ?? [];
  for (const { path } of companions) spareSource(source, path);
  if (layout) spareOwnFile(output as string);
  for (const { path, belongsToOutput } of companions) if (layout || !belongsToOutput) spareOwnFile(path);
  if (output !== undefined) makeFolderOf(output);
  if (output === undefined) process.stdout.write(product.content);
  else writeOutput(output, product.content, target.form === 'executable' ? EXECUTABLE & ~process.umask() : undefined);
  for (const { path, content } of companions) writeOutput(path, content);
  if (layout === undefined) return;
  const written = [output, ...companions.map(({ path }) => path)];
  process.stdout.write(`Wrote ${written.join(', ')}\nRun the tests with ${layout.testCommand}\n`);
}
