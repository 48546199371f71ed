// The Rust target.
import { requiredFunctions } from '../exports.js';
import { renderRustTests } from '../rust/tests.js';
import { lackOfRust, translateToRust } from '../rust/translate.js';
import { refusalsIn } from '../unit.js';
import { manifestFor } from './cargo-manifest.js';
import { companionTests } from './companion-tests.js';
import type { Job, Product } from './target.js';

export async function buildRust(job: Job): Promise<Product> {
  const unit = await job.unit();
  const refusals = refusalsIn(requiredFunctions(unit), 'rs', lackOfRust(unit));
  if (refusals.length > 0) return { refusals };
  // rustc makes a crate's name of the file's.
  const nameOf = (name: string): string => `${name.replace(/\W/g, '_')}_${job.isInBuildFolder ? 'spec' : 'test'}.rs`;
  const tests = companionTests(job, nameOf, (suite, file) => renderRustTests(unit, suite, file));
  const manifest = job.isInBuildFolder ? manifestFor(tests[0].path) : [];
  return { content: translateToRust(unit), companions: [...tests, ...manifest] };
}
