// Starts the debugger's screen, and leaves the terminal as it was.
import { usesColor } from '../../host/node/sources.js';
import { printableLines } from '../repl/reply.js';
import type { Client } from './client.js';
import { Controller } from './controller.js';
import type { Stream } from './protocol.js';
import { Session } from './session.js';

/** The alternate screen, with pastes marked. */
const SCREEN = { on: '\x1b[?1049h\x1b[H\x1b[?2004h', off: '\x1b[?2004l\x1b[?1049l' };

export async function runFront(client: Client): Promise<void> {
  // Errors and warnings stay in the terminal, whether or not there will be a screen.
  const notes: [Stream, string][] = [];
  client.onOutput = (stream, text) => {
    if (stream !== 'note') process[stream].write(printableLines(text));
    notes.push([stream, text]);
  };
  const [opened, { createElement, render }, { App }] = await Promise.all([
    client.opened,
    import('../../host/bundled/ink.js'),
    import('./app.js'),
  ]);
  const controller = new Controller(new Session(client, opened, true));
  client.onOutput = (stream, text) => controller.showOutput(stream, text);
  for (const [stream, text] of notes) controller.showOutput(stream, text);
  void controller.execute('step');

  const leaveScreen = (): void => void process.stdout.write(SCREEN.off);
  process.stdout.write(SCREEN.on);
  process.once('exit', leaveScreen);
  const app = createElement(App, { controller, color: usesColor(process.stdout) });
  try {
    await render(app, { exitOnCtrlC: false, patchConsole: false, maxFps: 60 }).waitUntilExit();
  } finally {
    process.off('exit', leaveScreen);
    leaveScreen();
  }
}
