// `brikc run x.wasm`: runs a WASI command with this process's streams, files and environment.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { EXIT, UsageError } from '../errors.js';
import { readAtMost } from '../node/files.js';
import { reasonOf } from '../node/system-error.js';
import type { Ending, Start } from './worker.js';

const MAX_MODULE_BYTES = 2 ** 30;

/** PCD calls nest deeper than the main thread's stack allows. Only what is used is backed by memory. */
const STACK_MEGABYTES = 1024;

function loadModule(path: string): WebAssembly.Module {
  let bytes: Uint8Array;
  try {
    bytes = readAtMost(path, MAX_MODULE_BYTES);
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  try {
    return new WebAssembly.Module(bytes);
  } catch {
    throw new UsageError(`${path} is not a WebAssembly module, or it is damaged`);
  }
}

/** `options` are those of `brikc run` that were given. Those that need the VM are refused. */
export async function runWasm(path: string, args: readonly string[], options: { input?: string[] }): Promise<void> {
  const { input = [], ...others } = options;
  // `warnings` is there even if it was not given, and a module has none to hide.
  const given = Object.keys(others).filter((name) => name !== 'warnings');
  const [refused] = given.map((name) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`));
  if (refused !== undefined)
    throw new UsageError(`--${refused} cannot be applied to a WebAssembly module; run the .pcd or .bir file instead`);
  const module = loadModule(path);
  const exported = WebAssembly.Module.exports(module).map(({ name }) => name);
  if (!exported.includes('_start')) throw new UsageError(`${path} is not a WASI command: it does not export _start`);
  const takesInputs = exported.includes('brikc_takes_inputs');
  if (!takesInputs && input.length > 0) throw new UsageError(`the circuit in ${path} declares no inputs`);
  const settings = takesInputs ? [...input.flatMap((setting) => ['--input', setting]), '--'] : [];
  const worker = new Worker(new URL('./worker.js', import.meta.url), {
    workerData: { module, args: [path, ...settings, ...args] } satisfies Start,
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    execArgv: ['--no-warnings'],
    // Otherwise Node opens this process's streams for the worker, which makes a pipe non-blocking.
    stdout: true,
    stderr: true,
  });
  const [ending] = (await once(worker, 'message')) as [Ending];
  if ('unfit' in ending) throw new UsageError(`${path} is not a WASI command: ${ending.unfit}`);
  if ('trap' in ending) process.stderr.write(`${path}: the module trapped: ${ending.trap}\n`);
  process.exitCode = 'trap' in ending ? EXIT.fault : ending.status;
}
