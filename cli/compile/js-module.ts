// The JavaScript target, with the runtime that the build has bundled.
import { readFileSync } from 'node:fs';
import { declarationsOf } from '../../compiler/targets/js/declarations.js';
import { type Bundles, translateToJs } from '../../compiler/targets/js/translate.js';
import { packagePath } from '../package.js';
import type { Job, Product } from './target.js';

const MODULE_EXTENSION = /\.(m?)js$/;

export function readBundles(): Bundles {
  return JSON.parse(readFileSync(packagePath('dist/js-runtime.json'), 'utf8')) as Bundles;
}

export async function buildModule({ unit: load, output = '' }: Job): Promise<Product> {
  const unit = await load();
  // TypeScript looks for the declarations of `a.mjs` in `a.d.mts`.
  const path = output.replace(MODULE_EXTENSION, '.d.$1ts');
  const companions = path === output ? [] : [{ path, content: declarationsOf(unit) }];
  return { content: translateToJs(unit, readBundles()), companions };
}
