import { type Command, Option } from 'commander';
import type { Permissions } from '../../host/embed/api.js';
import { SANDBOX_LIMITS } from '../../host/embed/limits.js';
import { Exchange } from '../../host/embed/exchange.js';
import type { Services } from '../../host/embed/services.js';
import { checkSupplied } from '../../host/embed/supplied.js';
import { anyMayWait } from '../../vm/analysis/waits.js';
import { Fault } from '../../vm/fault.js';
import { faultReport } from '../../vm/fault-report.js';
import type { Host } from '../../vm/host.js';
import { canGenerateCode } from '../../vm/jit/install.js';
import { NO_LIMITS } from '../../vm/limits.js';
import {
  type Engine,
  ENGINES,
  type Invoke,
  type Outcome,
  printOutput,
  runCircuit,
  startCircuit,
} from '../../vm/run.js';
import type { Value } from '../../vm/values/value.js';
import { EXIT, UsageError } from '../../host/errors.js';
import { isSameFile } from '../../host/node/output-files.js';
import { nodeHost, spellFlag } from '../../host/node/node-host.js';
import { confinedImports } from '../../host/node/permissions.js';
import { addInputOption, inputValues, readInputs } from '../../host/inputs.js';
import { addLimitOptions, amount, type LimitOptions, limitsOf, permission } from '../limit-options.js';
import { type Loaded, loadProgram, openablePath, supervisorOf } from '../../host/node/load-program.js';
import type { Setting } from '../../host/replay/format.js';
import { readImport } from '../../host/node/sources.js';
import { loadHostModule } from '../../host/node/host-module.js';
import { completeInProcess } from '../../host/node/wait.js';
import type { Tools } from '../../tools/toolbox/command.js';
import { isWasm } from '../../host/wasm/detect.js';

interface Options extends LimitOptions {
  readonly engine?: Engine;
  readonly sandbox?: true;
  readonly allow?: Permissions;
  readonly allowOpen?: true;
  readonly host?: string;
  readonly tools?: string;
  readonly policy?: string;
  readonly screen?: string;
  readonly audio?: string;
  readonly warnings?: boolean;
  readonly input?: string[];
  readonly profile?: true;
  readonly record?: string;
  readonly replay?: string;
}

interface Runner {
  /** With the real world, for which it may wait. */
  live(host: Host): Outcome | Promise<Outcome>;
  /** With a host that has all the answers already. */
  replayed(host: Host, steps: number): Outcome;
}

/** How a run is started, and what stands between it and the world. */
interface Plan extends Setting {
  readonly around: (program: Loaded, host: Host, runner: Runner) => Promise<Outcome | undefined>;
}

/** How long a host module's own timers and connections may keep the process alive after the run. */
const LINGER_MILLISECONDS = 500;

/** Granting one folder or variable would mean nothing if all the others stayed open. */
function sandboxOf({ sandbox, allow = {} }: Options): Permissions | undefined {
  return sandbox || allow.read || allow.write || allow.env ? allow : undefined;
}

async function planOf(file: string, args: string[], options: Options): Promise<Plan> {
  const limits = limitsOf(options, sandboxOf(options) ? SANDBOX_LIMITS : NO_LIMITS);
  const setting = { args, inputs: readInputs(options.input ?? []), limits };
  const { record, replay } = options;
  if (replay !== undefined) return replayPlan(replay, setting);
  if (record === undefined) return { ...setting, around: async (_program, host, { live }) => live(host) };
  if (isSameFile(record, file)) throw new UsageError(`--record would overwrite the program ${file}`);
  const { recorded } = await import('../../host/replay/record.js');
  return { ...setting, around: (program, host, { live }) => recorded(record, program, setting, host, live) };
}

