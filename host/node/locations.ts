// Where a path really leads. Permissions are judged on that, never on the path's text.
import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, parse, resolve, sep } from 'node:path';
import { UsageError } from '../errors.js';
import { reasonOf } from './system-error.js';

const MAX_LINKS = 40;
const MAX_PATH_LENGTH = 32_767;
const SEPARATORS = sep === '/' ? '/' : /[\\/]/;

function linkTarget(path: string): string | undefined {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
}

function isLookupError(error: unknown): boolean {
  return ['ENOTDIR', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '');
}

/**
 * An absolute path without links, `.` or `..`, found part by part as the system does it: `link/..` is the parent of
 * the link's target. The file need not exist, nor a link's target. Undefined if that cannot be told.
 */
export function realLocation(path: string): string | undefined {
  if (path.length > MAX_PATH_LENGTH || path.includes('\0')) return undefined;
  const ahead: string[] = [];
  let here = '';
  const follow = (way: string): void => {
    const { root } = parse(way);
    if (root !== '') here = resolve(root);
    ahead.push(...way.slice(root.length).split(SEPARATORS).reverse());
  };
  if (!isAbsolute(path)) here = realpathSync.native('.');
  follow(path);
  for (let links = 0, part = ahead.pop(); part !== undefined; part = ahead.pop()) {
    if (part === '' || part === '.') continue;
    const next = part === '..' ? dirname(here) : join(here, part);
    let target: string | undefined;
    try {
      target = linkTarget(next);
    } catch (error) {
      // After these two the system cannot get there either. After any other, a link may have been missed.
      if (!isLookupError(error)) return undefined;
    }
    if (target === undefined) here = next;
    else if (++links > MAX_LINKS) return undefined;
    else follow(target);
  }
  return here;
}

/** Folders with all that is under them, or single files. */
export class Area {
  private readonly roots: string[];

  /** Throws a `UsageError` for a path that does not exist. `further` are real locations, and may be added to later. */
  constructor(
    paths: readonly string[],
    private readonly further: readonly string[] = [],
  ) {
    this.roots = paths.map((path) => {
      try {
        if (path === '') throw new UsageError('cannot grant an empty path: the working folder is "."');
        return realpathSync.native(path);
      } catch (error) {
        throw error instanceof UsageError ? error : new UsageError(`cannot grant "${path}": ${reasonOf(error)}`);
      }
    });
  }

  /** Where `path` leads, if that is inside. */
  locate(path: string): string | undefined {
    const roots = [...this.roots, ...this.further];
    const real = roots.length === 0 ? undefined : realLocation(path);
    const inside = roots.some((root) => real === root || real?.startsWith(root.endsWith(sep) ? root : root + sep));
    if (!inside) return undefined;
    // A last `/` asks for a folder.
    return path.endsWith('/') ? `${real}/` : real;
  }
}
