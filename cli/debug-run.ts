// Sets up a run under the debugger as `run` would, but for its standard streams.
import { openSync } from 'node:fs';
import { Exchange } from '../host/embed/exchange.js';
import { checkSupplied } from '../host/embed/supplied.js';
import { EXIT, UsageError } from '../host/errors.js';
import { inputValues } from '../host/inputs.js';
import { loadHostModule } from '../host/node/host-module.js';
import { nodeHost } from '../host/node/node-host.js';
import { confinedImports } from '../host/node/permissions.js';
import { readImport } from '../host/node/sources.js';
import { readSome } from '../host/node/streams.js';
import { attempt, reasonOf } from '../host/node/system-error.js';
import { completeInProcess } from '../host/node/wait.js';
import { endingOf } from '../tools/debug/ending.js';
import { Engine } from '../tools/debug/engine.js';
import type { Link } from '../tools/debug/link.js';
import { openSubject } from '../tools/debug/open.js';
import type { Tools } from '../tools/toolbox/command.js';
import { anyMayWait } from '../vm/analysis/waits.js';
import type { World } from '../vm/host.js';
import { type Invoke, printOutput, runCircuit, startCircuit } from '../vm/run.js';
import type { Value } from '../vm/values/value.js';
import type { Launch } from './debug-options.js';
import { planOf, refuseOverwriting, sandboxOf, servicesOf, withAnyTools } from './run-plan.js';

const INPUT_PIECE_BYTES = 1 << 16;

/** The process's own standard input carries the debugger's commands. */
function inputFrom(path: string | undefined, link: Link): World['readInput'] {
  if (path === undefined) {
    let isTold = false;
    return () => {
      if (!isTold) link.print('note', "the program's standard input is empty: give it one with --stdin FILE\n");
      isTold = true;
      return new Uint8Array();
    };
  }
  try {
    const fd = openSync(path, 'r');
    return () => attempt('read standard input', () => readSome(fd, INPUT_PIECE_BYTES));
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}

/** Returns only if the program is rejected. */
export async function debugRun(launch: Launch, link: Link): Promise<void> {
  const { options } = launch;
  if (options.stdin !== undefined) refuseOverwriting(options, options.stdin, 'the input');
  return withAnyTools(options, (tools) => debugWith(launch, link, tools));
}

async function debugWith(
  { file, args: givenArgs, options, canType }: Launch,
  link: Link,
  tools?: Tools,
): Promise<void> {
  // Probes slow a run, so the sandbox's time limit would end some that `run` finishes. The user can pause instead.
  const { args, inputs, limits, around } = await planOf(file, givenArgs, {
    ...options,
    timeout: options.timeout ?? Infinity,
  });
  const sandbox = sandboxOf(options);
  const readInput = inputFrom(options.stdin, link);
  const ownFolders: string[] = [];
  const node = { ...nodeHost({ args, sandbox, ownFolders, allowProcess: options.allow?.process }), interactive: false };
  const read = sandbox ? confinedImports(file, sandbox.read ?? []) : readImport;
  const opened = await openSubject(
    file,
    {
      ...(tools?.optionsFor(file, read) ?? { read }),
      allowOpen: options.allowOpen,
      warnings: options.warnings,
      extraInputs: [...inputs.keys()],
    },
    (id) => tools === undefined || !id.startsWith('tools/'),
  );
  if (opened === null) return;
  const { loaded, subject } = opened;
  const { circuit } = subject;
  const own = options.host === undefined || options.replay ? undefined : await loadHostModule(options.host);
  const functions = tools ? { ...own, ...tools.functions } : own;
  const mayWait = anyMayWait(circuit.fn.program);
  const served = mayWait ? await servicesOf(options, node, ownFolders) : undefined;
  const exchange = new Exchange({ functions, services: served?.services, mode: 'async' });

  const values = (invoke: Invoke): Value[] => inputValues(circuit, inputs, invoke);
  const supplied = (invoke: Invoke): Value[] => {
    checkSupplied(circuit.fn, functions, '--host FILE.mjs');
    return values(invoke);
  };
  const engine = new Engine(subject, link, values, limits);
  engine.open();
  const world: World = {
    ...node.world,
    readInput: canType && options.stdin === undefined ? () => Buffer.from(engine.readTyped()) : readInput,
    writeOutput: (stream, bytes) => link.write(stream === 1 ? 'stdout' : 'stderr', bytes),
  };
  const outcome = await around(
    loaded,
    { ...node, world, responder: exchange, interactive: true },
    {
      live: (host) =>
        mayWait
          ? completeInProcess(
              () => startCircuit(circuit, supplied, engine.attach(host), printOutput),
              exchange,
              options.timeout,
            )
          : runCircuit(circuit, values, engine.attach(host), printOutput),
      replayed: (host, steps) => runCircuit(circuit, values, engine.attach(host, steps), printOutput),
    },
  );
  if (outcome?.kind === 'fault') tools?.locate(outcome.fault);
  try {
    served?.finish();
  } catch (thrown) {
    if (!(thrown instanceof UsageError)) throw thrown;
    link.print('stderr', `brikc: ${thrown.message}\n`);
  }
  engine.finish(
    outcome ? endingOf(outcome) : { status: EXIT.rejected, detail: 'the replay has diverged from the record' },
  );
}
