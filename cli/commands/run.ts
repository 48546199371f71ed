import { dirname, join } from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { faultReport } from '../../vm/fault-report.js';
import { type Engine, ENGINES, printOutput, runCircuit } from '../../vm/run.js';
import { canGenerateCode } from '../../vm/jit/install.js';
import { EXIT, UsageError } from '../errors.js';
import { nodeHost } from '../host/node-host.js';
import { inputValues, readInputs } from '../inputs.js';
import { loadProgram } from '../programs.js';

interface Options {
  readonly engine?: Engine;
  readonly allow?: string[];
  readonly allowOpen?: true;
  readonly input?: string[];
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function permission(value: string, earlier?: string[]): string[] {
  if (value !== 'process') throw new InvalidArgumentError('The only permission is "process".');
  return collect(value, earlier);
}

async function run(file: string, args: string[], options: Options): Promise<void> {
  if (options.engine === 'jit' && !canGenerateCode())
    throw new UsageError('--engine jit needs to generate code, which this process forbids');
  const texts = readInputs(options.input ?? []);
  const loaded = await loadProgram(file, { allowOpen: options.allowOpen, extraInputs: [...texts.keys()] });
  if (loaded === null) return;
  const { circuit } = loaded.program;
  if (circuit === undefined)
    throw new UsageError(`${file} has no circuit to run: add one, as in PC main { OUTPUT "hello"; }`);
  const host = nodeHost({ args, allowProcess: options.allow !== undefined });
  const outcome = runCircuit(
    circuit,
    (invoke) => inputValues(circuit, texts, invoke),
    { host, engine: options.engine },
    printOutput,
  );
  if (outcome.kind === 'fault') {
    process.stderr.write(faultReport(outcome.fault, (path) => (loaded.fromSource ? join(dirname(file), path) : path)));
    process.exitCode = EXIT.fault;
  } else if (outcome.kind !== 'output') process.exitCode = outcome.status;
}

export function define(command: Command): void {
  command
    .description('run a circuit')
    .argument('<file>', 'a .pcd or .bir file')
    .argument('[args...]', "the program's own arguments, after --")
    .addOption(new Option('--engine <name>', 'force one engine').choices(ENGINES))
    .option('--allow <permission>', '"process" lets the circuit run commands and send signals', permission)
    .option('--allow-open', 'turn type and closure errors into warnings')
    .option('--input <name=value>', 'an input of the circuit; name=@file reads a file, and @@ is a plain @', collect)
    .addHelpText(
      'after',
      `
Examples:
  brikc run examples/word_counter.pcd -- README.md
  brikc run price.pcd --input amount=250 --input order=@order.json`,
    )
    .action(run);
}
