// The JavaScript target, with the runtime that the build has bundled.
import { readFileSync } from 'node:fs';
import { parse } from 'node:path';
import { declarationsOf } from '../js/declarations.js';
import { renderJsSpec, renderJsTests, renderSpecLoader } from '../js/tests.js';
import { type Bundles, translateToJs } from '../js/translate.js';
import type { Unit } from '../unit.js';
import { packagePath } from '../../host/node/package.js';
import { companionTests } from './companion-tests.js';
import { moduleFormatAt } from './module-format.js';
import type { Job, OutputFile, Product } from './target.js';

const MODULE_EXTENSION = /\.(m?)js$/;

export function readBundles(): Bundles {
  return JSON.parse(readFileSync(packagePath('dist/js-runtime.json'), 'utf8')) as Bundles;
}

function testsFor(job: Job, unit: Unit): OutputFile[] {
  if (!job.isInBuildFolder)
    return companionTests(
      job,
      (name) => `${name}.test.mjs`,
      (suite, file) => renderJsTests(unit, suite, file),
    );
  const specOf = (name: string): string => `${name}.spec.js`;
  return [
    ...companionTests(job, specOf, (suite, file) => renderJsSpec(unit, suite, file)),
    ...companionTests(
      job,
      (name) => `${name}_test.js`,
      (_, file) => renderSpecLoader(specOf(parse(file).name)),
    ),
  ];
}

export async function buildModule(job: Job): Promise<Product> {
  const { output = '' } = job;
  const unit = await job.unit();
  // TypeScript looks for the declarations of `a.mjs` in `a.d.mts`.
  const path = output.replace(MODULE_EXTENSION, '.d.$1ts');
  const declarations = path === output ? [] : [{ path, content: declarationsOf(unit), belongsToOutput: true }];
  const format = job.isInBuildFolder ? moduleFormatAt(output) : 'module';
  return { content: translateToJs(unit, readBundles(), format), companions: [...declarations, ...testsFor(job, unit)] };
}
