// Which of the user's files a program imports, found without compiling it.
import { resolve } from 'node:path';
import { loadProgram } from '../compiler/modules/load.js';
import { readImport, sourceAt } from '../host/node/sources.js';

/**
 * The file and all that it imports, directly or not, each after its own imports. `beforeReading` is also told of those
 * that do not exist. A pipe is not read.
 */
export function withImports(path: string, beforeReading: (path: string) => void = () => {}): string[] {
  const read: typeof readImport = (each) => {
    beforeReading(each);
    return readImport(each);
  };
  const file = read(path);
  if ('problem' in file) return [path];
  const { entry, modules } = loadProgram(sourceAt(path, file.content), read).program;
  return [...modules.filter((each) => each !== entry && !each.isLibrary).map(({ source }) => source.path), path];
}

/** The same files, each after those that it imports. */
export function importsFirst(files: readonly string[]): string[] {
  const given = new Map(files.map((file) => [resolve(file), file]));
  return [...new Set(files.flatMap((file) => withImports(file)).flatMap((file) => given.get(resolve(file)) ?? []))];
}
