// Part of the build: bundles the playground's page and its worker into dist/playground/. The files are kept compressed,
// since only one command reads them (tools/playground/node/site.ts).
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { noticesOf } from './notices.js';

/** Runs only in a browser, and so only in these bundles. */
export const PAGE = 'tools/playground/page/';

export async function buildPlayground() {
  const { outputFiles, metafile } = await build({
    entryPoints: { page: `${PAGE}main.ts`, worker: `${PAGE}worker.ts`, style: `${PAGE}style.css` },
    outdir: 'dist/playground',
    write: false,
    metafile: true,
    bundle: true,
    minify: true,
    target: 'es2023',
    legalComments: 'eof',
    banner: { js: '/*! The notices of bundled packages are in licences.txt. */' },
  });
  const files = [
    ...outputFiles.map(({ path, contents }) => [basename(path), contents]),
    ...['index.html', 'icon.svg'].map((name) => [name, readFileSync(PAGE + name)]),
    ['licences.txt', noticesOf(metafile)],
  ];
  mkdirSync('dist/playground', { recursive: true });
  for (const [name, content] of files) writeFileSync(`dist/playground/${name}.gz`, gzipSync(content));
}
