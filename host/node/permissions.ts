// Gives a sandboxed run the access that its permissions grant, and no more.
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Permissions } from '../embed/api.js';
import type { Guarded, Spell } from '../embed/denied.js';
import { canonicalHost, isPort, netGrantOf } from '../embed/net-grants.js';
import type { ImportReader } from '../../compiler/options.js';
import { Fault } from '../../vm/fault.js';
import { packagePath } from './package.js';
import { isPiped, readImport } from './sources.js';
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

export type FileNeed = 'read' | 'write';

/**
 * Gives the judge of paths, which throws what `refuse` gives, or else gives the location to use: a file is opened by
 * the location that was judged, so that the two cannot differ. Throws a `UsageError` if a granted path does not exist.
 */
export function fileGate(
  permissions: Permissions,
  ownFolders: readonly string[],
): (path: string, needs: readonly FileNeed[], refuse: () => unknown) => string {
  const areas = {
    read: new Area(permissions.read ?? [], ownFolders),
    write: new Area(permissions.write ?? [], ownFolders),
  };
  return (path, needs, refuse) => {
    const [location, ...others] = needs.map((need) => areas[need].locate(path));
    if (location === undefined || others.some((other) => other !== location)) throw refuse();
    if (isSpecial(location)) throw new Fault('F_DENIED', `"${path}" is not a regular file, so no permission covers it`);
    return location;
  };
}

/** Gives the judge of hosts, which gives the name to connect to. Without a port, any grant of the host will do. */
export function netGate({ net = [] }: Permissions, spell: Spell): (name: string, port?: number | bigint) => string {
  const grants = net.map(netGrantOf);
  return (name, port) => {
    const host = canonicalHost(name);
    if (host === undefined) throw new Fault('F_IO', `${JSON.stringify(name.slice(0, 200))} is not the name of a host`);
    if (port !== undefined && !isPort(port)) throw new Fault('F_IO', `the port ${port} is not from 1 to 65535`);
    if (grants.some((each) => each?.host === host && (port === undefined || (each.port ?? port) === port)))
      return host.replace(/^\[|\]$/g, '');
    const subject = port === undefined ? host : `${host}:${port}`;
    throw new Fault('F_DENIED', `reaching ${subject} needs ${spell('net', subject)}`);
  };
}

/** Throws a `UsageError` if a granted path does not exist. */
export function grant(permissions: Permissions, denied: Guarded, ownFolders: readonly string[] = []): Guarded {
  const locate = fileGate(permissions, ownFolders);
  const variables = new Set(permissions.env);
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
  const area = new Area(isPiped(path) ? folders : [dirname(path), ...folders]);
  return (imported) => {
    const location = area.locate(imported);
    if (location !== undefined) return readImport(location);
    return { problem: "it is outside the program's folder and the folders that were granted" };
  };
}
