// Translates BIR to other languages. Each target has a folder, with its runtime as real source files in `runtime/`.
// They share the walk (steps.ts, lifetimes.ts), the type checks (guards.ts) and what a compiled program is: a `Unit`.
import { reachableFrom } from '../vm/analysis/reach.js';
import { loadBir } from '../vm/bir/load.js';
import type { BirFunction, Program } from '../vm/bir/program.js';
import type { Operation } from '../vm/operations/operation.js';
import { linkInputReader } from './input-reader.js';

export interface UnitOptions {
  /** Whether MC_60 to MC_62 work. If not, they fault as under `brikc run` without `--allow process`. */
  readonly allowProcess: boolean;
  /** What `BRIKC_STDLIB` reads as where the environment does not set it. */
  readonly libraryFolder: string;
  /** The text of a file under targets/. */
  readRuntime(path: string): string;
}

export interface Unit extends UnitOptions {
  /** The text of `program`. */
  readonly bir: string;
  readonly program: Program;
  /**
   * Present if the circuit declares inputs. Call it first, with no arguments. It gives an array: the program's own
   * arguments, which replace the command line's from then on, and then a value of the declared type for each input.
   * If it faults with `F_THROW`, write "error: ", the message and a newline to standard error and exit with 2.
   */
  readonly inputReader: BirFunction | undefined;
}

export function unitOf(bir: string, options: UnitOptions): Unit {
  // A folder of this machine has no place in a program that never asks for it.
  const settings = { ...options, libraryFolder: bir.includes('BRIKC_STDLIB') ? options.libraryFolder : '' };
  const program = loadBir(bir);
  if (!program.circuit?.inputs.length) return { ...settings, bir, program, inputReader: undefined };
  return { ...settings, ...linkInputReader(bir, program, options.readRuntime('runtime/inputs.pcd')) };
}

/** What running the circuit can call. */
export function functionsOfCircuit({ program, inputReader }: Unit): BirFunction[] {
  return [...reachableFrom([program.circuit?.fn, inputReader].filter((fn) => fn !== undefined))];
}

/** Why a target cannot give an operation, as in "it has no regular expressions". Undefined if it can. */
export type Lack = (operation: Operation) => string | undefined;

export interface Refusal {
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

/** The places in `functions` that the target cannot translate. */
export function refusalsIn(functions: Iterable<BirFunction>, target: string, lack: Lack): Refusal[] {
  return [...functions].flatMap(({ file, uses }) =>
    uses.flatMap(({ operation, line }) => {
      const reason = lack(operation);
      if (reason === undefined) return [];
      return [{ file, line, message: `${operation.label} is not available on the target ${target}: ${reason}` }];
    }),
  );
}
