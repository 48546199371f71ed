import { type Command, Option } from 'commander';
import { Exchange } from '../../host/embed/exchange.js';
import { checkSupplied } from '../../host/embed/supplied.js';
import { anyMayWait } from '../../vm/analysis/waits.js';
import { Fault } from '../../vm/fault.js';
import { faultReport } from '../../vm/fault-report.js';
import { canGenerateCode } from '../../vm/jit/install.js';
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
import { nodeHost } from '../../host/node/node-host.js';
import { confinedImports } from '../../host/node/permissions.js';
import { inputValues } from '../../host/inputs.js';
import { addRunOptions, type RunOptions } from '../run-options.js';
import { planOf, type Runner, sandboxOf, servicesOf, withAnyTools } from '../run-plan.js';
import { loadProgram, openablePath, supervisorOf } from '../../host/node/load-program.js';
import { printDiagnostics, readImport, STANDARD_INPUT } from '../../host/node/sources.js';
import { loadHostModule } from '../../host/node/host-module.js';
import { completeInProcess } from '../../host/node/wait.js';
import type { Tools } from '../../tools/toolbox/command.js';
import type { Diagnostic } from '../../compiler/diagnostics/diagnostic.js';
import { isWasm } from '../../host/wasm/detect.js';

interface Options extends RunOptions {
  readonly engine?: Engine;
  readonly profile?: true;
  readonly eval?: string;
  readonly json?: true;
  readonly watch?: true;
}

/** How long a host module's own timers and connections may keep the process alive after the run. */
const LINGER_MILLISECONDS = 500;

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

async function run(file: string, givenArgs: string[], options: Options, tools?: Tools): Promise<void> {
  if (isWasm(file)) return (await import('../../host/wasm/run.js')).runWasm(file, givenArgs, options);
  const engine = engineOf(options);
  const { args, inputs, limits, around } = await planOf(file, givenArgs, options);
  const sandbox = sandboxOf(options);
  const ownFolders: string[] = [];
  const json = options.json && new (await import('../run-json.js')).JsonReport();
  const report = json ? (found: Diagnostic[]) => json.note(found) : printDiagnostics;
  const host = nodeHost({ args, sandbox, ownFolders, allowProcess: options.allow?.process });
  const world = json?.capturing(host) ?? host;
  const expression =
    options.eval === undefined ? undefined : (await import('../run-expression.js')).expressionOf(options.eval);
  if (Array.isArray(expression)) {
    await report(expression);
    process.exitCode = EXIT.rejected;
    return json?.printNoRun();
  }
  const read = sandbox ? confinedImports(file, sandbox.read ?? []) : readImport;
  const loaded = await loadProgram(file, {
    ...(tools?.optionsFor(file, read) ?? { read }),
    allowOpen: options.allowOpen,
    warnings: options.warnings,
    extraInputs: [...inputs.keys()],
    milliseconds: limits.milliseconds,
    engine,
    source: expression?.file,
    report: (found) => report(expression?.translate(found) ?? found),
  });
  if (loaded === null) return json?.printNoRun();
  const { circuit } = loaded.program;
  if (circuit === undefined)
    throw new UsageError(
      `${file === STANDARD_INPUT ? '<stdin>' : file} has no circuit to run: add one, as in PC main { OUTPUT "hello"; }`,
    );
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
    expression?.locate(outcome.fault);
    if (!json) process.stderr.write(faultReport(withinOutputLimit(outcome.fault, limits.outputBytes), pathOf));
    process.exitCode = EXIT.fault;
  } else if (outcome !== undefined && outcome.kind !== 'output') process.exitCode = outcome.status;
  // This may fail, and the report must not have said `ok` by then.
  served?.finish();
  if (outcome === undefined) json?.printNoRun();
  else json?.printOutcome(outcome, pathOf);
}

function runWithTools(file: string, args: string[], options: Options): Promise<void> {
  return withAnyTools(options, (tools) => run(file, args, options, tools));
}

/** The files, other than the program, that the flags have a run read. */
function filesReadBy({ input = [], host, tools, policy, replay }: Options): string[] {
  const inputs = input.map((setting) => /^\w+=@(?!@)(.*)$/s.exec(setting)?.[1]);
  return [...inputs, host, tools, policy, replay].filter((path) => path !== undefined);
}

async function dispatch(file: string | undefined, args: string[], options: Options): Promise<void> {
  // Like a program from a pipe, an expression has no folder.
  if (options.eval !== undefined)
    return runWithTools(STANDARD_INPUT, file === undefined ? [] : [file, ...args], options);
  if (file === undefined)
    throw new UsageError("name a file to run, or give an expression, as in `brikc run -e '6 * 7'`");
  if (!options.watch) return runWithTools(file, args, options);
  return (await import('../watch/watch.js')).watch([file], { others: filesReadBy(options) });
}

export function define(command: Command): void {
  command
    .description('Run a circuit.')
    .argument('[file]', 'a .pcd, .bir or .wasm file, or - for standard input')
    .argument('[args...]', "the program's own arguments, after --")
    .option('-e, --eval <code>', 'run this instead of a file, as the REPL would, with the library imported')
    .option('--json', 'print one JSON object with the result, what was printed, and any fault or errors')
    .addOption(new Option('--watch', 'run again whenever the program or an import changes').conflicts('eval'));
  addRunOptions(command)
    .addOption(new Option('--engine <name>', 'force one engine').choices(ENGINES))
    .option('--profile', 'list the PCD functions that take the time, on standard error')
    .addHelpText(
      'after',
      `
Examples:
  brikc run examples/word_counter.pcd -- README.md
  brikc run -e 'range(1, 11).sum()'
  brikc run price.pcd --input amount=250 --input order=@order.json
  brikc run assistant.pcd --host shop.mjs --input query=late
  brikc run untrusted.pcd --sandbox --allow read=data --timeout 2000
  brikc run job.pcd --record job.jsonl && brikc run job.pcd --replay job.jsonl`,
    )
    .action(dispatch);
}
