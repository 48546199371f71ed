// The JavaScript target: one module with the VM's runtime, the program's BIR and the JIT's translation of it.
import { stringLiteral } from '../../vm/jit/constants.js';
import { translate } from '../../vm/jit/translate.js';
import { type Offer, offersOf } from '../exports.js';
import type { Unit } from '../unit.js';
import { PACKAGES } from './packages.js';

/** What scripts/js-runtime.js made: bodies of functions of `(module, require, moduleUrl)`. */
export interface Bundles {
  readonly core: string;
  /** One for each of `PACKAGES`. */
  readonly packages: readonly string[];
}

export type ModuleFormat = 'module' | 'commonjs';

/** Any other word can name an export. With a `then`, a module could not be awaited. */
const RESERVED = /^(default|then|_observe)$/;

export function offersInJs({ program }: Unit): Offer[] {
  return offersOf(program, RESERVED);
}

const IDENTITY = {
  module: 'const [ownUrl, isMain] = [import.meta.url, import.meta.main];',
  commonjs: "const [ownUrl, isMain] = [require('node:url').pathToFileURL(__filename).href, undefined];",
};

// Node's modules come through `getBuiltinModule`, so that neither a browser nor a bundler meets an import.
const START = `
const builtin = globalThis.process?.getBuiltinModule;
function evaluate(body, find) {
  const module = { exports: {} };
  body(module, find, ownUrl);
  return module.exports;
}
const modules = Object.assign({ 'node:module': { createRequire: () => find } }, ...packages.map((body) => evaluate(body)));
const find = (name) => modules[name] ?? (name.startsWith('node:') ? builtin(name) : {});
const parts = evaluate(core, find);
const node = builtin && parts.node();
const program = parts.portable().load(compiled);
const { circuit, exported, observe } = parts.portable().callable(program, node?.hostOf(compiled));
if (node?.isScript(ownUrl, isMain)) node.runScript(compiled, program);
else if (!node && globalThis.process?.versions?.node) throw new Error('this module needs Node 20.16 or later');
`;

function wrapped(body: string): string {
  return `function (module, require, moduleUrl) {\n${body}}`;
}

/** Each exported name, after the local one that it stands for. */
function bindingsOf(offers: readonly Offer[]): string[][] {
  const named = offers.map(({ name, key }, index) => [key === undefined ? 'circuit' : `f${index}`, name]);
  return offers.some(({ key }) => key === undefined) ? [...named, ['circuit', 'default']] : named;
}

/** `export { local as name }` takes reserved words, and keeps the names out of the module's own scope. */
export function exportList(offers: readonly Offer[]): string {
  const lines = bindingsOf(offers).map(([local, name]) => `  ${local} as ${name},\n`);
  return `export {\n${lines.join('')}};\n`;
}

/** One plain assignment each, which is how Node finds the names for an `import`. */
function commonJsExports(offers: readonly Offer[]): string {
  const bindings = [['true', '__esModule'], ['observe', '_observe'], ...bindingsOf(offers)];
  return bindings.map(([local, name]) => `exports.${name} = ${local};\n`).join('');
}

export function translateToJs(unit: Unit, bundles: Bundles, format: ModuleFormat = 'module'): string {
  const { program, inputReader } = unit;
  const offers = offersInJs(unit);
  const used = new Set(
    program.functions.flatMap(({ uses }) => uses.flatMap(({ operation }) => operation.traits.facilities ?? [])),
  );
  const packages = bundles.packages.filter((_, at) => PACKAGES[at].facilities.some((each) => used.has(each)));
  return [
    '// Compiled from PCD by brikc. Run it with node, or import it.',
    ...(format === 'commonjs' ? ["'use strict';"] : []),
    'const compiled = {',
    `allowProcess: ${unit.allowProcess},`,
    `libraryFolder: ${stringLiteral(unit.libraryFolder)},`,
    `inputReader: ${inputReader === undefined ? 'null' : stringLiteral(inputReader.symbol)},`,
    `bir: ${stringLiteral(unit.bir.replace(/\n +/g, '\n'))},`,
    `install(runtime, program) {\n${translate(program, true)}},`,
    '};',
    `const core = ${wrapped(bundles.core)};`,
    `const packages = [${packages.map(wrapped).join(', ')}];`,
    IDENTITY[format],
    START,
    ...offers.flatMap(({ key }, at) => (key === undefined ? [] : `const f${at} = exported(${stringLiteral(key)});`)),
    format === 'commonjs' ? commonJsExports(offers) : `export { observe as _observe };\n${exportList(offers)}`,
  ].join('\n');
}
