import { createRequire } from 'node:module';

/** Loads a module in the middle of a synchronous run. Most circuits never need it, and start-up would pay for it. */
export function loadLater<T>(name: string): T {
  return createRequire(import.meta.url)(name) as T;
}
