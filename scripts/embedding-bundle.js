// Part of the build: the embedding API on Node as one file, since loading its modules one by one takes longer than a
// first run. There are two such files with the same code. In `embedding.js` the code is a text, so that V8 can be given
// its bytecode (host/node/embedding-start.ts). `embedding-plain.js` is for bundlers, Bun and Deno.
//
// Both stand beside the modules that find other files by their own place.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve, sep } from 'node:path';
import { build } from 'esbuild';
import { asciiOnly } from './ascii-only.js';
import { patch } from './patch.js';

/** Node has loaded these before any program starts. */
const LOADED_ALREADY = /^node:(fs|path|url|vm|module)$/;

/** An `import` of one of Node's modules also loads all that the module would offer lazily. */
const BUILTIN = `import { createRequire } from "node:module";
const builtin = (name) => process.getBuiltinModule?.(name) ?? createRequire(process.execPath)(name);`;

/** A function of another module loads that module when it is first called. */
function bindingOf(specifier, from) {
  const [name, local = name] = specifier.trim().split(' as ');
  const member = `builtin("${from}").${name}`;
  const isLazy =
    !LOADED_ALREADY.test(from) &&
    /^[a-z]/.test(name) &&
    typeof createRequire(import.meta.url)(from)[name] === 'function';
  return `const ${local} = ${isLazy ? `(...given) => ${member}(...given)` : `/* @__PURE__ */ (() => ${member})()`};`;
}

/** esbuild makes a variable of every constant that an `import()` can reach, and V8 then cannot fold it. */
function withoutDynamicImports(text) {
  const paths = [];
  const rest = text.replace(/\bimport\(("\.[^"]+")\)/g, (_, path) => `Promise.resolve($later${paths.push(path) - 1})`);
  return paths.map((path, at) => `import * as $later${at} from ${path};\n`).join('') + rest;
}

/** Inlined, the package is evaluated only when a program first needs it. */
const lazyPatterns = patch('lazy-patterns', /[\\/]embedded-platform\.js$/, [
  ['import * as re2 from "re2js";', ''],
  ['() => re2', '() => require("re2js")'],
]);

const ownModules = {
  name: 'own-modules',
  setup(bundler) {
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(resolve('dist') + sep)) return undefined;
      const contents = withoutDynamicImports(readFileSync(path, 'utf8'))
        .replace(/^import \* as (\w+) from ("node:[\w/]+");/gm, 'const $1 = builtin($2);')
        .replace(/^import \{([^}]*)\} from "(node:[\w/]+)";/gm, (_, names, from) =>
          names
            .split(',')
            .map((specifier) => bindingOf(specifier, from))
            .join(''),
        );
      return { contents };
    });
  },
};

/** A function of `builtin` and the place of its file, which gives those exports of a module. */
async function functionOf(path, names) {
  const { outputFiles } = await build({
    stdin: { contents: `import { ${names} } from './${path}'; exported = { ${names} };`, resolveDir: '.' },
    bundle: true,
    write: false,
    platform: 'node',
    format: 'esm',
    target: 'node20',
    minifyWhitespace: true,
    minifySyntax: true,
    // Node prints the line that threw an uncaught error, such as a TypeError for a wrong option.
    lineLimit: 120,
    legalComments: 'eof',
    // Only the commands print diagnostics.
    external: ['string-width'],
    define: { 'import.meta.url': 'moduleUrl' },
    plugins: path === 'dist/index.js' ? [lazyPatterns, ownModules] : [ownModules],
  });
  const code = asciiOnly(outputFiles[0].text);
  return `(function (builtin, moduleUrl) { "use strict"; let exported; ${code}\nreturn exported; })`;
}

const names = /^export \{([^}]*)\};/m.exec(readFileSync('dist/index.js', 'utf8'))[1].replace(/\s+/g, '');
const [api, start] = await Promise.all([
  functionOf('dist/index.js', names),
  functionOf('dist/host/node/embedding-start.js', 'evaluateBundle'),
]);
const hash = createHash('sha256').update(api).digest('hex');

const write = (file, maker) =>
  writeFileSync(`dist/host/node/${file}`, `${BUILTIN}\nexport const { ${names} } = ${maker};\n`);

write('embedding-plain.js', `${api}(builtin, import.meta.url)`);
write(
  'embedding.js',
  `${start}(builtin, import.meta.url).evaluateBundle(${JSON.stringify(api)}, "${hash}", builtin, import.meta.url)`,
);
