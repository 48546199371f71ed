// Puts the operating system's error codes into plain words.
import { Fault } from '../../vm/fault.js';

const REASONS: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
  ELOOP: 'too many symbolic links',
  ENAMETOOLONG: 'the name is too long',
  EBADF: 'it is not open for that',
  ESPIPE: 'it has no position',
  ESRCH: 'no such process',
  ERR_INVALID_ARG_VALUE: 'it holds a NUL character',
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Why a system call failed, in words that are the same on every platform. */
export function reasonOf(error: unknown): string {
  const code = codeOf(error) ?? 'unknown error';
  return REASONS[code] ?? code;
}

/** Turns the failure of a system call into `F_IO`. `action` completes "cannot …". */
export function attempt<T>(action: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    if (!(error instanceof Error) || typeof codeOf(error) !== 'string') throw error;
    throw new Fault('F_IO', `cannot ${action}: ${reasonOf(error)}`);
  }
}
