// Turns the URIs of documents into the compiler's paths, which have `/` between folders, and back.
import { sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { normalize } from '../../compiler/modules/paths.js';

/** The path of a document that is no file. */
export const UNTITLED = 'untitled.pcd';

export function pathOf(uri: string, windows = sep === '\\'): string {
  try {
    const path = fileURLToPath(uri, { windows });
    return normalize(windows ? path.replaceAll('\\', '/') : path);
  } catch {
    return UNTITLED;
  }
}

export function uriOf(path: string, windows = sep === '\\'): string {
  return pathToFileURL(windows ? path.replaceAll('/', '\\') : path, { windows }).href;
}
