// The PCD files that a command's paths stand for.
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../errors.js';
import { STANDARD_INPUT } from './sources.js';
import { reasonOf } from './system-error.js';

/** Links are not followed, so the search stays inside the folder and ends. */
function filesIn(folder: string, onLink?: (path: string) => void): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return filesIn(path, onLink);
      if (entry.isSymbolicLink()) onLink?.(path);
      return entry.isFile() && /\.pcd$/i.test(entry.name) ? [path] : [];
    });
}

/**
 * Each named file, and the `.pcd` files in and below each named folder, once. `onLink` is told of the links that are
 * left out. Throws a `UsageError`.
 */
export function findSources(paths: readonly string[], onLink?: (path: string) => void): string[] {
  const found = new Map<string, string>();
  for (const path of paths) {
    if (path === STANDARD_INPUT) {
      found.set(path, path);
      continue;
    }
    try {
      const stats = statSync(path);
      for (const file of stats.isDirectory() ? filesIn(path, onLink) : [path]) {
        const identity = stats.isDirectory() || stats.isFile() ? realpathSync(file) : file;
        if (!found.has(identity)) found.set(identity, file);
      }
    } catch (error) {
      throw new UsageError(`cannot read ${(error as NodeJS.ErrnoException).path ?? path}: ${reasonOf(error)}`);
    }
  }
  return [...found.values()];
}
