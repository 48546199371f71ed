// The Python target.
import { renderPythonTests } from '../python/tests.js';
import { refusalsOfPython, translateToPython } from '../python/translate.js';
import { companionTests } from './companion-tests.js';
import type { Job, Product } from './target.js';

export async function buildPython(job: Job): Promise<Product> {
  const unit = await job.unit();
  const refusals = refusalsOfPython(unit);
  if (refusals.length > 0) return { refusals };
  // The runners look for test_*.py, and import it as a module.
  const nameOf = (name: string): string => `test_${name.replace(/\W/g, '_')}.py`;
  const companions = companionTests(job, nameOf, (suite, file) => renderPythonTests(unit, suite, file));
  return { content: translateToPython(unit), companions };
}
