// The thread on which a WASI command runs.
import { WASI } from 'node:wasi';
import { parentPort, workerData } from 'node:worker_threads';
import { packagePath } from '../node/package.js';

export interface Start {
  readonly module: WebAssembly.Module;
  readonly args: string[];
}

export type Ending = { readonly status: number } | { readonly trap: string } | { readonly unfit: string };

function run({ module, args }: Start): Ending {
  const env = { ...process.env, PWD: process.cwd(), BRIKC_STDLIB: packagePath('stdlib') };
  const wasi = new WASI({ version: 'preview1', args, env, preopens: { '/': '/' }, returnOnExit: true });
  // Called directly, these take a fast path of V8 on which a garbage collection crashes some versions of Node.
  const calls = Object.entries(wasi.wasiImport).map(([name, call]) => [name, (...given: unknown[]) => call(...given)]);
  try {
    return {
      status: wasi.start(new WebAssembly.Instance(module, { wasi_snapshot_preview1: Object.fromEntries(calls) })),
    };
  } catch (error) {
    const { message } = error as Error;
    return error instanceof WebAssembly.RuntimeError || error instanceof RangeError
      ? { trap: message }
      : { unfit: message };
  }
}

parentPort?.postMessage(run(workerData as Start));
