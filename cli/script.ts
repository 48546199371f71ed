// `brikc FILE ARGS…`, which is how the system starts a `#!/usr/bin/env brikc` script.
import { lstatSync, realpathSync } from 'node:fs';

/** No command has such a name, so this needs no look at the disk. */
export function looksLikeProgram(word: string): boolean {
  return !word.startsWith('-') && /[/\\]|\.(pcd|bir|wasm)$/i.test(word);
}

/** A script is often linked into a folder of commands, and its imports are beside the real file. */
function followed(path: string): string {
  try {
    return lstatSync(path).isSymbolicLink() && !/^\/(dev|proc)\//.test(path) ? realpathSync(path) : path;
  } catch {
    return path;
  }
}

/** Rewrites the command line to one of `run`, with all that follows the file left to the program. */
export function runAsScript(argv: string[]): void {
  argv.splice(2, 1, 'run', '--', followed(argv[2]));
}
