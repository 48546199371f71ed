// Paths are compared by their text alone, so that the result never depends on the file system.

export const LIBRARY_FOLDER = 'stdlib/';

export function isAbsolute(path: string): boolean {
  return /^([/\\]|[A-Za-z]:[/\\])/.test(path);
}

/** With its last `/`; empty for a bare name. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Drops `.` and `//`, and folds each `..` that has a folder before it. The `//` that opens a UNC path stays. */
export function normalize(path: string): string {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return (/^\/\/[^/]/.test(path) ? '//' : path.startsWith('/') ? '/' : '') + parts.join('/');
}

/**
 * The identity of the file that `importer` imports as `path`: relative to the entry file's folder, by the shortest
 * way that `entryFolder` shows. A user's own `stdlib` folder gets a leading `./` to tell it from the library.
 */
export function moduleId(importer: string, path: string, entryFolder: string): string {
  if (path.startsWith(LIBRARY_FOLDER)) return normalize(path);
  const parts = normalize(folderOf(importer) + path).split('/');
  if (importer.startsWith(LIBRARY_FOLDER)) return parts.join('/');
  const folders = normalize(entryFolder).split('/');
  let ups = parts.lastIndexOf('..') + 1;
  while (ups > 0 && ups < parts.length - 1 && parts[ups] === folders.at(-ups)) parts.splice(--ups, 2);
  const id = parts.join('/');
  return id.startsWith(LIBRARY_FOLDER) ? `./${id}` : id;
}
