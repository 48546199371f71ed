// Starts the Chromium that is on PATH, and the playground for it to open.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { BRIKC } from './cli.js';

export const CHROMIUM = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find(existsSync);

/** The flags keep it from calling home. */
export async function launchChromium() {
  if (!CHROMIUM) throw new Error('there is no chromium on PATH');
  const { chromium } = await import('playwright-core');
  const args = [
    '--disable-gpu',
    '--disable-quic',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return chromium.launch({ executablePath: CHROMIUM, args });
}

/** Gives `{ url, stop }`, and `stop` gives the exit status. */
export async function startPlayground(cwd) {
  const child = spawn(process.execPath, [BRIKC, 'playground', '--port', '0'], { cwd });
  const ended = once(child, 'exit');
  const [announcement] = await once(child.stderr, 'data');
  const [url] = /http:\S+/.exec(announcement) ?? [];
  if (!url) throw new Error(String(announcement));
  return { url, stop: async () => (child.kill('SIGINT'), (await ended)[0]) };
}
