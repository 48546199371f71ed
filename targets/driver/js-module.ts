// The JavaScript target, with the runtime that the build has bundled.
import { readFileSync } from 'node:fs';
import { declarationsOf } from '../js/declarations.js';
import { renderJsTests } from '../js/tests.js';
import { type Bundles, translateToJs } from '../js/translate.js';
import { packagePath } from '../../host/node/package.js';
import { companionTests } from './companion-tests.js';
import type { Job, Product } from './target.js';

const MODULE_EXTENSION = /\.(m?)js$/;

export function readBundles(): Bundles {
  return JSON.parse(readFileSync(packagePath('dist/js-runtime.json'), 'utf8')) as Bundles;
}

export async function buildModule(job: Job): Promise<Product> {
  const { output = '' } = job;
  const unit = await job.unit();
  // TypeScript looks for the declarations of `a.mjs` in `a.d.mts`.
  const path = output.replace(MODULE_EXTENSION, '.d.$1ts');
  const declarations = path === output ? [] : [{ path, content: declarationsOf(unit) }];
  const nameOf = (name: string): string => `${name}.test.mjs`;
  const tests = companionTests(job, nameOf, (suite, file) => renderJsTests(unit, suite, file));
  return { content: translateToJs(unit, readBundles()), companions: [...declarations, ...tests] };
}
