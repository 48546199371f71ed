// Finds where the lines of a stream of JSON Lines end: at LF, CRLF or CR.
//
// CR is also white space in JSON. If it always ended a line, one action of `brikc guard` could get several answers, and
// the next action would be given one of them. So a CR inside brackets is white space, unless the line before it ended
// in a lone CR too. A line ends at its CR without waiting for an LF, since the writer may be waiting for the answer.
const [LF, CR, QUOTE, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Array.from(
  '\n\r"\\[]{}',
  (character) => character.charCodeAt(0),
);

export class LineEnds {
  /** Whether the end found last is only the LF of a CRLF, whose line has ended already. */
  completedCrlf = false;
  private justEndedAtCr = false;
  private usesLoneCr = false;
  private hasValue = false;
  private depth = 0;
  private place: 'outside' | 'string' | 'escape' = 'outside';

  /** The offset just past the next line end, or 0. It must be given every byte of the stream, once and in order. */
  next(piece: Uint8Array, from: number, encoding = 'utf-8'): number {
    const width = encoding === 'utf-8' ? 1 : 2;
    const low = encoding === 'utf-16be' ? 1 : 0;
    for (let at = from; at + width <= piece.length; at += width) {
      const unit = width === 1 ? piece[at] : piece[at + low] | (piece[at + 1 - low] << 8);
      if (unit === LF || (unit === CR && (this.depth === 0 || this.usesLoneCr))) {
        this.endLine(unit);
        return at + width;
      }
      this.justEndedAtCr = false;
      this.follow(unit);
    }
    return 0;
  }

  private endLine(unit: number): void {
    this.completedCrlf = unit === LF && this.justEndedAtCr;
    this.justEndedAtCr = unit === CR;
    this.usesLoneCr = unit === CR && (this.usesLoneCr || this.hasValue);
    this.hasValue = false;
    this.depth = 0;
    this.place = 'outside';
  }

  private follow(unit: number): void {
    if (this.place === 'string') {
      if (unit === QUOTE) this.place = 'outside';
      else if (unit === BACKSLASH) this.place = 'escape';
    } else if (this.place === 'escape' || unit === QUOTE) this.place = 'string';
    else if (unit === OPEN_ARRAY || unit === OPEN_OBJECT) this.depth++;
    else if ((unit === CLOSE_ARRAY || unit === CLOSE_OBJECT) && this.depth > 0) {
      this.depth--;
      this.hasValue = true;
    }
  }
}