/** What the command line gives replaces what was recorded; of two limits, the lower holds. */
async function replayPlan(path: string, given: Setting): Promise<Plan> {
  const { Divergence, recordedSetting, replayed } = await import('../../host/replay/replay.js');
  const recording = (await import('../../host/replay/read.js')).openRecording(path);
  const { args, inputs, limits } = recordedSetting(recording);
  const setting = {
    args: given.args.length > 0 ? given.args : args,
    inputs: new Map([...inputs, ...given.inputs]),
    limits: {
      steps: Math.min(limits.steps, given.limits.steps),
      milliseconds: given.limits.milliseconds,
      memoryBytes: Math.min(limits.memoryBytes, given.limits.memoryBytes),
      outputBytes: Math.min(limits.outputBytes, given.limits.outputBytes),
      calls: Math.min(limits.calls, given.limits.calls),
    },
  };
  const around: Plan['around'] = async (program, host, runner) => {
    try {
      const { outcome, note } = replayed(recording, program, setting, host, runner.replayed);
      if (note) process.stderr.write(`${path}: note: ${note}\n`);
      return outcome;
    } catch (thrown) {
      if (!(thrown instanceof Divergence)) throw thrown;
      process.stderr.write(`${path}: ${thrown.message}\n`);
      process.exitCode = EXIT.rejected;
      return undefined;
    }
  };
  return { ...setting, around };
}

/** A program chooses the message of its own fault, so that is output too. */
function withinOutputLimit(fault: Fault, bytes: number): Fault {
  const most = Math.max(bytes, 1000);
  if (fault.message.length <= most) return fault;
  const shortened = new Fault(fault.code, `${fault.message.slice(0, most)}…`);
  shortened.stack.push(...fault.stack);
  return shortened;
}

function engineOf({ engine, profile }: Options): Engine | undefined {
  if (profile && engine === 'interp')
    throw new UsageError('--profile measures the JIT, so it cannot use --engine interp');
  if ((profile || engine === 'jit') && !canGenerateCode())
    throw new UsageError(
      `${profile ? '--profile' : '--engine jit'} needs to generate code, which this process forbids`,
    );
  return profile ? 'jit' : engine;
}

/** Loaded only for a program that may ask for them. `finish` saves what the run left for --audio. */
async function servicesOf(
  options: Options,
  { world, interactive }: Host,
  ownFolders: string[],
): Promise<{ services(): Services; finish(): void }> {
  const { nodeServices } = await import('../../host/node/services.js');
  const { finish, ...media } = (await import('../../host/node/media.js')).mediaOf(options, interactive);
  const isSandboxed = sandboxOf(options) !== undefined;
  const setting = { ...media, isSandboxed, spell: spellFlag, ownFolders, readFile: world.readFile };
  return { services: () => nodeServices(options.allow ?? {}, setting), finish };
}

async function run(file: string, givenArgs: string[], options: Options, tools?: Tools): Promise<void> {
  if (isWasm(file)) return (await import('../../host/wasm/run.js')).runWasm(file, givenArgs, options);
  const engine = engineOf(options);
  const { args, inputs, limits, around } = await planOf(file, givenArgs, options);
  const sandbox = sandboxOf(options);
  for (const flag of ['screen', 'audio'] as const) {
    const path = options[flag];
    if (path !== undefined && isSameFile(path, file))
      throw new UsageError(`--${flag} would overwrite the program ${file}`);
  }
  const ownFolders: string[] = [];
  const world = nodeHost({ args, sandbox, ownFolders, allowProcess: options.allow?.process });
  const read = sandbox ? confinedImports(file, sandbox.read ?? []) : readImport;
  const loaded = await loadProgram(file, {
    ...(tools?.optionsFor(file, read) ?? { read }),
    allowOpen: options.allowOpen,
    warnings: options.warnings,
    extraInputs: [...inputs.keys()],
    milliseconds: limits.milliseconds,
    engine,
  });
  if (loaded === null) return;
  const { circuit } = loaded.program;
  if (circuit === undefined)
    throw new UsageError(`${file} has no circuit to run: add one, as in PC main { OUTPUT "hello"; }`);
  const pathOf = openablePath(file, loaded);
  const own = options.host === undefined || options.replay ? undefined : await loadHostModule(options.host);
  const functions = tools ? { ...own, ...tools.functions } : own;
  const served = anyMayWait(loaded.program) ? await servicesOf(options, world, ownFolders) : undefined;
  const exchange = new Exchange({ functions, services: served?.services, mode: 'async' });
  const settings = { limits, engine, supervise: supervisorOf(limits.milliseconds) };
  const values = (invoke: Invoke): Value[] => inputValues(circuit, inputs, invoke);
  const supplied = (invoke: Invoke): Value[] => {
    checkSupplied(circuit.fn, functions, '--host FILE.mjs');
    return values(invoke);
  };
  const runner: Runner = {
    live: (host) =>
      anyMayWait(loaded.program)
        ? completeInProcess(
            () => startCircuit(circuit, supplied, { ...settings, host }, printOutput),
            exchange,
            options.timeout,
          )
        : runCircuit(circuit, values, { ...settings, host }, printOutput),
    replayed: (host, steps) =>
      runCircuit(
        circuit,
        values,
        { ...settings, host, limits: { ...limits, steps: Math.min(steps, limits.steps) } },
        printOutput,
      ),
  };
  const start = (): Promise<Outcome | undefined> => around(loaded, { ...world, responder: exchange }, runner);
  const outcome = options.profile
    ? await (await import('../../tools/profile/profile.js')).profiled(loaded.program, pathOf, start)
    : await start();
  if (own !== undefined && !tools) setTimeout(() => process.exit(), LINGER_MILLISECONDS).unref();
  if (outcome?.kind === 'fault') {
    tools?.locate(outcome.fault);
    process.stderr.write(faultReport(withinOutputLimit(outcome.fault, limits.outputBytes), pathOf));
    process.exitCode = EXIT.fault;
  } else if (outcome !== undefined && outcome.kind !== 'output') process.exitCode = outcome.status;
  served?.finish();
}

