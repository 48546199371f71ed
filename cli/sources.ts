// Reads programs from disk for the compiler, and prints what it has to say about them.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { type Diagnostic, isError } from '../compiler/diagnostics/diagnostic.js';
import type { CompileOptions, ImportReader, SourceInput } from '../compiler/options.js';
import { MAX_PROGRAM_BYTES } from '../vm/limits.js';
import { EXIT, UsageError } from './errors.js';
import { describeFileError } from './files.js';

const CHUNK_BYTES = 64 * 1024;

/** Reads in chunks, since a pipe has no size to ask for and may have no end. */
function readLimited(path: string): { content: Uint8Array } | { problem: string } {
  // Opening /dev/stdin fails on Windows, and where standard input is a socket.
  const isStdin = path === '/dev/stdin';
  let descriptor = 0;
  try {
    if (!isStdin) descriptor = openSync(path, 'r');
    const chunks: Uint8Array[] = [];
    for (let size = 0; size <= MAX_PROGRAM_BYTES;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const count = readSync(descriptor, chunk);
      if (count === 0) return { content: Buffer.concat(chunks) };
      chunks.push(count < CHUNK_BYTES ? Buffer.from(chunk.subarray(0, count)) : chunk);
      size += count;
    }
    return { problem: `it is larger than ${MAX_PROGRAM_BYTES / 2 ** 20} MiB` };
  } catch (error) {
    return { problem: describeFileError(error) };
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** The file that a command was given. Throws a `UsageError` if it cannot be read. */
export function readSource(path: string): SourceInput & { content: Uint8Array } {
  const result = readLimited(path);
  if ('problem' in result) throw new UsageError(`cannot read ${path}: ${result.problem}`);
  return { path: path.replaceAll(sep, '/'), location: resolve(path).replaceAll(sep, '/'), content: result.content };
}

/** An import of a pipe or a device could wait for ever, so only files are read. */
export const readImport: ImportReader = (path) => {
  try {
    const stats = statSync(path);
    return stats.isFile() || stats.isDirectory() ? readLimited(path) : { problem: 'it is not a regular file' };
  } catch (error) {
    return { problem: describeFileError(error) };
  }
};

/** `NO_COLOR` wins over `FORCE_COLOR`, which wins over what the stream is. */
export function usesColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : Boolean(stream.isTTY) && TERM !== 'dumb';
}

export async function printDiagnostics(
  diagnostics: readonly Diagnostic[],
  stream: NodeJS.WriteStream = process.stderr,
): Promise<void> {
  if (diagnostics.length === 0) return;
  const { renderDiagnostics } = await import('../compiler/diagnostics/render.js');
  const { default: width } = await import('string-width');
  stream.write(renderDiagnostics(diagnostics, { color: usesColor(stream), width }));
}

/** The BIR of a PCD file; or null, after printing the errors and setting the exit status. Warnings are not printed. */
export async function compileFile(file: string | SourceInput, options: CompileOptions = {}): Promise<string | null> {
  const input = typeof file === 'string' ? readSource(file) : file;
  const { compile } = await import('../compiler/compile.js');
  const { bir, diagnostics } = compile(input, { read: readImport, ...options });
  if (bir === null) {
    await printDiagnostics(diagnostics.filter(isError));
    process.exitCode = EXIT.rejected;
  }
  return bir;
}
