// Builds dist/: one JavaScript file for each source file, so that coverage maps back truly.
import { chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const sources = ['vm', 'compiler', 'bootstrap', 'cli', 'bench']
  .filter(existsSync)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file}`))
  .concat(['index.ts'].filter(existsSync))
  .filter((file) => /(?<!\.d)\.tsx?$/.test(file));

await build({ entryPoints: sources, outdir: 'dist', outbase: '.', format: 'esm', target: 'node20', sourcemap: true });

// The library travels inside the JavaScript, so compiling needs no file system.
const library = (existsSync('stdlib') ? readdirSync('stdlib') : [])
  .sort()
  .map((name) => [`stdlib/${name}`, readFileSync(`stdlib/${name}`, 'utf8').replaceAll('\r\n', '\n')]);
writeFileSync('dist/stdlib.js', `export const STDLIB = new Map(${JSON.stringify(library)});\n`);

chmodSync('dist/cli/main.js', 0o755);
