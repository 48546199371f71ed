// Builds dist/: one JavaScript file for each source file, so that coverage maps back truly.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { build } from 'esbuild';
import { asciiOnly } from './ascii-only.js';
import { LAYERS } from './layers.js';
import { patch } from './patch.js';
import { buildPlayground, PAGE } from './playground.js';

const LAUNCHER = 'dist/cli/launch.cjs';

// A module that was deleted or moved must not keep working from an earlier build.
rmSync('dist', { recursive: true, force: true });

const sources = LAYERS.flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
  .concat('index.ts')
  .filter((file) => /(?<!\.d)\.tsx?$/.test(file))
  .filter(
    (file) =>
      ![PAGE, 'host/bundled/', 'tools/vscode/'].some((bundled) => file.replaceAll('\\', '/').startsWith(bundled)),
  );

await build({
  entryPoints: sources,
  outdir: 'dist',
  outbase: '.',
  format: 'esm',
  target: 'node20',
  jsxImportSource: '#ink',
  sourcemap: true,
  sourcesContent: false,
});

// The library travels inside the JavaScript, so compiling needs no file system.
const library = readdirSync('stdlib')
  .sort()
  .map((name) => [`stdlib/${name}`, readFileSync(`stdlib/${name}`, 'utf8').replaceAll('\r\n', '\n')]);
writeFileSync('dist/stdlib.js', `export const STDLIB = new Map(${JSON.stringify(library)});\n`);

// Compiled here, so that reading JSON input needs no compiler.
const { compile } = await import('../dist/compiler/compile.js');
const reader = compile({ path: 'input.pcd', content: 'import "stdlib/json.pcd"; fn read(text) { parse(text) }' });
if (reader.bir === null) throw new Error(`stdlib/json.pcd does not compile: ${reader.diagnostics[0].message}`);
writeFileSync('dist/json-reader.js', `export const JSON_READER = ${JSON.stringify(reader.bir)};\n`);

await Promise.all([import('./js-runtime.js'), import('./bundled-packages.js'), buildPlayground()]);

await build({
  entryPoints: ['cli/launch.cts'],
  outfile: LAUNCHER,
  bundle: true,
  external: ['./main.js'],
  platform: 'node',
  target: 'node20',
});
await build({ entryPoints: ['host/node/import.cts'], outfile: 'dist/host/node/import.cjs', target: 'node20' });
chmodSync(LAUNCHER, 0o755);

const urlOf = (path) =>
  `require("node:url").pathToFileURL(dist + ${JSON.stringify(`/${relative('dist', path)}`)}).href`;

/** Matches the modules in this project's dist/, and not those in a package's. */
const OWN_MODULES = new RegExp(`^${resolve('dist').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}[\\\\/].*\\.js$`);

/** In a bundle, a module still knows its own place, and loads others with the launcher's `require`. */
const ownModules = patch('own-modules', OWN_MODULES, [
  ['import { createRequire } from "node:module";', ''],
  [/createRequire\((import\.meta\.url|process\.execPath)\)/g, 'require'],
  ['import.meta.url', urlOf],
  [/^import \* as (\w+) from ("node:\w+");/gm, 'const $1 = require($2);'],
]);

/** Loading these two modules slows every start, so `child_process` waits until commander would use it. */
const lazyCommander = patch('lazy-commander', /commander[\\/]lib[\\/]command\.js$/, [
  ["require('node:child_process')", "new Proxy({}, { get: (_, name) => require('node:child_process')[name] })"],
  ["require('node:process')", 'globalThis.process'],
]);

const COMPILER = 'dist/quick/compiler.cjs';

/** A hook mostly finds its policy compiled, and would only pay for the size of the compiler and the library. */
const separateCompiler = {
  name: 'separate-compiler',
  setup(bundler) {
    bundler.onResolve({ filter: /\/compiler\/compile\.js$/ }, ({ kind }) =>
      kind === 'dynamic-import'
        ? { path: `../${relative('dist', COMPILER).replaceAll('\\', '/')}`, external: true }
        : undefined,
    );
  },
};

await build({
  entryPoints: ['dist/compiler/compile.js'],
  outfile: COMPILER,
  bundle: true,
  platform: 'node',
  target: 'node20',
  minify: true,
});

/** Bundles a command for cli/launch.cts, and starts it once, which leaves its bytecode in dist/cache/. */
async function bundleCommand(name) {
  const contents = `
    import * as command from './dist/cli/commands/${name}.js';
    import { runCommandLine } from './dist/cli/command-line.js';
    import { expectShortWork, expectLongWork } from './dist/host/node/tuning.js';
    expectShortWork();
    // V8 takes saved bytecode only under the flags that it was saved with.
    if (process.env.BRIKC_SAVE_BYTECODE) process.prependListener('exit', expectLongWork);
    runCommandLine(async () => [['${name}', command]]);`;
  const outfile = `dist/quick/${name}.js`;
  await build({
    stdin: { contents, resolveDir: '.' },
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20',
    // The launcher runs these from the ordinary modules.
    external: ['*/guard/http.js', '*/guard/proxy/relay.js', '*/watch/watch.js', '*/run-expression.js', '*/run-json.js'],
    minify: true,
    legalComments: 'eof',
    supported: { 'dynamic-import': false },
    banner: { js: '(function (require, dist) { "use strict";' },
    footer: { js: '})' },
    plugins: [...(name === 'guard' ? [separateCompiler] : []), ownModules, lazyCommander],
    // Any use of `import.meta` that the patch missed would be undefined in the bundle.
    logOverride: { 'empty-import-meta': 'error' },
  });
  const text = asciiOnly(readFileSync(outfile, 'utf8'));
  writeFileSync(outfile, `// ${createHash('sha256').update(text).digest('hex')}\n${text}`);
  execFileSync(process.execPath, [LAUNCHER, name, '--help']);
}

await import('./embedding-bundle.js');

await Promise.all(['run', 'guard', 'check'].map(bundleCommand));
