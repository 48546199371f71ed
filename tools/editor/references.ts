// Finds the mentions of one thing in all files. Only an entry file has its circuit and tests resolved, so each file is
// analysed as a program of its own, and a thing is recognised across those analyses by where it is declared.
import { LIBRARY_FOLDER } from '../../compiler/modules/paths.js';
import type { Analysis } from '../../compiler/options.js';
import type { Source } from '../../compiler/syntax/source.js';
import { type Mention, Names } from './names.js';
import type { Project } from './project.js';
import { declarationOf, type Place } from './symbols.js';

export interface Identity {
  /** Equal for two mentions of one thing. */
  key: string;
  /** The file that declares it; null for the library and for what is built in. */
  home: string | null;
  /** Whether only that file can name it. */
  isLocal: boolean;
}

export class AnalysedFile {
  readonly analysis: Analysis;
  readonly names: Names;
  readonly source: Source;

  constructor(
    private readonly project: Project,
    readonly path: string,
    infers: boolean,
  ) {
    this.analysis = project.analyze(path, infers);
    this.names = new Names(this.analysis);
    this.source = this.names.module.source;
  }

  identify({ named, span }: Mention): Identity {
    const text = this.source.textOf(span);
    if (named.kind === 'module' && !text.endsWith('"')) {
      return { key: `alias ${text} ${this.path}`, home: this.path, isLocal: true };
    }
    const place = declarationOf(named, this.source);
    if (!place) {
      const name = named.kind === 'monomer' ? named.operation : text;
      return { key: `${named.kind} ${name}`, home: null, isLocal: false };
    }
    const path = this.pathOf(place.source);
    return {
      key: `${named.kind} ${place.span.start} ${path}`,
      home: path.startsWith(LIBRARY_FOLDER) ? null : path,
      isLocal: named.kind === 'variable' || named.kind === 'circuit',
    };
  }

  /** In text order. */
  mentionsOf(key: string): Mention[] {
    const found = this.names.mentions.filter((mention) => this.identify(mention).key === key);
    return found.sort((a, b) => a.span.start - b.span.start);
  }

  /** The canonical path of a file of this program. A module of the library may be open as a file. */
  pathOf(source: Source): string {
    if (source === this.source) return this.names.module.isLibrary ? LIBRARY_FOLDER + source.id : this.path;
    return source.path.startsWith(LIBRARY_FOLDER) ? source.path : this.project.files.canonical(source.path);
  }
}

export interface Reference extends Place {
  isDeclaration: boolean;
}

function isDeclaration({ named, span }: Mention, { source, names }: AnalysedFile): boolean {
  if (named.kind === 'module') {
    return names.module.tree.items.some(
      (item) => item.kind === 'import' && 'alias' in item.takes && item.takes.alias === span,
    );
  }
  const place = declarationOf(named, source);
  return place?.source === source && place.span.start === span.start;
}

export function referencesAt(project: Project, path: string, offset: number): Reference[] {
  const start = new AnalysedFile(project, path, true);
  const mention = start.names.mentionAt(offset);
  if (!mention) return [];
  const { key, home, isLocal } = start.identify(mention);
  const { kind } = mention.named;
  const text = start.source.textOf(mention.span);
  // A module or a monomer has more than one spelling.
  const mayName = (other: string): boolean => !/^\w+$/.test(text) || project.spells(other, text);
  const others = isLocal ? [] : home === null ? [...project.files.list()] : project.dependentsOf(home);
  const files = others
    .filter((other) => other !== path && mayName(other))
    .map((other) => new AnalysedFile(project, other, kind === 'field'));
  return [start, ...files].flatMap((file) =>
    file
      .mentionsOf(key)
      .map((each) => ({ source: file.source, span: each.span, isDeclaration: isDeclaration(each, file) })),
  );
}
