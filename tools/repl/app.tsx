// Draws the live part of the REPL: the entry, and below it the search or the completions. Finished lines go to the
// terminal's own scrollback, and are never drawn again.
import type { ReactElement } from 'react';
import { Box, Text, useApp, useEffect, useReducer, useState, useStdin, useStdout } from '../../host/bundled/ink.js';
import stringWidth from 'string-width';
import { printable } from '../../compiler/diagnostics/render.js';
import { Controller } from './controller.js';
import { COLORS, highlighted, painted } from './highlight.js';
import type { History } from './history.js';
import { listenToKeys } from './keys.js';
import type { RemoteSession } from './remote.js';

export interface AppProps {
  session: RemoteSession;
  history: History;
  color: boolean;
  /** Stops the process, and returns when it goes on. */
  suspend(): void;
}

const MAX_CANDIDATE_ROWS = 8;

/** Ink draws at most once a frame. */
const DRAWING_MILLISECONDS = 50;

function tableOf(candidates: readonly string[], columns: number, maxRows: number): string[] {
  const width = candidates.reduce((most, each) => Math.max(most, stringWidth(each)), 0) + 2;
  const perRow = Math.max(1, Math.floor(columns / width));
  const rows: string[] = [];
  for (let at = 0; at < candidates.length; at += perRow) {
    if (rows.length >= maxRows - 1 && at + perRow < candidates.length)
      return [...rows, `… ${candidates.length - at} more`];
    rows.push(
      candidates
        .slice(at, at + perRow)
        .map((each) => each + ' '.repeat(width - stringWidth(each)))
        .join(''),
    );
  }
  return rows;
}

/** Fewer rows than the window has, or ink would clear the scrollback at each redraw. */
function rowsOf(controller: Controller, columns: number, height: number, color: boolean): string[] {
  const { state, editor, candidates, partialLine } = controller;
  if (state === 'left' || controller.isSuspended) return [];
  if (state === 'running') return partialLine === '' ? [] : [printable(partialLine.slice(-columns))];
  const { search } = editor;
  const notes = search
    ? [`${search.isFailing ? 'no match for' : 'search'}: ${search.query}`]
    : tableOf(candidates, columns, Math.min(MAX_CANDIDATE_ROWS, height - 3));
  const { rows, cursorRow } = highlighted(editor.buffer, columns, color);
  const room = Math.max(1, height - 1 - notes.length);
  const first = Math.max(0, cursorRow - room + 1);
  return [...rows.slice(first, first + room), ...notes.map((note) => painted(COLORS.faint, printable(note), color))];
}

export function App({ session, history, color, suspend }: AppProps): ReactElement {
  const { exit } = useApp();
  const { stdin } = useStdin();
  const { stdout, write } = useStdout();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const columns = (): number => stdout.columns || 80;
  const [controller] = useState(() => new Controller(session, history, { print: write, redraw, columns }, color));

  useEffect(() => listenToKeys(stdin, (input) => controller.receive(input)), [stdin, controller]);
  useEffect(() => {
    stdout.on('resize', redraw);
    return () => void stdout.off('resize', redraw);
  }, [stdout]);
  // Only once the prompt has been drawn away, or it would stay on the screen.
  useEffect(() => (controller.state === 'left' ? exit() : undefined));
  // The same goes for Ctrl-Z: afterwards, ink would erase the shell's lines in place of its own.
  useEffect(() => {
    if (!controller.isSuspended) return undefined;
    const timer = setTimeout(() => {
      suspend();
      controller.resume();
    }, DRAWING_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [controller, controller.isSuspended, suspend]);

  return (
    <Box flexDirection="column">
      {rowsOf(controller, columns(), stdout.rows || 24, color).map((row, index) => (
        <Text key={index} wrap="truncate">
          {row}
        </Text>
      ))}
    </Box>
  );
}
