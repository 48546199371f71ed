// Writes the files that commands produce.
import { chmodSync, realpathSync, renameSync, rmSync, statSync, writeFileSync, accessSync, constants } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UsageError } from './errors.js';

const PROBLEMS: Partial<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of its path is not a folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ELOOP: 'its links lead in a circle',
  ENAMETOOLONG: 'its name is too long',
  ERR_INVALID_ARG_VALUE: 'it is not a valid path',
};

export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return PROBLEMS[code ?? ''] ?? message;
}

export function isSameFile(a: string, b: string): boolean {
  try {
    return realpathSync(a) === realpathSync(b);
  } catch {
    return false;
  }
}

/**
 * Replaces a file in one step, through any link, so that a failure leaves the old content. Without a `mode`, an
 * existing file keeps its own. Throws a `UsageError`.
 */
export function writeOutput(path: string, content: string | Uint8Array, mode?: number): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // Renaming over /dev/null or a pipe would replace it.
    if (existing && !existing.isFile()) return writeFileSync(path, content);
    if (existing) accessSync(path, constants.W_OK);
    replaceFile(existing ? realpathSync(path) : path, content, mode ?? existing?.mode);
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${describeFileError(error)}`);
  }
}

function replaceFile(path: string, content: string | Uint8Array, mode: number | undefined): void {
  const temporary = join(dirname(path), `.${basename(path).slice(0, 60)}.${process.pid}.${Date.now()}.tmp`);
  try {
    writeFileSync(temporary, content, { flag: 'wx', mode });
    if (mode !== undefined) chmodSync(temporary, mode);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}
