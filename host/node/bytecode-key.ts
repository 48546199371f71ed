// V8 checks little of the bytecode that it is given. It takes that of another release of Node with the same V8, or a
// damaged copy, and then crashes. So an entry is keyed by the very executable and bundle that made it, and none ships.
import { statSync } from 'node:fs';
import type { DiskCache } from './cache.js';

const RETRY_MILLISECONDS = 60_000;

function stampOf(path: string): string {
  const { size, mtimeMs } = statSync(path);
  return `${path} ${size} ${Math.floor(mtimeMs / 1000)}`;
}

/** `hash` is that of the bundle. Undefined where the runtime is not Node, or may not look at those files. */
export function bytecodeKey(hash: string, bundle: string): string | undefined {
  const { bun, deno, node, v8 } = process.versions;
  if (bun || deno) return undefined;
  try {
    return [node, v8, process.arch, stampOf(process.execPath), stampOf(bundle), hash].join();
  } catch {
    return undefined;
  }
}

/** Whether to make the missing entry. An empty one shows that the cache can be written, and holds others off a while. */
export function claimTraining(cache: DiskCache, name: string, key: string): boolean {
  const claim = `training ${Math.floor(Date.now() / RETRY_MILLISECONDS)}`;
  return (cache.read(name, key) ?? cache.read(name, claim)) === undefined && cache.write(name, claim, new Uint8Array());
}
