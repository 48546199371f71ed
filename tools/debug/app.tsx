// Draws the debugger's screen with ink, and hands it the keys.
import type { ReactElement } from 'react';
import { Box, Text, useApp, useEffect, useReducer, useState, useStdin, useStdout } from '../../host/bundled/ink.js';
import { listenToKeys } from '../repl/keys.js';
import type { Controller } from './controller.js';
import { Screen } from './screen.js';

export interface AppProps {
  controller: Controller;
  color: boolean;
}

/** A program may print far more often than a screen is worth drawing. */
const DRAWING_MILLISECONDS = 20;

export function App({ controller, color }: AppProps): ReactElement {
  const { exit } = useApp();
  const { stdin } = useStdin();
  const { stdout } = useStdout();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const [screen] = useState(() => new Screen(controller, color));

  useEffect(() => listenToKeys(stdin, (input) => controller.receive(input)), [stdin, controller]);
  useEffect(() => {
    let timer: NodeJS.Timeout | undefined;
    const redrawSoon = (): void => {
      timer ??= setTimeout(() => ((timer = undefined), redraw()), DRAWING_MILLISECONDS);
    };
    controller.redraw = redrawSoon;
    stdout.on('resize', redrawSoon);
    redrawSoon();
    return () => {
      controller.redraw = () => {};
      stdout.off('resize', redrawSoon);
      clearTimeout(timer);
    };
  }, [stdout, controller]);
  useEffect(() => (controller.session.hasQuit ? exit() : undefined));

  // One row fewer than the window has, or ink would clear the terminal at each redraw.
  return (
    <Box flexDirection="column">
      {screen.rows(stdout.columns || 80, (stdout.rows || 24) - 1).map((row, index) => (
        <Text key={index} wrap="truncate">
          {row}
        </Text>
      ))}
    </Box>
  );
}
