// Files that brikc names by itself. The user's own files may have just those names, and are never replaced.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { UsageError } from '../../host/errors.js';

const NOTICE = /^(#!.*\n)?.*(Written by `brikc compile --emit-tests`|Compiled from PCD by brikc)/;

export function isGenerated(text: string): boolean {
  return NOTICE.test(text);
}

/** Undefined if there is no file, or an empty one. */
export function existingText(path: string): string | undefined {
  const existing = existsSync(path) ? statSync(path) : undefined;
  return existing?.isFile() && existing.size > 0 ? readFileSync(path, 'utf8') : undefined;
}

export function spareOwnFile(path: string): void {
  const existing = existingText(path);
  if (existing !== undefined && !isGenerated(existing))
    throw new UsageError(
      `${path} was not written by --emit-tests, and would be lost; move it, or name another output with -o`,
    );
}
