// Bundles the large packages that only a few commands need. Installed whole they take about 60 MB, of which brikc uses
// a thirtieth. Each module in host/bundled/ names what is used, and is built with the packages inside it.
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { noticesOf } from './notices.js';

/** Parts that were written as CommonJS load Node's own modules with `require`. */
const REQUIRE = 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);';

function bundle(name, format) {
  return build({
    entryPoints: [`host/bundled/${name}.ts`],
    outfile: `dist/host/bundled/${name}.${format === 'esm' ? 'js' : 'cjs'}`,
    bundle: true,
    format,
    platform: 'node',
    target: 'node20',
    banner: { js: format === 'esm' ? REQUIRE : '' },
    // Names stay, since the packages put those of their classes in messages.
    minifyWhitespace: true,
    minifySyntax: true,
    legalComments: 'eof',
    metafile: true,
  });
}

// The client is CommonJS because it is loaded in the middle of a synchronous call.
const built = await Promise.all([bundle('mcp-server', 'esm'), bundle('mcp-client', 'cjs')]);
writeFileSync('dist/host/bundled/LICENSES.txt', noticesOf(...built.map(({ metafile }) => metafile)));
