// Takes one file through one target and writes what comes out.
import { readFileSync, statSync } from 'node:fs';
import { parse } from 'node:path';
import type { Refusal } from '../../compiler/targets/unit.js';
import { EXIT, UsageError } from '../errors.js';
import { isSameFile, writeOutput } from '../files.js';
import { loadProgram, openablePath } from '../programs.js';
import { type Job, type OutputFile, type Target, unitOptions } from './target.js';

export interface Request {
  readonly output?: string;
  readonly allowOpen?: boolean;
  readonly allow?: 'process';
  readonly emitTests?: boolean;
}

const EXECUTABLE = 0o777;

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

/** The user never named this file, and their own tests are likely to have just that name. */
function spareOwnTests({ path, content }: OutputFile): void {
  const isGenerated = (text: string | Uint8Array): boolean =>
    /^.*Written by `brikc compile --emit-tests`/.test(Buffer.from(text).toString());
  const existing = statSync(path, { throwIfNoEntry: false });
  if (isGenerated(content) && existing?.isFile() && existing.size > 0 && !isGenerated(readFileSync(path)))
    throw new UsageError(
      `${path} was not written by --emit-tests, and would be lost; move it, or name another output with -o`,
    );
}

export async function compileTo(target: Target, source: string, request: Request): Promise<void> {
  const output = outputOf(source, target, request.output);
  spareSource(source, output);
  const { allowOpen, emitTests } = request;
  // The tests of a .bir import the source, so the BIR stays as it is.
  const exportAll = target.offersFunctions || (emitTests && target.extension !== '.bir');
  const loaded = await loadProgram(source, { allowOpen, exportAll });
  if (loaded === null) return;
  const { bir } = loaded;
  const unit: Job['unit'] = async () =>
    (await import('../../compiler/targets/unit.js')).unitOf(bir, unitOptions(request.allow === 'process'));
  const tests = emitTests ? await (await import('../verify/emit-tests.js')).generateFor(source, allowOpen) : undefined;
  const product = await target.build({ bir, unit, source, output, tests });
  if ('refusals' in product) return refuse(product.refusals, openablePath(source, loaded));
  const companions = product.companions ?? [];
  for (const { path } of companions) spareSource(source, path);
  companions.forEach(spareOwnTests);
  if (output === undefined) process.stdout.write(product.content);
  else writeOutput(output, product.content, target.form === 'executable' ? EXECUTABLE & ~process.umask() : undefined);
  for (const { path, content } of companions) writeOutput(path, content);
}
