// Comma-separated lists: on one line, or else one element a line with a comma after each.
import type { Writer } from './writer.js';

export interface ListStyle {
  /** A space inside each bracket, as in `Point { x: 1 }`. */
  padded?: boolean;
  /** As many elements on each line as fit. */
  filled?: boolean;
  /** The last element ends in a bracket that may break by itself. */
  hugsLast?: boolean;
  /** The comma of `(a,)` is what makes it a tuple. */
  isTuple?: boolean;
}

export function writeList<T>(
  out: Writer,
  elements: readonly T[],
  write: (out: Writer, element: T) => void,
  { padded, filled, hugsLast, isTuple }: ListStyle = {},
): void {
  if (elements.length === 0) return writeEmptyBrackets(out);
  const padding = padded ? ' ' : '';
  out.group((group) =>
    out.bracketed(padding, () =>
      elements.forEach((element, index) => {
        out.break(index === 0 ? padding : ' ', filled && index > 0 ? 'fill' : 'break');
        const from = out.marks.length - 1;
        write(out, element);
        const isLast = index === elements.length - 1;
        if (isLast && hugsLast) out.hug(group, from);
        out.separator(',', isLast && !(isTuple && index === 0) ? 'if broken' : 'always');
      }),
    ),
  );
}

/** They break only around a comment. */
export function writeEmptyBrackets(out: Writer): void {
  if (!out.enclosesComment) return out.token(2);
  out.group(() => out.bracketed(' ', () => {}));
}
