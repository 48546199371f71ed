// Reads programs from disk for the compiler, and prints what it has to say about them.
import { statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { type Diagnostic, isError } from '../../compiler/diagnostics/diagnostic.js';
import type { CompileOptions, ImportReader, SourceInput } from '../../compiler/options.js';
import { MAX_PROGRAM_BYTES } from '../../vm/limits.js';
import { EXIT, UsageError } from '../errors.js';
import { readAtMost } from './files.js';
import { readSome } from './streams.js';
import { reasonOf } from './system-error.js';
import { expectSource } from './tuning.js';

/** The path that stands for standard input on the command line. */
export const STANDARD_INPUT = '-';

/** Such a program has no folder of its own. */
export function isPiped(path: string): boolean {
  return path === STANDARD_INPUT || /^\/(dev|proc)\/(stdin|fd\/|self\/)/.test(path);
}

/** Opening /dev/stdin fails on Windows, and where standard input is a socket. */
function readStandardInput(): Uint8Array {
  const pieces: Uint8Array[] = [];
  for (let size = 0; size <= MAX_PROGRAM_BYTES;) {
    const piece = readSome(0, 1 << 16);
    if (piece.length === 0) break;
    pieces.push(piece);
    size += piece.length;
  }
  return Buffer.concat(pieces);
}

function readLimited(path: string): { content: Uint8Array } | { problem: string } {
  try {
    const content = path === '/dev/stdin' ? readStandardInput() : readAtMost(path, MAX_PROGRAM_BYTES);
    expectSource(content.length);
    return content.length > MAX_PROGRAM_BYTES
      ? { problem: `it is larger than ${MAX_PROGRAM_BYTES / 2 ** 20} MiB` }
      : { content };
  } catch (error) {
    return { problem: reasonOf(error) };
  }
}

export function sourceAt<T extends SourceInput['content']>(path: string, content: T): SourceInput & { content: T } {
  return { path: path.replaceAll(sep, '/'), location: resolve(path).replaceAll(sep, '/'), content };
}

/** Kept, since it cannot be read again. */
let piped: ReturnType<typeof readLimited> | undefined;

/** The file that a command was given. Throws a `UsageError` if it cannot be read. */
export function readSource(path: string): SourceInput & { content: Uint8Array } {
  const isDash = path === STANDARD_INPUT;
  const name = isDash ? '<stdin>' : path;
  const result = isDash ? (piped ??= readLimited('/dev/stdin')) : readLimited(path);
  if ('problem' in result) throw new UsageError(`cannot read ${name}: ${result.problem}`);
  return sourceAt(name, result.content);
}

/** An import of a pipe or a device could wait for ever, so only files are read. */
export const readImport: ImportReader = (path) => {
  try {
    const stats = statSync(path);
    return stats.isFile() || stats.isDirectory() ? readLimited(path) : { problem: 'it is not a regular file' };
  } catch (error) {
    return { problem: reasonOf(error) };
  }
};

/** `NO_COLOR` wins over `FORCE_COLOR`, which wins over what the stream is. */
export function usesColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : Boolean(stream.isTTY) && TERM !== 'dumb';
}

/** To standard error, or to `given`. */
export async function printDiagnostics(diagnostics: readonly Diagnostic[], given?: NodeJS.WriteStream): Promise<void> {
  if (diagnostics.length === 0) return;
  // Node loads its stream modules at the first mention of a stream, which takes longer than a short run.
  const stream = given ?? process.stderr;
  const { renderDiagnostics } = await import('../../compiler/diagnostics/render.js');
  const { default: width } = await import('string-width');
  stream.write(renderDiagnostics(diagnostics, { color: usesColor(stream), width }));
}

/** The BIR of a PCD file; or null, after printing the errors and setting the exit status. Warnings are not printed. */
export async function compileFile(file: string | SourceInput, options: CompileOptions = {}): Promise<string | null> {
  const input = typeof file === 'string' ? readSource(file) : file;
  const { compile } = await import('../../compiler/compile.js');
  const { bir, diagnostics } = compile(input, { read: readImport, ...options });
  if (bir === null) {
    await printDiagnostics(diagnostics.filter(isError));
    process.exitCode = EXIT.rejected;
  }
  return bir;
}
