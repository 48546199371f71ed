import { Fault } from '../../vm/fault.js';
import type { World } from '../../vm/host.js';
import type { Permissions } from './api.js';

/** The part of the world that needs a permission. */
export type Guarded = Omit<World, 'args' | 'readInput' | 'writeOutput' | 'randomBytes'>;

/** Says how the user would grant a permission, for `subject` if that is given. */
export type Spell = (permission: keyof Permissions, subject?: string) => string;

export function denial(spell: Spell, action: string, needs: readonly (keyof Permissions)[]): Fault {
  return new Fault('F_DENIED', `${action} needs ${needs.map((need) => spell(need)).join(' and ')}`);
}

/** A world that refuses everything. */
export function deniedWorld(spell: Spell): Guarded {
  function deny(action: string, ...needs: (keyof Permissions)[]): never {
    throw denial(spell, action, needs);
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
