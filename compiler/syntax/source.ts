/** A stretch of a source's `text`, in UTF-16 code units; `end` is exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** Both count from 1, and the column counts code points. */
export interface Position {
  line: number;
  column: number;
}

/** The text of one file, as every stage sees it: no BOM, and LF line ends. */
export class Source {
  /** The path as the user would open it. Diagnostics show this one. */
  readonly path: string;
  /** The path relative to the entry file's folder, or `stdlib/…`. BIR carries this one. */
  readonly id: string;
  readonly text: string;
  private starts: number[] | null = null;
  private hasPairs: boolean | null = null;

  constructor(path: string, text: string, id: string = path) {
    this.path = path;
    this.id = id;
    this.text = (text.charCodeAt(0) === 0xfeff ? text.slice(1) : text).replace(/\r\n?/g, '\n');
  }

  get whole(): Span {
    return { start: 0, end: this.text.length };
  }

  /** The offset at which each line begins. */
  get lineStarts(): readonly number[] {
    if (this.starts) return this.starts;
    const starts = [0];
    for (let at = this.text.indexOf('\n'); at >= 0; at = this.text.indexOf('\n', at + 1)) starts.push(at + 1);
    return (this.starts = starts);
  }

  lineAt(offset: number): number {
    const starts = this.lineStarts;
    let low = 0;
    let high = starts.length;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  }

  positionAt(offset: number): Position {
    const line = this.lineAt(offset);
    this.hasPairs ??= /[\udc00-\udfff]/.test(this.text);
    if (!this.hasPairs) return { line, column: offset - this.lineStarts[line - 1] + 1 };
    let column = 1;
    for (let at = this.lineStarts[line - 1]; at < offset; at++) {
      if ((this.text.charCodeAt(at) & 0xfc00) !== 0xdc00) column++;
    }
    return { line, column };
  }

  /** A line without its line end. */
  lineText(line: number): string {
    const starts = this.lineStarts;
    return this.text.slice(starts[line - 1], line < starts.length ? starts[line] - 1 : undefined);
  }

  textOf(span: Span): string {
    return this.text.slice(span.start, span.end);
  }
}
