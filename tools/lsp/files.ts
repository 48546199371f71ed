// The `.pcd` files and `#!` scripts of the editor's workspace folders, open or not.
import { type Dirent, readdirSync, realpathSync } from 'node:fs';
import { folderOf } from '../../compiler/modules/paths.js';
import type { ImportReader } from '../../compiler/options.js';
import { readAtMost } from '../../host/node/files.js';
import { readImport } from '../../host/node/sources.js';
import { type Files, Refusal } from '../editor/project.js';
import { pathOf, UNTITLED } from './uris.js';
import type { Workspace } from './workspace.js';

/** A home folder opened by mistake is refused sooner than it could be searched. */
const MAX_FOLDERS = 50_000;
const FIRST_LINE_BYTES = 256;

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // It is gone, or it is not the user's to read, and so not to edit either.
    return [];
  }
}

function isLeftOut(folderName: string): boolean {
  return folderName === 'node_modules' || folderName === '.git';
}

/** A script that is run by its name often has no suffix. */
function isProgram(folder: string, name: string): boolean {
  if (name.includes('.')) return /\.pcd$/i.test(name);
  try {
    return /^#!.*\bbrikc\b/.test(new TextDecoder().decode(readAtMost(folder + name, FIRST_LINE_BYTES)));
  } catch {
    return false;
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
      if (entry.isFile() && isProgram(folder, name)) files.push(folder + name);
      else if (entry.isDirectory() && !isLeftOut(name)) folders.add(`${folder}${name}/`);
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
  private searched: Set<string> | undefined;
  private listed: Set<string> | undefined;

  constructor(private readonly workspace: Workspace) {
    for (const path of [workspace.source.path, ...workspace.open.keys()]) this.canonical(path);
  }

  list(): ReadonlySet<string> {
    if (this.listed) return this.listed;
    const { source, open } = this.workspace;
    const opened = source.path === UNTITLED ? [] : [...open.keys()].filter((path) => path !== UNTITLED);
    return (this.listed = new Set([...opened.map((path) => this.canonical(path)), ...this.search()]));
  }

  isSearched(path: string): boolean {
    return this.search().has(path);
  }

  private search(): ReadonlySet<string> {
    if (this.searched) return this.searched;
    const { source, folders, open } = this.workspace;
    if (source.path === UNTITLED) return new Set([UNTITLED]);
    const roots = folders
      .map((uri) => pathOf(uri))
      .filter((path) => path !== UNTITLED)
      .map((path) => path.replace(/\/?$/, '/'));
    if (!roots.some((root) => source.path.startsWith(root))) roots.push(folderOf(source.path));
    // An open document need not be on disk yet.
    const opened = [...open.keys()].filter((path) =>
      roots.some((root) => path.startsWith(root) && !path.slice(root.length).split('/').some(isLeftOut)),
    );
    const paths = [source.path, ...opened, ...filesUnder(roots)];
    return (this.searched = new Set(paths.map((path) => this.canonical(path))));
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
