// The files as the editor sees them: an open document hides what is on disk. Turns offsets into positions and back.
import { readdirSync } from 'node:fs';
import type { Location, Position, Range, TextEdit } from 'vscode-languageserver';
import { analyze } from '../../compiler/compile.js';
import type { Edit } from '../../compiler/diagnostics/diagnostic.js';
import type { Place } from '../editor/symbols.js';
import { folderOf, LIBRARY_FOLDER } from '../../compiler/modules/paths.js';
import type { Analysis, ImportReader } from '../../compiler/options.js';
import { Source, type Span } from '../../compiler/syntax/source.js';
import { packagePath } from '../../host/node/package.js';
import { readImport } from '../../host/node/sources.js';
import { pathOf, UNTITLED, uriOf } from './uris.js';

export interface OpenDocument {
  uri: string;
  text: string;
}

export class Workspace {
  readonly uri: string;
  /** With the BOM and line ends that the editor has. */
  readonly text: string;
  readonly source: Source;
  /** By path. */
  readonly open: Map<string, OpenDocument>;

  /** `folders` are the URIs of the editor's workspace folders. */
  constructor(
    document: OpenDocument,
    others: readonly OpenDocument[],
    readonly folders: readonly string[] = [],
  ) {
    ({ uri: this.uri, text: this.text } = document);
    this.source = new Source(pathOf(document.uri), document.text);
    this.open = new Map([...others, document].map((each) => [pathOf(each.uri), each]));
  }

  analyze(content = this.text): Analysis {
    const read: ImportReader = (path) => {
      if (this.source.path === UNTITLED) return { problem: 'this document has no folder until it is saved' };
      const document = this.open.get(path);
      return document ? { content: document.text } : readImport(path);
    };
    return analyze({ path: this.source.path, content }, { read });
  }

  list(folder: string): string[] {
    if (this.source.path === UNTITLED) return [];
    const full = folderOf(this.source.path) + folder;
    try {
      return readdirSync(full, { withFileTypes: true })
        .filter(({ name }) => !name.startsWith('.') && full + name !== this.source.path)
        .flatMap((entry) =>
          entry.isDirectory() ? [`${entry.name}/`] : entry.name.endsWith('.pcd') ? [entry.name] : [],
        );
    } catch {
      return [];
    }
  }

  offsetOf({ line, character }: Position): number {
    const { source } = this;
    if (line >= source.lineStarts.length) return source.text.length;
    const column = Math.max(0, character - this.hiddenOn(source, line));
    return source.lineStarts[line] + Math.min(column, source.lineText(line + 1).length);
  }

  /** The protocol counts UTF-16 code units, as offsets do. */
  positionOf(offset: number, source = this.source): Position {
    const line = source.lineAt(offset) - 1;
    return { line, character: offset - source.lineStarts[line] + this.hiddenOn(source, line) };
  }

  rangeOf({ start, end }: Span, source = this.source): Range {
    return { start: this.positionOf(start, source), end: this.positionOf(end, source) };
  }

  locationOf({ source, span }: Place): Location {
    const { path } = source;
    const uri = this.open.get(path)?.uri ?? uriOf(path.startsWith(LIBRARY_FOLDER) ? packagePath(path) : path);
    return { uri, range: this.rangeOf(span, source) };
  }

  textEditOf(edit: Edit): TextEdit {
    return { range: this.rangeOf(edit), newText: edit.text.replaceAll('\n', /\r\n?|\n/.exec(this.text)?.[0] ?? '\n') };
  }

  /** A `Source` has no BOM, but an editor that leaves it in the text counts it. */
  private hiddenOn({ path }: Source, line: number): number {
    return line === 0 && this.open.get(path)?.text.startsWith('\uFEFF') ? 1 : 0;
  }
}
