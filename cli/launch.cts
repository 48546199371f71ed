#!/usr/bin/env node
// The installed `brikc` command, written to start quickly. Loading many modules takes longer than a short command's own
// work. So the build bundles each command whose start-up matters into one script in dist/quick/, and saves V8's
// bytecode beside it. If the first argument names such a command, this file runs the bundle with that bytecode. Any
// other command goes to main.ts, which loads the ordinary modules.
//
// This file is CommonJS because starting Node's loader of ES modules would take longer than all the rest.
import type * as Fs from 'node:fs';
import type * as Vm from 'node:vm';

const { closeSync, existsSync, openSync, readFileSync, readSync, writeFileSync } = module.require(
  'node:fs',
) as typeof Fs;
const command = process.argv[2] ?? '';
const bundle = `${__dirname}/../quick/${command}.js`;

/** One buffer serves to read both the bundle and its bytecode, because fresh memory is slow when first touched. */
let space: Buffer | undefined;

/** The result is valid only until the next call, which reuses the buffer. */
function readBriefly(path: string): Buffer {
  space ??= Buffer.allocUnsafeSlow(2 ** 21);
  const fd = openSync(path, 'r');
  let length = 0;
  for (let count; (count = readSync(fd, space, length, space.length - length, null)) > 0;) length += count;
  closeSync(fd);
  return length < space.length ? space.subarray(0, length) : readFileSync(path);
}

if (/^[a-z]+$/.test(command) && existsSync(bundle)) {
  const { Script } = module.require('node:vm') as typeof Vm;
  const cache = `${bundle}.cache`;
  const text = readBriefly(bundle).toString('latin1');
  // V8 ignores the bytecode of another version, which only costs time.
  const script = new Script(text, { filename: bundle, cachedData: existsSync(cache) ? readBriefly(cache) : undefined });
  if (process.env.BRIKC_SAVE_BYTECODE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
  // When nothing is left to do, leaving at once spares Node from taking its heap apart.
  process.on('beforeExit', () => process.exit());
  (script.runInThisContext() as (load: NodeJS.Require, dist: string) => void)(require, `${__dirname}/..`);
} else {
  import('./main.js').catch((error: Error) => {
    process.stderr.write(`brikc: the installation is broken: ${error.message}\n`);
    process.exitCode = 2;
  });
}
