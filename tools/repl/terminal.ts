// Starts the interactive REPL, and leaves the terminal as it was.
import { packageVersion } from '../../host/node/package.js';
import { History, historyPath } from './history.js';
import type { Settings } from './protocol.js';
import { RemoteSession } from './remote.js';

const MARK_PASTES = { on: '\x1b[?2004h', off: '\x1b[?2004l' };

const CURSOR = { shown: '\x1b[?25h', hidden: '\x1b[?25l' };

/** In raw mode Ctrl-Z is only a key, so this does what the terminal would: it stops the whole job, `npx` included. */
function suspend(): void {
  if (process.platform === 'win32') return;
  process.stdout.write(MARK_PASTES.off + CURSOR.shown);
  process.stdin.setRawMode(false);
  process.kill(0, 'SIGTSTP');
  process.stdin.setRawMode(true);
  // Ink takes the line above the cursor for its own, and erases it.
  process.stdout.write(`\n${MARK_PASTES.on}${CURSOR.hidden}`);
}

export async function runInTerminal(settings: Settings): Promise<void> {
  // The session loads while ink does.
  const session = new RemoteSession(settings);
  const [{ createElement, render }, { App }] = await Promise.all([
    import('../../host/bundled/ink.js'),
    import('./app.js'),
  ]);

  process.stdout.write(`brikc ${packageVersion()}. Type :help for help, Ctrl-D to leave.\n${MARK_PASTES.on}`);
  process.once('exit', () => process.stdout.write(MARK_PASTES.off));
  const app = createElement(App, { session, history: new History(historyPath()), color: settings.color, suspend });
  const { waitUntilExit } = render(app, { exitOnCtrlC: false, patchConsole: false, maxFps: 60 });
  try {
    await waitUntilExit();
  } finally {
    session.close();
  }
}
