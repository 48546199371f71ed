// Keeps V8's bytecode for the launcher's bundles, so that a command need not parse its own code at each start.
//
// V8 checks little of the bytecode that it is given. It takes that of another release of Node with the same V8, or a
// damaged copy, and then crashes. So an entry is keyed by the very executable and bundle that made it, and none ships.
//
// Bytecode covers only the functions that have run. So after a miss, a child process runs the command on an example and
// saves its own: what the user happened to run first may have been `--help`.
import type * as ChildProcess from 'node:child_process';
import { statSync } from 'node:fs';
import { Script } from 'node:vm';
import { DiskCache, shortHash } from '../host/node/cache.js';

const EXAMPLE = 'examples/agent_policy.pcd';
const EXAMPLE_INPUT = '{"tool_name":"Bash","tool_input":{"command":"cat a.txt | sort"},"cwd":"/project"}';
const TRAINING_MILLISECONDS = 10_000;
const RETRY_MILLISECONDS = 60_000;

function stampOf(path: string): string {
  const { size, mtimeMs } = statSync(path);
  return `${path} ${size} ${Math.floor(mtimeMs / 1000)}`;
}

/** Undefined where the runtime is not Node, or may not look at its own executable. */
function keyOf(bundle: string, text: string): string | undefined {
  const { bun, deno, node, v8 } = process.versions;
  if (bun || deno) return undefined;
  try {
    // The first line of a bundle holds the hash of the rest.
    return [
      node,
      v8,
      process.arch,
      stampOf(process.execPath),
      stampOf(bundle),
      text.slice(0, text.indexOf('\n')),
    ].join();
  } catch {
    return undefined;
  }
}

function train(dist: string, command: string): void {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- this runs only inside the CommonJS launcher
    const { spawnSync } = require('node:child_process') as typeof ChildProcess;
    const start = (saves: string): unknown =>
      spawnSync(
        process.execPath,
        [`${dist}/cli/launch.cjs`, command, `${dist}/../${EXAMPLE}`, ...(isHook ? ['--hook'] : [])],
        {
          input: EXAMPLE_INPUT,
          env: { ...process.env, NODE_OPTIONS: '', NODE_V8_COVERAGE: '', BRIKC_SAVE_BYTECODE: saves },
          timeout: TRAINING_MILLISECONDS,
        },
      );
    // A hook compiles its policy only the first time, and the bytecode should be that of the other times.
    const isHook = command === 'guard';
    if (isHook) start('');
    start('1');
  } catch {
    // A Node that may not start processes only starts more slowly.
  }
}

/** The bundle of `command`, whose file is `bundle` and holds `text`. */
export function compileBundle(dist: string, command: string, bundle: string, text: string): Script {
  const key = keyOf(bundle, text);
  if (key === undefined) return new Script(text, { filename: bundle });
  const cache = new DiskCache(dist);
  const name = `${command}-${process.version}-${shortHash(process.execPath + dist)}.bytecode`;
  const cachedData = cache.read(name, key);
  const script = new Script(text, { filename: bundle, cachedData });
  if (process.env.BRIKC_SAVE_BYTECODE) process.on('exit', () => cache.write(name, key, script.createCachedData()));
  else if (cachedData === undefined) {
    process.on('exit', () => {
      // An empty entry shows that the cache can be written, and keeps other starts from training for a while.
      const claim = `training ${Math.floor(Date.now() / RETRY_MILLISECONDS)}`;
      if (cache.read(name, key) ?? cache.read(name, claim)) return;
      if (cache.write(name, claim, new Uint8Array())) train(dist, command);
    });
  }
  return script;
}
