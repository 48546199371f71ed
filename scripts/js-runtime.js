// Part of the build: bundles the VM, and each npm package that a monomer needs, as the text that a compiled module carries.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { PACKAGES } from '../dist/targets/js/packages.js';
import { patch } from './patch.js';

/** The program comes translated, so the translator stays out, and with it all that would generate code. */
const translatedAhead = patch('translated-ahead', /[\\/]vm[\\/]jit[\\/]install\.js$/, [
  [
    /^[^]+/g,
    'export const canGenerateCode = () => true, isInstalled = () => true, install = () => {}, installLoop = () => null;',
  ],
]);

/** The body of a function of `(module, require, moduleUrl)`. */
async function bundle(contents, options) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    write: false,
    format: 'cjs',
    platform: 'neutral',
    target: 'es2022',
    minify: true,
    legalComments: 'eof',
    logOverride: { 'empty-import-meta': 'error' },
    ...options,
  });
  return outputFiles[0].text;
}

function bundlePackage({ modules }) {
  const entries = modules.map((name) => `${JSON.stringify(name)}: require(${JSON.stringify(name)})`);
  const folder = `node_modules/${/^(@[^/]+\/)?[^/]+/.exec(modules[0])[0]}`;
  const licence = readFileSync(`${folder}/LICENSE`, 'utf8').trim();
  return bundle(`module.exports = { ${entries} };`, { banner: { js: `/*! ${folder.slice(13)}: ${licence} */` } });
}

// Node's part is only evaluated on Node.
const CORE = `
  module.exports.portable = () => require('./dist/targets/js/module.js');
  module.exports.node = () => require('./dist/targets/driver/js-script.js');`;

const [core, ...packages] = await Promise.all([
  bundle(CORE, {
    external: ['node:*', ...PACKAGES.flatMap(({ modules }) => modules)],
    define: { 'import.meta.url': 'moduleUrl' },
    plugins: [translatedAhead],
  }),
  ...PACKAGES.map(bundlePackage),
]);
writeFileSync('dist/js-runtime.json', JSON.stringify({ core, packages }));
