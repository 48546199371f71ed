// A runnable program from a source file or a `.bir` file.
import { diagnostic } from '../compiler/diagnostics/diagnostic.js';
import type { CompileOptions, SourceInput } from '../compiler/options.js';
import { decodeSource } from '../compiler/syntax/decode.js';
import { BirError, loadBir } from '../vm/bir/load.js';
import type { Program } from '../vm/bir/program.js';
import { EXIT } from './errors.js';
import { compileFile, printDiagnostics, readSource } from './sources.js';

export interface Loaded {
  readonly program: Program;
  readonly bir: string;
  /** If so, the paths in the BIR are relative to the file's folder. */
  readonly fromSource: boolean;
}

/** By its name, or by its first line, which is never valid PCD. */
export function isBir({ path, content }: SourceInput): boolean {
  const start = typeof content === 'string' ? content.slice(0, 5) : String.fromCharCode(...content.subarray(0, 5));
  return /\.bir$/i.test(path) || /^bir \d/.test(start);
}

/** Null after printing the errors and setting the exit status. */
export async function loadProgram(path: string, options: CompileOptions = {}): Promise<Loaded | null> {
  const file = readSource(path);
  if (isBir(file)) return loadBirFile(file);
  const bir = await compileFile(file, options);
  if (bir === null) return null;
  return loadBirFile({ path: `${path} (as BIR)`, content: bir }).then(
    (loaded) => loaded && { ...loaded, fromSource: true },
  );
}

async function loadBirFile(file: SourceInput): Promise<Loaded | null> {
  const decoded = decodeSource(file.path, file.content);
  const { source } = decoded;
  let problem = decoded.error;
  try {
    if (problem === null) return { program: loadBir(source.text), bir: source.text, fromSource: false };
  } catch (error) {
    if (!(error instanceof BirError)) throw error;
    const start = source.lineStarts[error.line - 1] ?? 0;
    problem = diagnostic('E_BIR', source, { start, end: start + source.lineText(error.line).length }, error.message);
  }
  await printDiagnostics([problem]);
  process.exitCode = EXIT.rejected;
  return null;
}
