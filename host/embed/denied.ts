import { Fault } from '../../vm/fault.js';
import type { World } from '../../vm/host.js';
import type { Permissions } from './api.js';

/** The part of the world that needs a permission. */
export type Guarded = Omit<World, 'args' | 'readInput' | 'writeOutput' | 'randomBytes'>;

/** A world that refuses everything. `spell` says how the user would grant a permission. */
export function deniedWorld(spell: (permission: keyof Permissions) => string): Guarded {
  function deny(action: string, ...needs: (keyof Permissions)[]): never {
    throw new Fault('F_DENIED', `${action} needs ${needs.map(spell).join(' and ')}`);
  }
  const reading = (path: string): never => deny(`reading "${path}"`, 'read');
  const writing = (path: string): never => deny(`writing "${path}"`, 'write');
  const unopened = (): never => deny('using a file', 'read');
  return {
    env: (name) => deny(`reading the variable ${name}`, 'env'),
    readFile: reading,
    fileSize: reading,
    writeFile: writing,
    open: (path, mode) =>
      mode === 2 ? deny(`updating "${path}"`, 'read', 'write') : mode === 0 ? reading(path) : writing(path),
    read: unopened,
    write: unopened,
    seek: unopened,
    sync: unopened,
    close: unopened,
    exec: () => deny('running a command', 'process'),
    kill: () => deny('signalling a process', 'process'),
    ignoreSignal: () => deny('ignoring a signal', 'process'),
  };
}
