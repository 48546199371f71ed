// The `.pcd` files of the editor's workspace folders, open or not.
import { type Dirent, readdirSync, realpathSync } from 'node:fs';
import { folderOf } from '../../compiler/modules/paths.js';
import type { ImportReader } from '../../compiler/options.js';
import { readImport } from '../../host/node/sources.js';
import { type Files, Refusal } from '../editor/project.js';
import { pathOf, UNTITLED } from './uris.js';
import type { Workspace } from './workspace.js';

/** A home folder opened by mistake is refused sooner than it could be searched. */
const MAX_FOLDERS = 50_000;

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // It is gone, or it is not the user's to read, and so not to edit either.
    return [];
  }
}

/** Each of `roots` ends in `/`. Links are not followed: what they lead to is found anyway, or is outside. */
function filesUnder(roots: string[]): string[] {
  const folders = new Set(roots);
  const files: string[] = [];
  for (const folder of folders) {
    if (folders.size > MAX_FOLDERS)
      throw new Refusal(`${roots.join(', ')} has too many folders to search; open a smaller one`);
    for (const entry of entriesOf(folder)) {
      const { name } = entry;
      if (entry.isFile() && name.endsWith('.pcd')) files.push(folder + name);
      else if (entry.isDirectory() && name !== 'node_modules' && name !== '.git') folders.add(`${folder}${name}/`);
    }
  }
  return files.sort();
}

function realPath(path: string): string {
  try {
    return path === UNTITLED ? path : realpathSync.native(path);
  } catch {
    return path;
  }
}

export class WorkspaceFiles implements Files {
  /** For each real path, the first path that led to it. */
  private readonly firstPaths = new Map<string, string>();
  private readonly canonicalPaths = new Map<string, string>();
  private listed: Set<string> | undefined;

  constructor(private readonly workspace: Workspace) {
    for (const path of [workspace.source.path, ...workspace.open.keys()]) this.canonical(path);
  }

  list(): ReadonlySet<string> {
    if (this.listed) return this.listed;
    const { source, folders, open } = this.workspace;
    if (source.path === UNTITLED) return new Set([UNTITLED]);
    const roots = folders
      .map((uri) => pathOf(uri))
      .filter((path) => path !== UNTITLED)
      .map((path) => path.replace(/\/?$/, '/'));
    if (!roots.some((root) => source.path.startsWith(root))) roots.push(folderOf(source.path));
    const opened = [...open.keys()].filter((path) => path !== UNTITLED);
    return (this.listed = new Set([...opened, ...filesUnder(roots)].map((path) => this.canonical(path))));
  }

  canonical(path: string): string {
    let canonical = this.canonicalPaths.get(path);
    if (canonical !== undefined) return canonical;
    const real = realPath(path);
    canonical = this.firstPaths.get(real) ?? path;
    this.firstPaths.set(real, canonical);
    this.canonicalPaths.set(path, canonical);
    return canonical;
  }

  readonly read: ImportReader = (path) => {
    const { open, source } = this.workspace;
    if (source.path === UNTITLED && path !== UNTITLED)
      return { problem: 'this document has no folder until it is saved' };
    const document = open.get(this.canonical(path));
    return document ? { content: document.text } : readImport(path);
  };
}
