// Keeps V8's bytecode for the launcher's bundles, so that a command need not parse its own code at each start.
//
// Bytecode covers only the functions that have run. So after a miss, a child process runs the command on an example and
// saves its own: what the user happened to run first may have been `--help`.
import type * as ChildProcess from 'node:child_process';
import { Script } from 'node:vm';
import { bytecodeKey, claimTraining } from '../host/node/bytecode-key.js';
import { DiskCache, shortHash } from '../host/node/cache.js';

const EXAMPLE = 'examples/agent_policy.pcd';
const EXAMPLE_INPUT = '{"tool_name":"Bash","tool_input":{"command":"cat a.txt | sort"},"cwd":"/project"}';
const TRAINING_MILLISECONDS = 10_000;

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
  // The first line of a bundle holds the hash of the rest.
  const key = bytecodeKey(text.slice(0, text.indexOf('\n')), bundle);
  if (key === undefined) return new Script(text, { filename: bundle });
  const cache = new DiskCache(dist);
  const name = `${command}-${process.version}-${shortHash(process.execPath + dist)}.bytecode`;
  const cachedData = cache.read(name, key);
  const script = new Script(text, { filename: bundle, cachedData });
  if (process.env.BRIKC_SAVE_BYTECODE) process.on('exit', () => cache.write(name, key, script.createCachedData()));
  else if (cachedData === undefined) process.on('exit', () => claimTraining(cache, name, key) && train(dist, command));
  return script;
}
