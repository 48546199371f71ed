// The files among which names are searched for and renamed, and which of them import which.
import { analyze } from '../../compiler/compile.js';
import { loadProgram } from '../../compiler/modules/load.js';
import { baseName, folderOf, LIBRARY_FOLDER, normalize } from '../../compiler/modules/paths.js';
import type { Analysis, ImportReader } from '../../compiler/options.js';
import { resolveProgram } from '../../compiler/resolve/resolve.js';
import { decodeSource } from '../../compiler/syntax/decode.js';
import { parse } from '../../compiler/syntax/parser.js';
import type { Source, Span } from '../../compiler/syntax/source.js';
import { withEveryCaller } from './types.js';

export interface Files {
  /** The files that may be edited, each by its canonical path. */
  list(): ReadonlySet<string>;
  /** Whether the files around it are listed too, which is not so for every open document. */
  isSearched(path: string): boolean;
  /** One path for all that lead to the same file, as links do. */
  canonical(path: string): string;
  read: ImportReader;
}

/** Why a search or a rename cannot be done, in words for the user. */
export class Refusal extends Error {}

export function placeOf(source: Source, { start }: Span): string {
  return `${baseName(source.path)}:${source.lineAt(start)}`;
}

export class Project {
  private readonly sources = new Map<string, Source>();

  /** `changed` has the texts that stand in for files. */
  constructor(
    readonly files: Files,
    private readonly changed: ReadonlyMap<string, string> = new Map(),
  ) {}

  private readonly read: ImportReader = (path) => {
    const content = this.changed.get(this.files.canonical(path));
    return content === undefined ? this.files.read(path) : { content };
  };

  sourceOf(path: string): Source {
    const source = this.sources.get(path) ?? decodeSource(path, this.contentOf(path), path).source;
    this.sources.set(path, source);
    return source;
  }

  /** Inference takes most of the time, and few searches need it. */
  analyze(path: string, infers: boolean): Analysis {
    const file = { path, content: this.contentOf(path) };
    if (infers) return withEveryCaller(analyze(file, { read: this.read, warnings: false }));
    const { program, diagnostics } = loadProgram(file, this.read);
    const ofNames = resolveProgram(program);
    return { program, diagnostics: diagnostics.length > 0 ? diagnostics : ofNames, checked: null };
  }

  /** `path`, and the files that import it, directly or through others. */
  dependentsOf(path: string): string[] {
    const all = new Set(this.files.list());
    const importers = new Map<string, string[]>();
    const broken: string[] = [];
    for (const importer of all) {
      const source = this.sourceOf(importer);
      // Parsing takes most of the time in a large workspace.
      if (!/\bimport\b(?!\s*"stdlib\/)/.test(source.text)) continue;
      const { tree, diagnostics } = parse(source);
      if (diagnostics.length > 0) broken.push(importer);
      for (const item of tree.items) {
        if (item.kind !== 'import' || item.path.value.startsWith(LIBRARY_FOLDER)) continue;
        const imported = this.files.canonical(normalize(folderOf(importer) + item.path.value));
        if (!all.has(imported) && 'content' in this.read(imported)) all.add(imported);
        importers.set(imported, [...(importers.get(imported) ?? []), importer]);
      }
    }
    const found = new Set([path]);
    for (const each of found) {
      // A syntax error may have hidden an import.
      const suspects = broken.filter((other) => this.sourceOf(other).text.includes(baseName(each)));
      for (const importer of [...(importers.get(each) ?? []), ...suspects]) found.add(importer);
    }
    return [...found];
  }

  /** Whether the word stands anywhere in the file, which is far quicker to tell than what it means there. */
  spells(path: string, word: string): boolean {
    return new RegExp(`\\b${word}\\b`).test(this.sourceOf(path).text);
  }

  private contentOf(path: string): string | Uint8Array {
    const result = this.read(path);
    if ('problem' in result) throw new Refusal(`cannot read ${path}: ${result.problem}`);
    return result.content;
  }
}
