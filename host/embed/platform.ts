import type { Algorithms, Gauges, World } from '../../vm/host.js';
import type { ImportReader, SourceInput } from '../../compiler/options.js';
import type { Permissions } from './api.js';
import type { Guarded } from './denied.js';
import type { ServiceProvider } from './services.js';

/** What the embedding API needs from its runtime. `#platform` is Node's (host/node/embedded-platform.ts) or portable.ts. */
export interface Platform extends Pick<World, 'randomBytes'> {
  readonly algorithms: Algorithms;
  readonly gauges: Gauges;
  /** Opens what `permissions` name, and leaves the rest to `denied`. Throws an `Error` if they cannot be granted. */
  grant(permissions: Permissions, denied: Guarded, ownFolders?: readonly string[]): Guarded;
  readonly services: ServiceProvider;
  /** A file, and a reader confined to its folder and `folders`. Throws an `Error` if it cannot be read. */
  openProgram(path: string, folders: readonly string[]): { file: SourceInput; read: ImportReader };
}
