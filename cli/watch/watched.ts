// The files that a command depends on, and whether one has changed. They are polled by path: unlike the system's
// notifications, that also sees a file that is replaced by renaming or does not exist yet, and works on any file system.
import { statSync } from 'node:fs';
import { UsageError } from '../../host/errors.js';
import { findSources } from '../../host/node/find-sources.js';
import { withImports } from '../imports.js';

function stampOf(path: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return [ino, size, mtimeMs, ctimeMs].join();
  } catch {
    return 'missing';
  }
}

function sourcesAt(path: string): string[] {
  try {
    return findSources([path]);
  } catch (error) {
    // The command itself says what is wrong.
    if (error instanceof UsageError) return [];
    throw error;
  }
}

export class Watched {
  private readonly stamps = new Map<string, string>();

  /** `paths` are sources and folders of them; `others` are files of any kind. */
  constructor(
    private readonly paths: readonly string[],
    others: readonly string[],
  ) {
    for (const path of others) this.add(path);
    for (const path of paths.flatMap(sourcesAt)) withImports(path, (each) => this.add(each));
  }

  add(path: string): void {
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
  }

  /** A file that is new, gone or different. */
  changed(): string | undefined {
    for (const [path, stamp] of this.stamps) if (stampOf(path) !== stamp) return path;
    return this.paths.flatMap(sourcesAt).find((path) => !this.stamps.has(path));
  }
}