async function runWithTools(file: string, args: string[], options: Options): Promise<void> {
  if (options.tools === undefined && options.policy !== undefined) throw new UsageError('--policy needs --tools');
  if (options.tools === undefined) return run(file, args, options);
  const { withTools } = await import('../../tools/toolbox/command.js');
  return withTools(options.tools, options, (tools) => run(file, args, options, tools));
}

export function define(command: Command): void {
  command
    .description('Run a circuit.')
    .argument('<file>', 'a .pcd, .bir or .wasm file')
    .argument('[args...]', "the program's own arguments, after --");
  addInputOption(command)
    .option('--host <file>', "answer the program's extern functions with the exports of a JavaScript module")
    .option('--tools <config>', 'offer the MCP servers of an mcpServers file as modules, "tools/NAME.pcd"')
    .option('--policy <file>', 'with --tools, judge each call of a tool as guard does')
    .option('--sandbox', 'deny files, variables and processes, and set every limit')
    .option(
      '--allow <permission>',
      'grant process or net=HOST[:PORT], or read=DIR, write=DIR or env=NAME, which imply --sandbox',
      permission,
    );
  addLimitOptions(command, SANDBOX_LIMITS, 'in the sandbox')
    .option(
      '--max-calls <count>',
      `limit the calls of host functions (in the sandbox: ${SANDBOX_LIMITS.calls})`,
      amount,
    )
    .addOption(new Option('--screen <file>', 'save the frame as a PNG whenever it is shown').conflicts('replay'))
    .addOption(new Option('--audio <file>', 'save the track as a WAV').conflicts('replay'))
    .option('--record <file>', 'log every host call')
    .addOption(new Option('--replay <file>', 'repeat a recorded run without touching the world').conflicts('record'))
    .addOption(new Option('--engine <name>', 'force one engine').choices(ENGINES))
    .option('--profile', 'list the PCD functions that take the time, on standard error')
    .option('--no-warnings', 'do not print warnings')
    .option('--allow-open', 'turn type and closure errors into warnings')
    .addHelpText(
      'after',
      `
Examples:
  brikc run examples/word_counter.pcd -- README.md
  brikc run price.pcd --input amount=250 --input order=@order.json
  brikc run assistant.pcd --host shop.mjs --input query=late
  brikc run untrusted.pcd --sandbox --allow read=data --timeout 2000
  brikc run job.pcd --record job.jsonl && brikc run job.pcd --replay job.jsonl`,
    )
    .action(runWithTools);
}
