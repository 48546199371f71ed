// The embedding API: compile a PCD program once, then run it or call its functions in a sandbox (docs/embedding.md).
import { PLATFORM } from '#platform';
import type { CompileOptions, CompileResult, Guard, GuardOptions, Program } from './host/embed/api.js';
import { compileProgram, loadProgram, readFiles } from './host/embed/compile.js';
import { guardOf } from './host/policy/embedded.js';

export type {
  AsyncOptions,
  CompileOptions,
  CompileResult,
  Data,
  Decision,
  Diagnostic,
  Extern,
  Fault,
  Guard,
  GuardOptions,
  HostCall,
  HostFunctions,
  Limits,
  Image,
  Permissions,
  Program,
  RunOptions,
  RunResult,
  Step,
} from './host/embed/api.js';

/** Compiles PCD source. It can import the standard library and `options.files`, and nothing else. */
export function compile(source: string | Uint8Array, options: CompileOptions = {}): CompileResult {
  const { path = 'main.pcd', files = {}, allowOpen } = options;
  return compileProgram(PLATFORM, { path, content: source }, { read: readFiles(files), allowOpen });
}

/**
 * Compiles a `.pcd` file or loads a `.bir` file. It can import the standard library, and files under its own folder
 * and `options.importFrom`. Throws if the file cannot be read, and where there is no file system.
 */
export function compileFile(
  path: string,
  options: { readonly importFrom?: readonly string[]; readonly allowOpen?: boolean } = {},
): CompileResult {
  const { file, read } = PLATFORM.openProgram(path, options.importFrom ?? []);
  return compileProgram(PLATFORM, file, { read, allowOpen: options.allowOpen });
}

/** Loads what `brikc compile` wrote, or the `bir` of a program. It is validated, so it need not be trusted. */
export function load(bir: string | Uint8Array): CompileResult {
  return loadProgram(PLATFORM, { path: 'main.bir', content: bir });
}

/** Makes the decisions of `brikc guard` with `program` as the policy. Throws if the options do not fit it. */
export function createGuard(program: Program, options: GuardOptions = {}): Guard {
  return guardOf(PLATFORM, program, options);
}
