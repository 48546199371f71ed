// What `brikc compile` asks of a target. Each file in targets/driver/targets/ exports one as `target`. The command
// finds them by listing that folder, so a new target needs no registration.
import { readdirSync, readFileSync } from 'node:fs';
import type { Refusal, Unit, UnitOptions } from '../unit.js';
import { packagePath } from '../../host/node/package.js';
import type { Generated } from '../../verify/node/emit-tests.js';

export interface Job {
  /** The BIR as it was compiled or read. */
  readonly bir: string;
  /** Loads it for translation. */
  unit(): Promise<Unit>;
  /** The file to compile, as the user named it. */
  readonly source: string;
  /** Undefined for standard output. */
  readonly output: string | undefined;
  /** Whether `--emit-tests` chose the output, in the build folder. The tests then suit the usual runners. */
  readonly isInBuildFolder?: boolean;
  /** With `--emit-tests`. The unit then exports every function that they call. */
  readonly tests: Generated | undefined;
}

export interface OutputFile {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** Whether it describes the output, so that whoever names the output with `-o` has it replaced too. */
  readonly belongsToOutput?: boolean;
}

export type Product =
  | { readonly content: string | Uint8Array; readonly companions?: readonly OutputFile[] }
  | { readonly refusals: readonly Refusal[] };

export interface Target {
  /** The name, then its other spellings. */
  readonly names: readonly string[];
  /** For the help. */
  readonly summary: string;
  /** Text goes to standard output by default; the others go to the source's name with `extension`. */
  readonly form: 'text' | 'binary' | 'executable';
  readonly extension: string;
  /** For a target whose tests import the output: with `--emit-tests` and no `-o`, both go to the build folder. */
  readonly inBuildFolder?: { readonly extension: string; readonly testCommand: string };
  /** Whether its output offers the file's functions, also those that the circuit does not call. */
  readonly offersFunctions?: boolean;
  /** Imports anything heavy itself. Throws `UsageError` for a missing toolchain. */
  build(job: Job): Promise<Product>;
}

export async function findTargets(): Promise<Target[]> {
  const files = readdirSync(packagePath('dist/targets/driver/targets')).filter((file) => file.endsWith('.js'));
  return Promise.all(
    files.sort().map(async (file) => ((await import(`./targets/${file}`)) as { target: Target }).target),
  );
}

export function unitOptions(allowProcess: boolean): UnitOptions {
  return {
    allowProcess,
    libraryFolder: packagePath('stdlib'),
    readRuntime: (path) => readFileSync(packagePath('targets', path), 'utf8').replaceAll('\r\n', '\n'),
  };
}
