// Runs inside a compiled module on Node. It gives the program a host with the process's real files, streams and
// environment, and runs the circuit if the module was started as a script rather than imported.
import { realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Compiled } from '../js/module.js';
import type { BirFunction, Program } from '../../vm/bir/program.js';
import { Fault } from '../../vm/fault.js';
import { faultReport } from '../../vm/fault-report.js';
import type { Host } from '../../vm/host.js';
import { type Invoke, printOutput, runCircuit } from '../../vm/run.js';
import { itemsOf, type List } from '../../vm/values/list.js';
import { unitsOf } from '../../vm/values/text.js';
import type { Str, Value } from '../../vm/values/value.js';
import { checkSupplied } from '../../host/embed/supplied.js';
import { EXIT, UsageError } from '../../host/errors.js';
import { nodeHost } from '../../host/node/node-host.js';

export function hostOf({ allowProcess, libraryFolder }: Compiled, args: readonly string[] = []): Host {
  const host = nodeHost({ args, allowProcess });
  const env = (name: string): string =>
    name === 'BRIKC_STDLIB' ? (process.env[name] ?? libraryFolder) : host.world.env(name);
  return { ...host, world: { ...host.world, env } };
}

/**
 * Whether Node was started on the module at `url`, by any of its names or on standard input. `isMain` is
 * `import.meta.main`, where the runtime has it: Deno may forbid looking at the files.
 */
export function isScript(url: string, isMain: boolean | undefined): boolean {
  if (/\/\[eval\d*\]$/.test(url)) return true;
  if (isMain !== undefined) return isMain;
  try {
    return realpathSync(process.argv[1]) === realpathSync(fileURLToPath(url));
  } catch {
    return false;
  }
}

/** Gives the inputs, and leaves the program's own arguments in `args`. */
function readInputs(reader: BirFunction, args: string[], invoke: Invoke): Value[] {
  try {
    const [own, ...inputs] = itemsOf(invoke(reader, []) as List);
    args.splice(0, args.length, ...itemsOf(own as List).map((each) => unitsOf(each as Str)));
    return inputs;
  } catch (thrown) {
    throw thrown instanceof Fault && thrown.code === 'F_THROW' ? new UsageError(thrown.message) : thrown;
  }
}

function statusOf(compiled: Compiled, { circuit, functions }: Program): number {
  if (circuit === undefined) throw new UsageError('this module has no circuit to run: import its functions instead');
  const args = process.argv.slice(2);
  const reader = functions.find(({ symbol }) => symbol === compiled.inputReader);
  const inputs = (invoke: Invoke): Value[] => {
    checkSupplied(circuit.fn, undefined, 'the option "host", from a module that imports this one');
    return reader === undefined ? [] : readInputs(reader, args, invoke);
  };
  const outcome = runCircuit(circuit, inputs, { host: hostOf(compiled, args) }, printOutput);
  if (outcome.kind !== 'fault') return outcome.kind === 'output' ? EXIT.ok : outcome.status;
  process.stderr.write(faultReport(outcome.fault));
  return EXIT.fault;
}

export function runScript(compiled: Compiled, program: Program): void {
  try {
    process.exitCode = statusOf(compiled, program);
  } catch (thrown) {
    if (!(thrown instanceof UsageError)) throw thrown;
    process.stderr.write(`error: ${thrown.message}\n`);
    process.exitCode = EXIT.usage;
  }
}
