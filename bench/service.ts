// Measures `brikc guard --http` beside a bare `node:http` handler, and again while its policy is reloaded. Each server
// is a process of its own on loopback, and this one keeps a fixed number of requests under way.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { packagePath } from '../host/node/package.js';
import type { Effort } from './workloads.js';

export interface ServiceRow {
  readonly server: string;
  readonly decisionsPerSecond: number;
  readonly p99Ms: number;
  readonly requests: number;
  readonly reloads: number;
}

const CONNECTIONS = 16;
const RELOADS = 3;
const MAX_RELOAD_MILLISECONDS = 120_000;
const ACTION = JSON.stringify({ type: 'read', resource: '/srv/app/src/main.ts', host: '', agent_id: 'coder' });

const BARE_SERVER = `
const server = require('node:http').createServer((request, response) => {
  const pieces = [];
  request.on('data', (piece) => pieces.push(piece)).on('end', () => {
    const decision = JSON.parse(Buffer.concat(pieces)).type === 'read' ? 'allow' : 'block';
    response.setHeader('content-type', 'application/json').end(JSON.stringify({ decision, reason: '' }));
  });
});
server.listen(0, '127.0.0.1', () => console.error('http://127.0.0.1:' + server.address().port + '/decide'));`;

function policy(revision: number): string {
  const rules = readFileSync(packagePath('bench', 'policy.pcd'), 'utf8');
  return `${rules}\nPC policy(action) { OUTPUT if allows(action) { "ALLOW" } else { "BLOCK: revision ${revision}" }; }\n`;
}

function post(url: string, agent: Agent): Promise<string> {
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', agent }, (response) => resolve(text(response)))
      .on('error', reject)
      .end(ACTION);
  });
}

/** Throws if a request is lost or wrongly answered. */
async function load(
  url: string,
  goesOn: (elapsed: number) => boolean,
): Promise<Omit<ServiceRow, 'server' | 'reloads'>> {
  const agent = new Agent({ keepAlive: true });
  const times: number[] = [];
  const start = performance.now();
  async function client(): Promise<void> {
    do {
      const sent = performance.now();
      const answer = await post(url, agent);
      if (answer.trim() !== '{"decision":"allow","reason":""}') throw new Error(`${url} answered ${answer}`);
      times.push(performance.now() - sent);
    } while (goesOn(performance.now() - start));
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, client)).finally(() => agent.destroy());
  const decisionsPerSecond = (1000 * times.length) / (performance.now() - start);
  return {
    decisionsPerSecond,
    p99Ms: times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)],
    requests: times.length,
  };
}

/** With `edit`, it changes the policy whenever the server has taken the last change, `RELOADS` times in all. */
async function measure(
  server: string,
  args: string[],
  milliseconds: number,
  edit?: (revision: number) => void,
): Promise<ServiceRow> {
  const env = { ...process.env, BRIKC_GUARD_TOKEN: undefined };
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
  try {
    const lines = createInterface(child.stderr);
    const [first] = await Promise.race([once(lines, 'line'), once(lines, 'close')]);
    const url = /http:\S+/.exec(first)?.[0];
    if (url === undefined) throw new Error(`${server} did not start: ${first}`);
    await load(url, (elapsed) => elapsed < milliseconds / 2);
    let reloads = 0;
    lines.on('line', (line) => line.includes('reloaded') && ++reloads < RELOADS && edit?.(reloads + 1));
    edit?.(1);
    const isReloading = (): boolean => edit !== undefined && reloads < RELOADS;
    const row = await load(url, (elapsed) => elapsed < (isReloading() ? MAX_RELOAD_MILLISECONDS : milliseconds));
    if (isReloading()) throw new Error(`${server} did not reload its policy`);
    return { server, ...row, reloads };
  } finally {
    child.kill();
  }
}

export async function benchmarkService({ share, scratch }: Effort): Promise<ServiceRow[]> {
  const file = join(scratch, 'served.pcd');
  const edit = (revision: number): void => writeFileSync(file, policy(revision));
  const guard = [packagePath('dist', 'cli', 'launch.cjs'), 'guard', file, '--http', '0', '--no-warnings'];
  const milliseconds = 5000 * share;
  edit(0);
  return [
    await measure('bare node:http', ['-e', BARE_SERVER], milliseconds),
    await measure('brikc guard --http', guard, milliseconds),
    await measure('the same, reloading', guard, milliseconds, edit),
  ];
}
