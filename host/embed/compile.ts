// From source or BIR to the embedding API's `CompileResult`.
import { loadCompiled } from '../../vm/bir/compiled.js';
import { MAX_PROGRAM_BYTES } from '../../vm/limits.js';
import { isBir, readBir } from '../../compiler/bir-file.js';
import { compile } from '../../compiler/compile.js';
import { diagnostic, diagnosticJson } from '../../compiler/diagnostics/diagnostic.js';
import { normalize } from '../../compiler/modules/paths.js';
import type { CompileOptions, ImportReader, SourceInput } from '../../compiler/options.js';
import { Source } from '../../compiler/syntax/source.js';
import { ownSources } from '../replay/identity.js';
import type { CompileResult } from './api.js';
import { demand, isContent } from './options.js';
import type { Platform } from './platform.js';
import { programOf } from './program.js';
import { toJs } from './to-js.js';

const TOO_LARGE = `larger than ${MAX_PROGRAM_BYTES / 2 ** 20} MiB`;

/** Imports from memory alone. */
export function readFiles(files: Readonly<Record<string, string | Uint8Array>>): ImportReader {
  const byPath = new Map<string, string | Uint8Array>();
  for (const [path, content] of Object.entries(files)) {
    demand(isContent(content), `the file ${path} must be a string or a Uint8Array`);
    byPath.set(normalize(path), content);
  }
  return (path) => {
    const content = byPath.get(path);
    if (content === undefined) return { problem: 'it is not among the files that were given' };
    return content.length > MAX_PROGRAM_BYTES ? { problem: `it is ${TOO_LARGE}` } : { content };
  };
}

function refuseIfTooLarge({ path, content }: SourceInput, code: 'E_SYNTAX' | 'E_BIR'): CompileResult | undefined {
  demand(isContent(content), 'a program must be a string or a Uint8Array');
  if (content.length <= MAX_PROGRAM_BYTES) return undefined;
  const error = diagnostic(code, new Source(path, ''), { start: 0, end: 0 }, `the program is ${TOO_LARGE}`);
  return { ok: false, diagnostics: [diagnosticJson(error)] };
}

export function loadProgram(platform: Platform, file: SourceInput): CompileResult {
  const refused = refuseIfTooLarge(file, 'E_BIR');
  if (refused) return refused;
  const read = readBir(file);
  if ('error' in read) return { ok: false, diagnostics: [diagnosticJson(read.error)] };
  return { ok: true, program: programOf(platform, read.program, read.bir), diagnostics: [] };
}

export function compileProgram(platform: Platform, file: SourceInput, options: CompileOptions): CompileResult {
  const refused = refuseIfTooLarge(file, 'E_SYNTAX');
  if (refused) return refused;
  if (isBir(file)) return loadProgram(platform, file);
  const compiled = compile(file, { ...options, exportAll: true });
  const diagnostics = compiled.diagnostics.map(diagnosticJson);
  if (compiled.bir === null) return { ok: false, diagnostics };
  const sources = ownSources(compiled.program.modules.map(({ source }) => source));
  return {
    ok: true,
    program: programOf(platform, loadCompiled(compiled.bir), compiled.bir, toJs, sources),
    diagnostics,
  };
}
