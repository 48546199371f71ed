import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { BRIKC } from '../../support/cli.js';
import { programOf } from '../embed/support.js';

/** Runs statements in a function at the boundary, which gives the text of the last expression. */
export function sourceOf(statements, last) {
  return `@boundary fn work() -> string { ${statements} to_string(${last}) } PC main { OUTPUT work(); }`;
}

export function evaluate(last, options, statements = '') {
  return programOf(sourceOf(statements, last)).runAsync({}, options);
}

/** As `brikc` of support/cli.js, but this process can serve meanwhile. */
export function brikcAsync(args, { cwd, env } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, FORCE_COLOR: undefined, ...env }, timeout: 60_000 };
    execFile(process.execPath, [BRIKC, ...args], options, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
  });
}

/** Listens on loopback until the test ends, and then expects that the client has left no connection open. */
export async function listening(server) {
  const open = new Set();
  const served = { connections: 0 };
  server.on('connection', (socket) => {
    served.connections++;
    open.add(socket.on('close', () => open.delete(socket)).on('error', () => {}));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(async () => {
    server.close();
    await expect.poll(() => open.size, { timeout: 20_000 }).toBe(0);
  });
  const { port } = server.address();
  return Object.assign(served, { port, url: `http://127.0.0.1:${port}`, allow: { net: [`127.0.0.1:${port}`] } });
}
