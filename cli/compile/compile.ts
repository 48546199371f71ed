// Takes one file through one target and writes what comes out.
import { dirname, join, parse } from 'node:path';
import type { Refusal } from '../../compiler/targets/unit.js';
import { EXIT, UsageError } from '../errors.js';
import { isSameFile, writeOutput } from '../files.js';
import { loadProgram } from '../programs.js';
import { type Job, type Target, unitOptions } from './target.js';

export interface Request {
  readonly output?: string;
  readonly allowOpen?: boolean;
  readonly allow?: 'process';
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

export async function compileTo(target: Target, source: string, request: Request): Promise<void> {
  const output = outputOf(source, target, request.output);
  spareSource(source, output);
  const loaded = await loadProgram(source, { allowOpen: request.allowOpen });
  if (loaded === null) return;
  const { bir, fromSource } = loaded;
  const unit: Job['unit'] = async () =>
    (await import('../../compiler/targets/unit.js')).unitOf(bir, unitOptions(request.allow === 'process'));
  const product = await target.build({ bir, unit, source, output });
  if ('refusals' in product) {
    const isOwn = (file: string): boolean => fromSource && !file.startsWith('stdlib/');
    return refuse(product.refusals, (file) => (isOwn(file) ? join(dirname(source), file) : file));
  }
  const companions = product.companions ?? [];
  for (const { path } of companions) spareSource(source, path);
  if (output === undefined) process.stdout.write(product.content);
  else writeOutput(output, product.content, target.form === 'executable' ? EXECUTABLE & ~process.umask() : undefined);
  for (const { path, content } of companions) writeOutput(path, content);
}
