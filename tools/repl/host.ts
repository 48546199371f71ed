import type { Host, World } from '../../vm/host.js';
import { nodeHost } from '../../host/node/node-host.js';

/** The host of `brikc run`, except that standard input belongs to the REPL, so an entry finds it empty. */
export function replHost(allowProcess: boolean, writeOutput?: World['writeOutput']): Host {
  const host = nodeHost({ args: [], allowProcess });
  const world = { ...host.world, readInput: () => new Uint8Array(0), ...(writeOutput && { writeOutput }) };
  return { ...host, world };
}
