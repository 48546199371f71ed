// Bundles the large packages that only a few commands need. Installed whole they take about 60 MB, of which brikc uses
// a small part. Each module in host/bundled/ names what is used, and is built with the packages inside it.
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { noticesOf } from './notices.js';
import { patch } from './patch.js';

/** Parts that were written as CommonJS load Node's own modules with `require`. */
const REQUIRE = 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);';

/** A variable named CI must not make ink hold its screen back, nor one named DEV make it look for React's tools. */
const plainInk = [
  patch('ink-in-ci', /is-in-ci[\\/]index\.js$/, [['export default isInCi', 'export default false']]),
  patch('ink-devtools', /ink[\\/]build[\\/](ink|reconciler)\.js$/, [
    ['isDev()', 'false'],
    ["await import('./devtools.js');", ''],
  ]),
];

function bundle(name, format, plugins = []) {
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
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins,
  });
}

// The client is CommonJS because it is loaded in the middle of a synchronous call.
const built = await Promise.all([
  bundle('ink', 'esm', plainInk),
  bundle('mcp-server', 'esm'),
  bundle('mcp-client', 'cjs'),
]);
writeFileSync('dist/host/bundled/LICENSES.txt', noticesOf(...built.map(({ metafile }) => metafile)));
