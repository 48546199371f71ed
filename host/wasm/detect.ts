import { closeSync, openSync, readSync, statSync } from 'node:fs';

const MAGIC = '\0asm';

/** By its name, or by its first bytes. A pipe is not looked into, since that would take them from it. */
export function isWasm(path: string): boolean {
  if (/\.wasm$/i.test(path)) return true;
  try {
    if (!statSync(path).isFile()) return false;
    const start = Buffer.alloc(MAGIC.length);
    const fd = openSync(path, 'r');
    readSync(fd, start);
    closeSync(fd);
    return start.toString() === MAGIC;
  } catch {
    return false;
  }
}
