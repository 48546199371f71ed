// Lays out the screen as rows of text: the source, beside it the variables and the stack, and below the transcript and
// the prompt. A narrow window gets the variables under the source.
import stringWidth from 'string-width';
import { printable } from '../../compiler/diagnostics/render.js';
import { charactersOf } from '../repl/buffer.js';
import { COLORS, colorsOf, painted } from '../repl/highlight.js';
import type { Controller, Line } from './controller.js';
import type { SourceFile } from './protocol.js';
import { where } from './session.js';

/** A text, and the colour at each of its offsets. */
type Piece = readonly [text: string, colorAt?: number | ((offset: number) => number)];

const PROMPTS: Partial<Record<Line['kind'], string>> = { command: 'debug> ', input: 'input> ' };
const INPUT_KEYS = 'the program reads a line; Ctrl-D ends its input, and Ctrl-C pauses';
const KEYS = 'step  next  out  continue  back  break LINE  print EXPR  help   (Enter repeats a move)';
const LEAST_COLUMNS_FOR_TWO = 76;
const LINE_COLORS: Record<Line['kind'], number> = {
  command: COLORS.prompt,
  input: COLORS.prompt,
  answer: COLORS.plain,
  error: COLORS.bad,
  note: COLORS.faint,
  stdout: COLORS.string,
  stderr: COLORS.number,
};

const colored = new WeakMap<SourceFile, Piece[]>();

function linesOf(source: SourceFile): Piece[] {
  let lines = colored.get(source);
  if (lines === undefined) {
    const colors = colorsOf(source.text);
    let end = 0;
    lines = source.text
      .replace(/\n$/, '')
      .split('\n')
      .map((text): Piece => {
        const start = end;
        end += text.length + 1;
        return [text, (offset) => colors[start + offset]];
      });
    colored.set(source, lines);
  }
  return lines;
}

function code(text: string): Piece {
  const colors = colorsOf(text);
  return [text, (offset) => colors[offset]];
}

function wrapped({ kind, text }: Line, width: number): Piece[] {
  const rows = [''];
  let used = 0;
  for (const character of charactersOf((PROMPTS[kind] ?? '') + text.replaceAll('\t', '    '))) {
    const size = character < '\x7f' ? 1 : stringWidth(character);
    if ((used += size) > width) [used] = [size, rows.push('')];
    rows[rows.length - 1] += character;
  }
  return rows.map((row) => [row, LINE_COLORS[kind]]);
}

export class Screen {
  constructor(
    private readonly controller: Controller,
    private readonly color: boolean,
  ) {}

  rows(columns: number, height: number): string[] {
    const room = Math.max(height - 2, 2);
    const wanted = Math.max(Math.floor(room / 3), this.controller.answerLength + 2);
    const below = Math.max(1, Math.min(wanted, wanted > room - 4 ? room : room - 4));
    const above = room - below;
    const side = columns >= LEAST_COLUMNS_FOR_TWO ? Math.floor(columns * 0.4) : 0;
    let panes: string[];
    if (side > 0) {
      const state = this.state(side, above);
      panes = this.source(columns - side - 1, above).map(
        (row, at) => `${row}${painted(COLORS.faint, at === 0 ? '┬' : '│', this.color)}${state[at]}`,
      );
    } else {
      const lower = Math.floor(above / 3);
      panes = [...this.source(columns, above - lower), ...this.variables(columns, lower)];
    }
    const { isRunning, isReading, editor } = this.controller;
    const busy = isReading ? INPUT_KEYS : 'running; Ctrl-C pauses';
    const hint = isRunning ? busy : editor.search ? `search: ${editor.search.query}` : KEYS;
    return [
      ...panes,
      ...this.transcript(columns, below),
      this.prompt(columns),
      this.fitted([[hint, COLORS.faint]], columns),
    ];
  }

  /** Exactly as wide as asked. */
  private fitted(pieces: readonly Piece[], width: number, fill = ' '): string {
    let [row, run, runColor, used] = ['', '', COLORS.plain, 0];
    const add = (text: string, color: number): void => {
      if (color !== runColor) [row, run, runColor] = [row + painted(runColor, run, this.color), '', color];
      run += text;
    };
    fitting: for (const [text, colorAt = COLORS.plain] of pieces) {
      let offset = 0;
      for (const character of charactersOf(text.slice(0, width * 8))) {
        const shown = character === '\t' ? '    ' : printable(character);
        const size = shown.length === 1 && shown < '\x7f' ? 1 : stringWidth(shown);
        if (used + size > width - (fill === ' ' ? 1 : 0)) {
          if (used < width) [used] = [used + 1, add('…', COLORS.faint)];
          break fitting;
        }
        add(shown, typeof colorAt === 'number' ? colorAt : colorAt(offset));
        [used, offset] = [used + size, offset + character.length];
      }
    }
    add(fill.repeat(Math.max(0, width - used)), fill === ' ' ? COLORS.plain : COLORS.faint);
    return row + painted(runColor, run, this.color);
  }

