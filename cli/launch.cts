#!/usr/bin/env node
// The installed `brikc` command, written to start quickly. Loading many modules takes longer than a short command's own
// work. So the build bundles each command whose start-up matters into one script in dist/quick/. If the first argument
// names such a command, this file runs the bundle, with the bytecode that bytecode.ts keeps for it. Any other command
// goes to main.ts, which loads the ordinary modules.
//
// This file is CommonJS because starting Node's loader of ES modules would take longer than all the rest. The build
// bundles what it requires into it.
/* eslint-disable @typescript-eslint/no-require-imports */
import type * as Fs from 'node:fs';
import type * as Path from 'node:path';
import type * as Bytecode from './bytecode.js';
import type * as Script from './script.js';

const { existsSync, readFileSync } = require('node:fs') as typeof Fs;
const dist = (require('node:path') as typeof Path).dirname(__dirname);
const { looksLikeProgram, runAsScript } = require('./script.js') as typeof Script;
const isScript = looksLikeProgram(process.argv[2] ?? '');
if (isScript) runAsScript(process.argv);
const command = process.argv[2] ?? '';
const bundle = `${dist}/quick/${command}.js`;
// The flags whose code a bundle leaves out (scripts/build.js), since most starts do without it.
const unbundled =
  command === 'guard' ? /^--(http|proxy)(=|$)/ : command === 'run' ? /^(-e|--eval|--json|--watch)/ : /^--watch/;
const needsMore = !isScript && process.argv.some((word) => unbundled.test(word));

if (/^[a-z]+$/.test(command) && !needsMore && existsSync(bundle)) {
  const { compileBundle } = require('./bytecode.js') as typeof Bytecode;
  // A bundle is ASCII, and Node reads UTF-8 in small pieces.
  const script = compileBundle(dist, command, bundle, readFileSync(bundle, 'latin1'));
  // When nothing is left to do, leaving at once spares Node from taking its heap apart. Another listener has
  // something to do.
  process.on('beforeExit', () => process.listenerCount('beforeExit') === 1 && process.exit());
  (script.runInThisContext() as (load: NodeJS.Require, dist: string) => void)(require, dist);
} else {
  import('./main.js').catch((error: Error) => {
    process.stderr.write(`brikc: the installation is broken: ${error.message}\n`);
    process.exitCode = 2;
  });
}
