import { createRequire } from 'node:module';
import { expectLongWork } from './tuning.js';

/** Loads a module in the middle of a synchronous run. Most circuits never need it, and start-up would pay for it. */
export function loadLater<T>(name: string): T {
  expectLongWork();
  return createRequire(import.meta.url)(name) as T;
}
