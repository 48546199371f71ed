import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expectLongWork } from './tuning.js';

/** Loads a module in the middle of a synchronous run. Most circuits never need it, and start-up would pay for it. */
export function loadLater<T>(name: string): T {
  expectLongWork();
  return createRequire(import.meta.url)(name) as T;
}

/** `import()` that works in the launcher's bundles too. */
export function importLater<T>(url: string): Promise<T> {
  return loadLater<(url: string) => Promise<T>>(fileURLToPath(new URL('import.cjs', import.meta.url)))(url);
}
