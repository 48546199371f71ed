// The formatter's last stage: decides where lines break, and writes the text.
//
// Its input is a flat list of marks from writer.ts: pieces of text, places where a line may break, and the two ends of
// each group, such as an argument list. Groups are decided from the outside in. A group that fits in the rest of the
// line is "flat". One that does not is "broken": its own breaks become line ends, and each group inside it is decided
// in turn. In between, a call may "hug" its last argument: the call stays on its line and only that argument breaks.
//
// The list is flat, so no depth of nesting makes this stage recurse. `Ruler` adds up the widths before each mark in
// advance, so testing whether a group fits takes one subtraction.

const WIDTH = 100;
const INDENT = 4;

/** Marks that stand on one line if they fit. Otherwise the group's own breaks become line ends. */
export interface Group {
  /** The indexes of its first and last marks. */
  open: number;
  close: number;
  /** A last argument that may break by itself, as in `map(xs, |x| {` … `})`, and the break before that argument. */
  hug: { inner: Group; from: number } | null;
}

export type Mark =
  /** A `remark` is a comment at the end of a line, which is never a reason to break that line. */
  | { kind: 'text' | 'remark'; text: string }
  /** `flat` stands for it on one line. A `fill` ends the line only if what follows does not fit. */
  | { kind: 'break' | 'fill'; flat: '' | ' ' }
  /** Always ends the line, and so breaks every group around it. */
  | { kind: 'newline'; blank: boolean; continues: boolean }
  | { kind: 'open'; group: Group }
  /** `indent` and `comma` have an effect only in a broken group. */
  | { kind: 'close' | 'space' | 'indent' | 'dedent' | 'comma' };

type Mode = 'flat' | 'hugging' | 'broken';

function widthOf(text: string): number {
  return /[\uD800-\uDBFF]/.test(text) ? [...text].length : text.length;
}

function flatWidth(mark: Mark): number {
  if (mark.kind === 'text') return widthOf(mark.text.split('\n', 1)[0]);
  if (mark.kind === 'space') return 1;
  return 'flat' in mark ? mark.flat.length : 0;
}

class Ruler {
  /** Before each mark: the width of everything on one line, and the number of newlines. */
  private readonly widths = [0];
  private readonly newlines = [0];
  /** From each mark, the width up to the next place where the line can end. */
  private readonly runs: Uint32Array;

  constructor(marks: readonly Mark[]) {
    marks.forEach((mark, at) => {
      this.widths.push(this.widths[at] + flatWidth(mark));
      this.newlines.push(this.newlines[at] + (mark.kind === 'newline' ? 1 : 0));
    });
    this.runs = new Uint32Array(marks.length + 1);
    for (let at = marks.length - 1; at >= 0; at--) {
      const mark = marks[at];
      if (mark.kind === 'newline' || 'flat' in mark) continue;
      this.runs[at] = this.runs[at + 1] + (mark.kind === 'comma' ? 1 : flatWidth(mark));
    }
  }

  /** Whether the marks between the two indexes, and the text that sticks to them, fit on a line from `column`. */
  fits(column: number, from: number, to: number): boolean {
    return this.isOneLine(from, to) && column + this.widths[to] - this.widths[from] + this.runs[to] <= WIDTH;
  }

  isOneLine(from: number, to: number): boolean {
    return this.newlines[from] === this.newlines[to];
  }
}

/** Writes white space only once text follows it, so no line ends in any. */
class Page {
  private readonly pieces: string[] = [];
  private used = 0;
  private lineEnds = 0;
  private spaces = 0;

  get column(): number {
    return this.used + this.spaces;
  }

  write(text: string): void {
    if (this.pieces.length > 0) this.pieces.push('\n'.repeat(this.lineEnds) + ' '.repeat(this.spaces));
    this.pieces.push(text);
    const lastLine = text.lastIndexOf('\n') + 1;
    this.used = (lastLine > 0 ? 0 : this.column) + widthOf(text.slice(lastLine));
    this.lineEnds = this.spaces = 0;
  }

  space(): void {
    if (this.used > 0) this.spaces = 1;
  }

  endLine(indent: number, blank = false): void {
    this.lineEnds = Math.max(this.lineEnds, blank ? 2 : 1);
    this.used = 0;
    this.spaces = indent;
  }

  toString(): string {
    return this.pieces.length > 0 ? `${this.pieces.join('')}\n` : '';
  }
}

export function layOut(marks: readonly Mark[]): string {
  const ruler = new Ruler(marks);
  const page = new Page();
  const modes: Mode[] = ['broken'];
  const hugged = new Set<Group>();
  let indent = 0;

  function modeOf(group: Group): Mode {
    const { open, close, hug } = group;
    if (hugged.has(group)) return 'broken';
    if (ruler.fits(page.column, open, close)) return 'flat';
    if (hug === null || ruler.fits(indent + INDENT, hug.from + 1, hug.inner.close)) return 'broken';
    if (!ruler.fits(page.column, open, hug.inner.open) || !ruler.isOneLine(hug.inner.close, close)) return 'broken';
    hugged.add(hug.inner);
    return 'hugging';
  }

  marks.forEach((mark, at) => {
    const mode = modes[modes.length - 1];
    switch (mark.kind) {
      case 'text':
        return page.write(mark.text);
      case 'remark':
        page.space();
        return page.write(mark.text);
      case 'space':
        return page.space();
      case 'newline':
        return page.endLine(indent + (mark.continues ? INDENT : 0), mark.blank);
      case 'break':
      case 'fill': {
        const stays = mode !== 'broken' || (mark.kind === 'fill' && ruler.fits(page.column, at, at + 1));
        if (!stays) page.endLine(indent);
        else if (mark.flat === ' ') page.space();
        return;
      }
      case 'open':
        return void modes.push(mode === 'flat' ? 'flat' : modeOf(mark.group));
      case 'close':
        return void modes.pop();
      case 'comma':
        return mode === 'broken' ? page.write(',') : undefined;
      default:
        if (mode === 'broken') indent += mark.kind === 'indent' ? INDENT : -INDENT;
    }
  });
  return page.toString();
}
