// What goes into the compiler and what comes out.
import type { Checked } from './check/check.js';
import type { Diagnostic } from './diagnostics/diagnostic.js';
import type { Program } from './syntax/symbols.js';

export interface SourceInput {
  /** As the user would open it, with `/` between folders. */
  path: string;
  /** The absolute path, if known. It tells when an import that climbs out of the folder comes back into it. */
  location?: string;
  /** Bytes are decoded as the language prescribes. */
  content: string | Uint8Array;
}

/** Gets an import's path joined to the entry file's folder. `problem` completes "cannot import x: …". */
export type ImportReader = (path: string) => { content: string | Uint8Array } | { problem: string };

export interface CompileOptions {
  /** Without one, only the library can be imported. */
  read?: ImportReader;
  /** Turns type and closure errors into warnings. */
  allowOpen?: boolean;
  /** False saves the search for most warnings, where nobody will see them. */
  warnings?: boolean;
  /** The guard will run the circuit, so each of its outputs should be a decision. */
  isPolicy?: boolean;
  /** Names that become string inputs of the circuit, unless it declares them. */
  extraInputs?: readonly string[];
  /** Finds errors that only the caller can know of, such as in calls of a tool. It gets a resolved program. */
  checkFurther?: (program: Program) => Diagnostic[];
  /** Exports every public function of the entry file, even beside a circuit. */
  exportAll?: boolean;
  /** Exports the entry file's `test` blocks as `test.0`, `test.1`, …, in text order. */
  tests?: boolean;
}

export interface Analysis {
  /** Always there, for editors: after an error, parts of it are missing or unresolved. */
  program: Program;
  /** Errors and warnings. Errors all come from the first stage that found any. */
  diagnostics: Diagnostic[];
  /** What the checker found out, inferred types included. Null if an earlier stage found an error. */
  checked: Checked | null;
}

export interface Compilation extends Analysis {
  /** Null if there is an error. */
  bir: string | null;
}
