// Part of the build: bundles the playground's page and its worker into dist/playground/. The files are kept compressed,
// since only one command reads them (tools/playground/node/site.ts).
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** Runs only in a browser, and so only in these bundles. */
export const PAGE = 'tools/playground/page/';

function noticesOf(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notice = (folder) =>
    `== ${folder.split('node_modules/').at(-1)} ==\n\n${readFileSync(`${folder}/LICENSE`, 'utf8').trim()}\n`;
  return ['page.js and worker.js hold code from these packages.\n', ...[...folders].sort().map(notice)].join('\n');
}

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
    ['licences.txt', noticesOf(Object.keys(metafile.inputs))],
  ];
  mkdirSync('dist/playground', { recursive: true });
  for (const [name, content] of files) writeFileSync(`dist/playground/${name}.gz`, gzipSync(content));
}
