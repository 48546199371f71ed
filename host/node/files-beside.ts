// The files that a test may read: those in and below the folder of its source.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { isAbsolute, normalize } from '../../compiler/modules/paths.js';
import { readAtMost } from './files.js';
import { attempt } from './system-error.js';

export interface StoredFile {
  readonly size: number;
  /** Stops soon after `maxBytes`. */
  read(maxBytes: number): Uint8Array;
}

/** Gives nothing for a file that is missing or out of reach, so a test cannot tell which. */
export type FilesBeside = (path: string) => StoredFile | undefined;

/** As in the search for sources, hidden files and links are left out. `onLookUp` is told of missing files too. */
export function filesBeside(folder: string, onLookUp?: (location: string) => void): FilesBeside {
  return (path) => {
    const parts = normalize(path).split('/');
    if (isAbsolute(path) || /[\\\0]|\/$/.test(path) || parts.some((part) => part.startsWith('.'))) return undefined;
    const location = join(folder, ...parts);
    onLookUp?.(location);
    try {
      if (parts.some((_, at) => lstatSync(join(folder, ...parts.slice(0, at + 1))).isSymbolicLink())) return undefined;
      const stats = lstatSync(location);
      if (!stats.isFile()) return undefined;
      return { size: stats.size, read: (maxBytes) => attempt(`read "${path}"`, () => readAtMost(location, maxBytes)) };
    } catch {
      return undefined;
    }
  };
}
