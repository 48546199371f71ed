// Runs the built command as a user would.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { ROOT } from './cases.js';

/** The installed entry starts sooner, but its bundles cannot be counted for coverage. */
export const BRIKC = join(ROOT, 'dist', 'cli', process.env.NODE_V8_COVERAGE ? 'main.js' : 'launch.cjs');

/** Runs `brikc ARGS` to its end and gives `{ status, stdout, stderr }`. */
export function brikc(args, { cwd = ROOT, stdin = '', env = {}, timeout = 60_000 } = {}) {
  const { status, stdout, stderr, error } = spawnSync(process.execPath, [BRIKC, ...args], {
    cwd,
    input: stdin,
    env: { ...process.env, FORCE_COLOR: undefined, ...env },
    encoding: 'utf8',
    maxBuffer: 256 * 1024 * 1024,
    timeout,
  });
  // A command may well end without reading its input.
  if (error && error.code !== 'EPIPE') throw error;
  return { status, stdout, stderr };
}

/** A new folder that holds `files` (relative path to text or bytes), removed when the current test ends. */
export function scratch(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'brikc-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
