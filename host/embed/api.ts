// The types of the embedding API. index.ts is its entry, and the rest of this folder implements these types with the
// compiler and the VM.
import type { FaultCode, Frame } from '../../vm/fault.js';
import type { Limits } from '../../vm/limits.js';
import type { DiagnosticJson } from '../../compiler/diagnostics/diagnostic.js';

export type { Limits };
export type Diagnostic = DiagnosticJson;

/** A PCD value in JavaScript. An i64 is a `bigint` only where a number cannot hold it. */
export type Data =
  null | boolean | number | bigint | string | Data[] | { [key: string]: Data } | Map<string | number | bigint, Data>;

export interface CompileOptions {
  /** The name of the source in diagnostics and faults, and where its imports start from. */
  readonly path?: string;
  /** The sources that it may import, by path. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** Turns type and closure errors into warnings. */
  readonly allowOpen?: boolean;
}

/** With a program, the diagnostics are warnings. */
export type CompileResult =
  | { readonly ok: true; readonly program: Program; readonly diagnostics: Diagnostic[] }
  | { readonly ok: false; readonly diagnostics: Diagnostic[] };

/** What a run may reach. Anything else ends it with `F_DENIED`. */
export interface Permissions {
  /** Folders, with all that is under them, or single files. They must exist. */
  readonly read?: readonly string[];
  readonly write?: readonly string[];
  /** Names of environment variables. */
  readonly env?: readonly string[];
  /** Commands and signals. A command is not confined, so this grants everything. */
  readonly process?: boolean;
}

export interface RunOptions {
  readonly args?: readonly string[];
  readonly stdin?: string | Uint8Array;
  /** A limit that is left out has its default. `Infinity` lifts one. */
  readonly limits?: Partial<Limits>;
  readonly allow?: Permissions;
  /** By default the JIT, wherever code may be generated. */
  readonly engine?: 'interp' | 'jit';
}

export interface Fault {
  readonly code: FaultCode;
  readonly message: string;
  /** The innermost place outside the standard library. */
  readonly file: string;
  readonly line: number;
  /** Innermost first. */
  readonly stack: readonly Frame[];
}

export type RunResult = { readonly stdout: string; readonly stderr: string; readonly steps: number } & (
  | { readonly kind: 'value'; readonly value: Data }
  /** The program ended with an exit status instead of a value. */
  | { readonly kind: 'exit'; readonly status: number }
  | { readonly kind: 'fault'; readonly fault: Fault }
);

/** Whatever a program does, and whatever values it is given, ends in a result. Only wrong options throw. */
export interface Program {
  /** For `load`. */
  readonly bir: string;
  /** The circuit's inputs and their types; null if there is no circuit. */
  readonly inputs: readonly { readonly name: string; readonly type: string }[] | null;
  /** The names that `call` takes. */
  readonly functions: readonly string[];
  /** Runs the circuit. */
  run(inputs?: Readonly<Record<string, unknown>>, options?: RunOptions): RunResult;
  /** Calls a function of the program's own file whose name does not start with `_`. */
  call(name: string, args?: readonly unknown[], options?: RunOptions): RunResult;
}
