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
  EEXIST: 'it exists already',
  ENOTEMPTY: 'the folder is not empty',
  EXDEV: 'they are on different file systems',
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the other side broke off the connection',
  ETIMEDOUT: 'the other side does not answer',
  ENOTFOUND: 'no such host',
  EMSGSIZE: 'it is too long for one datagram',
  ERR_ENCODING_INVALID_ENCODED_DATA: 'it is not UTF-8 text',
  ESRCH: 'no such process',
  ERR_INVALID_ARG_VALUE: 'it holds a NUL character',
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

export function knownReasonOf(error: unknown): string | undefined {
  return REASONS[codeOf(error) ?? ''];
}

/** Why a system call failed, in words that are the same on every platform. */
export function reasonOf(error: unknown): string {
  return knownReasonOf(error) ?? codeOf(error) ?? 'unknown error';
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
