// The platform of the commands, on Node.
import type { Platform } from '../embed/platform.js';
import { readSource } from './sources.js';
import { NODE_ALGORITHMS, randomBytes } from './algorithms.js';
import { NODE_GAUGES } from './gauges.js';
import { confinedImports, grant } from './permissions.js';
import { nodeServices } from './services.js';

/** Only on the command line does `-` stand for standard input. */
const asFile = (path: string): string => (path === '-' ? './-' : path);

export const PLATFORM: Platform = {
  algorithms: NODE_ALGORITHMS,
  gauges: NODE_GAUGES,
  randomBytes,
  grant,
  services: nodeServices,
  openProgram: (path, folders) => ({ file: readSource(asFile(path)), read: confinedImports(asFile(path), folders) }),
};
