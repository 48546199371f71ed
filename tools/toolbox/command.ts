// `brikc run --tools`: the script and the connections are in one process.
import { setMaxListeners } from 'node:events';
import { sep } from 'node:path';
import { folderOf } from '../../compiler/modules/paths.js';
import type { ImportReader } from '../../compiler/options.js';
import type { HostFunctions } from '../../host/embed/api.js';
import type { Fault } from '../../vm/fault.js';
import { callersIn, type ScriptOptions, scriptOptions, toolFunctions } from './script.js';
import { exitSoon, Toolbox } from './toolbox.js';

export interface Tools {
  /** For compiling `file`, whose other imports come from `read`. */
  optionsFor(file: string, read: ImportReader): ScriptOptions;
  functions: HostFunctions;
  /** Moves a tool's fault to the place of its call. */
  locate(fault: Fault): void;
}

const CALL_MILLISECONDS = 60_000;

/** The servers run for as long as `use` does. */
export async function withTools(
  config: string,
  { policy, timeout = CALL_MILLISECONDS }: { policy?: string; timeout?: number },
  use: (tools: Tools) => Promise<void>,
): Promise<void> {
  const toolbox = await Toolbox.read(config, policy);
  const ended = new AbortController();
  setMaxListeners(0, ended.signal);
  const options = { milliseconds: timeout, signal: ended.signal };
  try {
    await toolbox.connect();
    const { catalog } = toolbox;
    await use({
      optionsFor: (file, read) => scriptOptions(catalog, folderOf(file.replaceAll(sep, '/')), read),
      functions: toolFunctions(catalog, (call) => toolbox.killingOnSignal(toolbox.call(call, options))),
      locate: ({ stack }) => void stack.splice(0, stack.length, ...callersIn(stack, catalog)),
    });
  } finally {
    ended.abort();
    await toolbox.killingOnSignal(toolbox.close());
    exitSoon();
  }
}
