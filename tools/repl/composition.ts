// One file for the compiler, put together from pieces of what the user typed and text that the REPL adds. It maps every
// place that the compiler or the VM reports in that file back to where the user wrote it.
import type { Diagnostic } from '../../compiler/diagnostics/diagnostic.js';
import type { SourceInput } from '../../compiler/options.js';
import { Source, type Span } from '../../compiler/syntax/source.js';

export interface Piece {
  source: Source;
  span: Span;
  /** Stands in place of the span's own text. */
  text?: string;
}

export class Composition {
  private text = '';
  /** By ascending `start`. Each begins a line. */
  private readonly parts: { start: number; piece: Piece | null }[] = [];

  constructor(readonly path: string) {}

  get file(): SourceInput {
    return { path: this.path, content: this.text };
  }

  /** The offset of what is added next. */
  get length(): number {
    return this.text.length;
  }

  add(...parts: (Piece | string)[]): this {
    for (const part of parts) {
      this.parts.push({ start: this.length, piece: typeof part === 'string' ? null : part });
      this.text += `${typeof part === 'string' ? part : (part.text ?? part.source.textOf(part.span))}\n`;
    }
    return this;
  }

  /** Null for added text. */
  locate({ start, end }: Span): Piece | null {
    const part = this.parts.findLast((each) => each.start <= start);
    if (!part?.piece || part.piece.text !== undefined) return part?.piece ?? null;
    const { source, span } = part.piece;
    const shifted = (offset: number): number => Math.min(offset - part.start + span.start, span.end);
    return { source, span: { start: shifted(start), end: shifted(end) } };
  }

  locateLine(line: number): { file: string; line: number } | null {
    const start = new Source(this.path, this.text).lineStarts[line - 1];
    const found = this.locate({ start, end: start });
    return found && { file: found.source.path, line: found.source.lineAt(found.span.start) };
  }

  /** As the user should see it; null if it is about added text. A fix keeps its title, but not its edits. */
  translate(found: Diagnostic): Diagnostic | null {
    const placeOf = ({ source, span }: Piece): Piece | null =>
      source.path === this.path ? this.locate(span) : { source, span };
    const place = placeOf(found);
    if (place === null) return null;
    const related = found.related.flatMap((each) => {
      const other = placeOf(each);
      return other ? [{ ...each, source: other.source, span: other.span }] : [];
    });
    const fixes = found.fixes.map((fix) => ({ ...fix, edits: [] }));
    return { ...found, source: place.source, span: place.span, related, fixes };
  }
}
