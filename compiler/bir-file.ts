// Loads a `.bir` file, and reports a mistake in it as a diagnostic, in the same form as a mistake in source.
import { BirError, loadBir } from '../vm/bir/load.js';
import type { Program } from '../vm/bir/program.js';
import { type Diagnostic, diagnostic } from './diagnostics/diagnostic.js';
import type { SourceInput } from './options.js';
import { decodeSource } from './syntax/decode.js';

/** By its name, or by its first line, which is never valid PCD. */
export function isBir({ path, content }: SourceInput): boolean {
  const start = typeof content === 'string' ? content.slice(0, 5) : String.fromCharCode(...content.subarray(0, 5));
  return /\.bir$/i.test(path) || /^bir \d/.test(start);
}

export function readBir(file: SourceInput): { program: Program; bir: string } | { error: Diagnostic } {
  const { source, error } = decodeSource(file.path, file.content);
  if (error) return { error };
  try {
    return { program: loadBir(source.text), bir: source.text };
  } catch (thrown) {
    if (!(thrown instanceof BirError)) throw thrown;
    const start = source.lineStarts[thrown.line - 1] ?? 0;
    const line = { start, end: start + source.lineText(thrown.line).length };
    return { error: diagnostic('E_BIR', source, line, thrown.message) };
  }
}
