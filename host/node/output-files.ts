// Writes the files that commands produce.
import { chmodSync, realpathSync, statSync } from 'node:fs';
import { UsageError } from '../errors.js';
import { writeAtomically } from './files.js';
import { reasonOf } from './system-error.js';

export function isSameFile(a: string, b: string): boolean {
  try {
    return realpathSync(a) === realpathSync(b);
  } catch {
    return false;
  }
}

/** A failure leaves the old content, and is a `UsageError`. Without a `mode`, an existing file keeps its own. */
export function writeOutput(path: string, content: string | Uint8Array, mode?: number): void {
  try {
    writeAtomically(path, content);
    if (mode !== undefined && statSync(path).isFile()) chmodSync(path, mode);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${reasonOf(error)}`);
  }
}
