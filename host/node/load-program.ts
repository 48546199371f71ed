// A runnable program from a source file or a `.bir` file.
import { dirname, join } from 'node:path';
import { isBir, readBir } from '../../compiler/bir-file.js';
import { type Diagnostic, isError, warningsAmong } from '../../compiler/diagnostics/diagnostic.js';
import type { CompileOptions, SourceInput } from '../../compiler/options.js';
import type { Program } from '../../vm/bir/program.js';
import { type Engine, prepareCircuit } from '../../vm/run.js';
import type { Supervisor } from '../../vm/tier.js';
import { EXIT } from '../errors.js';
import { ownSources, type SourceText } from '../replay/identity.js';
import { CompiledCache } from './compiled-cache.js';
import { expectLongWork } from './tuning.js';
import { withinTime } from './watchdog.js';
import { printDiagnostics, readImport, readSource } from './sources.js';

export interface Loaded {
  readonly program: Program;
  readonly bir: string;
  /** If so, the paths in the BIR are relative to the file's folder. */
  readonly fromSource: boolean;
  /** The user's own files, without the library's. */
  readonly sources: readonly SourceText[];
}

export interface LoadOptions extends CompileOptions {
  /** The time limit of the run to come. Compiling and loading get as long again. */
  readonly milliseconds?: number;
  /** The engine of that run, if one is forced. Translating for it counts as compiling. */
  readonly engine?: Engine;
  /** Keeps the compiled form on disk for the next time. Warnings are not kept, so it must not ask for them. */
  readonly isCached?: boolean;
  /** Stands in place of the file. */
  readonly source?: SourceInput;
  /** Takes the errors and warnings, which are then not printed. */
  readonly report?: (diagnostics: Diagnostic[]) => Promise<void> | void;
}

/** A short limit on a run is not meant for the compiler, which starts cold. */
const LEAST_COMPILE_MILLISECONDS = 2000;

function timeToCompile(milliseconds = Infinity): number {
  return Math.max(milliseconds, LEAST_COMPILE_MILLISECONDS);
}

/** For runs with that time limit. Translating gets as long as compiling, or else the interpreter does the work. */
export function supervisorOf(milliseconds: number): Supervisor {
  return (translate) => {
    const isDone = withinTime(timeToCompile(milliseconds), translate) !== undefined;
    expectLongWork();
    return isDone;
  };
}

/** Null after printing the errors and setting the exit status. It prints warnings only if `warnings` is true. */
export async function loadProgram(path: string, options: LoadOptions = {}): Promise<Loaded | null> {
  const { source: file = readSource(path), report = printDiagnostics } = options;
  const readImported = options.read ?? readImport;
  const cache = options.isCached && !isBir(file) ? new CompiledCache(file, options, readImported) : undefined;
  const kept = cache?.load();
  if (kept) return Object.assign(kept, { fromSource: true });
  const compiler = isBir(file) ? undefined : await import('../../compiler/compile.js');
  let warnings: Diagnostic[] = [];
  const load = (): Loaded | Diagnostic[] => {
    const compiled = compiler?.compile(file, {
      ...options,
      read: cache?.read ?? readImported,
      warnings: options.warnings === true,
    });
    if (compiled && options.warnings) warnings = warningsAmong(compiled.diagnostics);
    if (compiled?.bir === null) return compiled.diagnostics.filter(isError);
    const read = readBir(compiled ? { path: `${path} (as BIR)`, content: compiled.bir } : file);
    if ('error' in read) return [read.error];
    if (read.program.circuit && options.engine !== undefined) prepareCircuit(read.program.circuit, options.engine);
    const sources = ownSources(compiled?.program.modules.map(({ source }) => source) ?? []);
    return { ...read, fromSource: compiled !== undefined, sources };
  };
  const milliseconds = timeToCompile(options.milliseconds);
  const result = withinTime(milliseconds, load)?.result;
  if (options.engine !== undefined) expectLongWork();
  if (result === undefined) {
    process.stderr.write(`${path}: fault F_LIMIT: the time limit of ${milliseconds} ms is used up while compiling\n`);
    process.exitCode = EXIT.fault;
  } else if (Array.isArray(result)) {
    await report(result);
    process.exitCode = EXIT.rejected;
  } else {
    await report(warnings);
    cache?.save(result);
    return result;
  }
  return null;
}

/** Turns a path in the BIR of the program at `path` into one that the user can open. */
export function openablePath(path: string, { fromSource }: Loaded): (file: string) => string {
  return (file) => (fromSource && !file.startsWith('stdlib/') ? join(dirname(path), file) : file);
}
