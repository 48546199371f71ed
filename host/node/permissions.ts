// Gives a sandboxed run the access that its permissions grant, and no more.
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Permissions } from '../embed/api.js';
import type { Guarded } from '../embed/denied.js';
import type { ImportReader } from '../../compiler/options.js';
import { Fault } from '../../vm/fault.js';
import { packagePath } from './package.js';
import { readImport } from './sources.js';
import { nodeFiles } from './files.js';
import { Area } from './locations.js';
import { NODE_PROCESSES } from './processes.js';

export function variable(name: string): string {
  // In a CommonJS bundle, a module has no place, and so no library beside it.
  if (name === 'BRIKC_STDLIB' && import.meta.url) return packagePath('stdlib');
  return Object.hasOwn(process.env, name) && !name.includes('\0') ? (process.env[name] ?? '') : '';
}

/** A device, pipe or socket is a way out of its folder. */
function isSpecial(location: string): boolean {
  try {
    const stats = statSync(location);
    return !stats.isFile() && !stats.isDirectory();
  } catch {
    return false;
  }
}

/** Throws a `UsageError` if a granted path does not exist. */
export function grant(permissions: Permissions, denied: Guarded): Guarded {
  const areas = { read: new Area(permissions.read ?? []), write: new Area(permissions.write ?? []) };
  const variables = new Set(permissions.env);

  /** The file is then opened by the location that was judged, so that the two cannot differ. */
  function locate(path: string, needs: readonly (keyof typeof areas)[], refuse: () => unknown): string {
    const [location, ...others] = needs.map((need) => areas[need].locate(path));
    if (location === undefined || others.some((other) => other !== location)) throw refuse();
    if (isSpecial(location)) throw new Fault('F_DENIED', `"${path}" is not a regular file, so no permission covers it`);
    return location;
  }

  return {
    ...denied,
    ...nodeFiles((path, mode) =>
      locate(path, mode === 0 ? ['read'] : mode === 2 ? ['read', 'write'] : ['write'], () => denied.open(path, mode)),
    ),
    ...(permissions.process === true ? NODE_PROCESSES : {}),
    env: (name) => (variables.has(name) ? variable(name) : denied.env(name)),
  };
}

/** Reads imports only from under the folder of the program at `path`, and under `folders`. */
export function confinedImports(path: string, folders: readonly string[]): ImportReader {
  // A program that comes through a pipe has no folder of its own.
  const area = new Area(/^\/(dev|proc)\/(stdin|fd\/|self\/)/.test(path) ? folders : [dirname(path), ...folders]);
  return (imported) => {
    const location = area.locate(imported);
    if (location !== undefined) return readImport(location);
    return { problem: "it is outside the program's folder and the folders that were granted" };
  };
}
