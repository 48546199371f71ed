import { openSync } from 'node:fs';
import { UsageError } from '../errors.js';
import { writeAll } from './streams.js';
import { codeOf, reasonOf } from './system-error.js';

/** Logs hold whatever a program read, so a new one is for its owner alone. */
const PRIVATE = 0o600;

/**
 * Opens a file of JSON Lines, to replace (`w`) or to append to (`a`), and gives the function that adds an entry. Each
 * is written at once and in one piece. Both throw a `UsageError`, which no program can catch.
 */
export function jsonLog(path: string, flag: 'w' | 'a'): (entry: object) => void {
  function attempt<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw error instanceof Error && codeOf(error)
        ? new UsageError(`cannot write ${path}: ${reasonOf(error)}`)
        : error;
    }
  }
  const fd = attempt(() => openSync(path, flag, PRIVATE));
  return (entry) => attempt(() => writeAll(fd, Buffer.from(`${JSON.stringify(entry)}\n`)));
}
