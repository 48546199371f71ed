// Loads modules in the middle of a synchronous run. Most circuits never need them, and start-up would pay for them.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expectLongWork } from './tuning.js';

/** One of Node's own modules. It needs no path, so it also works inside a user's bundle. */
export function loadLater<T>(name: `node:${string}`): T {
  expectLongWork();
  return (process.getBuiltinModule?.(name) ?? createRequire(process.execPath)(name)) as T;
}

/** A bundler cannot see this, so the embedding API must not come here (embedded-platform.ts). */
export function loadPackageLater<T>(name: string): T {
  expectLongWork();
  return createRequire(import.meta.url)(name) as T;
}

/** `import()` that works in the launcher's bundles too. */
export function importLater<T>(url: string): Promise<T> {
  return loadPackageLater<(url: string) => Promise<T>>(fileURLToPath(new URL('import.cjs', import.meta.url)))(url);
}