  private pane(title: string, rows: readonly Piece[][], width: number, height: number): string[] {
    const heading = this.fitted([['─ ', COLORS.faint], [`${title} `]], width, '─');
    return Array.from({ length: height }, (_, at) => (at === 0 ? heading : this.fitted(rows[at - 1] ?? [], width)));
  }

  private source(width: number, height: number): string[] {
    const { place, opened, breakpoints, stop } = this.controller.session;
    const file = opened.sources.find(({ path }) => path === place?.path) ?? opened.sources[0];
    const lines = linesOf(file);
    const first = Math.max(0, Math.min((place?.line ?? 0) - Math.ceil(height / 2), lines.length - height + 1));
    const rows = lines.slice(first, first + height).map((text, at): Piece[] => {
      const line = first + at + 1;
      const hasBreakpoint = breakpoints.some((each) => each.path === file.path && each.line === line);
      return [
        [hasBreakpoint ? '●' : ' ', COLORS.bad],
        [line === place?.line ? '▶' : ' ', stop?.reason === 'fault' ? COLORS.bad : COLORS.number],
        [
          ` ${String(line).padStart(String(lines.length).length)}  `,
          line === place?.line ? COLORS.number : COLORS.faint,
        ],
        text,
      ];
    });
    const state = stop?.reason === 'end' ? ' (ended)' : stop?.task ? `, task ${stop.task}` : '';
    return this.pane(`${place ? `${where(place)} in ${place.name}` : file.path}${state}`, rows, width, height);
  }

  private variables(width: number, height: number): string[] {
    const all = this.controller.scopes.flatMap(({ name: scope, variables }) =>
      variables.map(({ name, value }): Piece[] => [
        [` ${name}`, scope === 'Locals' ? COLORS.plain : COLORS.monomer],
        [' = ', COLORS.faint],
        code(value),
      ]),
    );
    const shown = Math.max(0, height - 2);
    const more: Piece[] = [[` … ${all.length - shown} more: vars`, COLORS.faint]];
    return this.pane('variables', all.length < height ? all : [...all.slice(0, shown), more], width, height);
  }

  private state(width: number, height: number): string[] {
    const { stop, frame } = this.controller.session;
    const frames = stop?.frames ?? [];
    const size = Math.min(frames.length + 1, Math.floor(height / 3) + 1, height);
    const first = Math.max(0, frame - size + 2);
    const rows = frames
      .slice(first, first + size)
      .map((place, at): Piece[] => [
        [`${first + at === frame ? '▶' : ' '}#${first + at} `, COLORS.number],
        [place.name],
        [` ${where(place)}`, COLORS.faint],
      ]);
    return [...this.variables(width, height - size), ...this.pane('stack', rows, width, size)];
  }

  private transcript(width: number, height: number): string[] {
    const { transcript, scrolled } = this.controller;
    const end = transcript.length - scrolled;
    const rows = transcript.slice(Math.max(0, end - height), end).flatMap((line) => wrapped(line, width - 1));
    const shown = rows.slice(Math.max(0, rows.length - height + 1)).map((piece) => [piece]);
    const hasMore = scrolled > 0 || rows.length >= height;
    return this.pane(`output${hasMore ? ' (PgUp, PgDn)' : ''}`, shown, width, height);
  }

  private prompt(width: number): string {
    const { text, cursor } = this.controller.editor.buffer;
    const prompt = PROMPTS[this.controller.isReading ? 'input' : 'command'] as string;
    const before = charactersOf(printable(text.slice(0, cursor))).slice(-width);
    const [under = ' ', ...after] = charactersOf(printable(text.slice(cursor)));
    while (before.length > 0 && stringWidth(before.join('')) > width - prompt.length - 3) before.shift();
    return `${painted(COLORS.prompt, prompt, this.color)}${before.join('')}\x1b[7m${under}\x1b[27m${after.join('')}`;
  }
}
