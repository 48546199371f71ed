// The text that is being edited. The cursor moves by what a reader sees as one character.
import stringWidth from 'string-width';

export interface EditBuffer {
  readonly text: string;
  readonly cursor: number;
}

/** Where a movement leads. Deleting by a movement removes what it passes. */
export type Movement = (buffer: EditBuffer) => number;

const segmenter = new Intl.Segmenter();

export function charactersOf(text: string): string[] {
  return /^[ -~]*$/.test(text) ? [...text] : Array.from(segmenter.segment(text), ({ segment }) => segment);
}

export function bufferOf(text: string): EditBuffer {
  return { text, cursor: text.length };
}

export function inserted({ text, cursor }: EditBuffer, added: string): EditBuffer {
  return { text: text.slice(0, cursor) + added + text.slice(cursor), cursor: cursor + added.length };
}

/** The buffer without the text between the cursor and `to`, and that text. */
export function cut({ text, cursor }: EditBuffer, to: number): [EditBuffer, string] {
  const [start, end] = [Math.min(cursor, to), Math.max(cursor, to)];
  return [{ text: text.slice(0, start) + text.slice(end), cursor: start }, text.slice(start, end)];
}

export const left: Movement = ({ text, cursor }) => segmenter.segment(text).containing(cursor - 1)?.index ?? 0;

export const right: Movement = ({ text, cursor }) =>
  cursor + (segmenter.segment(text).containing(cursor)?.segment.length ?? 0);

export const lineStart: Movement = ({ text, cursor }) => text.slice(0, cursor).lastIndexOf('\n') + 1;

export const lineEnd: Movement = ({ text, cursor }) => `${text}\n`.indexOf('\n', cursor);

const WORD = /[\p{L}\p{M}\p{N}_]+/gu;

export const wordLeft: Movement = ({ text, cursor }) => [...text.slice(0, cursor).matchAll(WORD)].at(-1)?.index ?? 0;

export const wordRight: Movement = ({ text, cursor }) => {
  const [word] = text.slice(cursor).matchAll(WORD);
  return word ? cursor + word.index + word[0].length : text.length;
};

/** The same column of the line above or below; null if there is none. */
export function acrossLines(buffer: EditBuffer, direction: -1 | 1): number | null {
  const { text, cursor } = buffer;
  const neighbour = { text, cursor: direction < 0 ? lineStart(buffer) - 1 : lineEnd(buffer) + 1 };
  if (neighbour.cursor < 0 || neighbour.cursor > text.length) return null;
  let room = stringWidth(text.slice(lineStart(buffer), cursor));
  let target = lineStart(neighbour);
  for (const character of charactersOf(text.slice(target, lineEnd(neighbour)))) {
    room -= stringWidth(character);
    if (room < 0) break;
    target += character.length;
  }
  return target;
}
