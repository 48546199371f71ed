// Turns an entry into coloured rows that fit the window.
import stringWidth from 'string-width';
import { printable } from '../../compiler/diagnostics/render.js';
import { classOf } from '../editor/colors.js';
import { tokenize } from '../../compiler/syntax/lexer.js';
import { Source } from '../../compiler/syntax/source.js';
import { charactersOf, type EditBuffer } from './buffer.js';

export const COLORS = { plain: 0, keyword: 35, number: 33, string: 32, monomer: 36, faint: 90, prompt: 34, bad: 31 };

const PROMPT = 'pcd> ';
const CONTINUED = '...  ';

export function painted(code: number, text: string, color: boolean): string {
  return color && code !== COLORS.plain && text !== '' ? `\x1b[${code}m${text}\x1b[39m` : text;
}

/** The colour at each offset, by the compiler's own lexer. */
export function colorsOf(text: string): Uint8Array {
  const colors = new Uint8Array(text.length);
  const { tokens, comments } = tokenize(new Source('', text));
  for (const token of tokens) colors.fill(COLORS[classOf(token) ?? 'plain'], token.start, token.end);
  for (const { start, end } of comments) colors.fill(COLORS.faint, start, end);
  return colors.fill(COLORS.monomer, 0, /^:\w*/.exec(text)?.[0].length ?? 0);
}

export interface Rows {
  rows: string[];
  cursorRow: number;
}

/** A cursor of -1 is not drawn. With endless `columns`, the terminal does the wrapping. */
export function highlighted({ text, cursor }: EditBuffer, columns: number, color: boolean): Rows {
  const colors = colorsOf(text);
  const rows: string[] = [];
  let [lineStart, cursorRow] = [0, 0];
  // Too narrow a window has no room for the margin.
  const marginWidth = columns < 3 * PROMPT.length ? 2 : PROMPT.length;
  const marginOf = (margin: string): string => painted(COLORS.prompt, margin.slice(-marginWidth), color);
  for (const line of text.split('\n')) {
    let offset = lineStart;
    let [row, run, runColor, used] = [marginOf(rows.length === 0 ? PROMPT : CONTINUED), '', COLORS.plain, marginWidth];
    const endRun = (): void => {
      row += painted(runColor, run, color);
      run = '';
    };
    for (const character of [...charactersOf(line), ...(cursor === offset + line.length ? [' '] : [])]) {
      const shown = printable(character);
      const width = shown < '\x7f' && shown.length === 1 ? 1 : stringWidth(shown);
      if (used + width > columns && used > marginWidth) {
        endRun();
        rows.push(row);
        [row, used] = [' '.repeat(marginWidth), marginWidth];
      }
      if ((colors[offset] ?? COLORS.plain) !== runColor) endRun();
      runColor = colors[offset] ?? COLORS.plain;
      const hasCursor = offset <= cursor && cursor < offset + character.length;
      if (hasCursor) cursorRow = rows.length;
      run += hasCursor ? `\x1b[7m${shown}\x1b[27m` : shown;
      used += width;
      offset += character.length;
    }
    endRun();
    rows.push(row);
    lineStart += line.length + 1;
  }
  return { rows, cursorRow };
}
