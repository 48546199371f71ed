// Slow: it starts servers and waits for them to reload.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { ALLOWED, blocked, BUDGET, launch, LAUNCHER } from './support.js';

async function serve(cwd, token) {
  const env = { ...process.env, BRIKC_GUARD_TOKEN: token };
  const child = spawn(process.execPath, [LAUNCHER, 'guard', 'p.pcd', '--http', '0', '--no-warnings'], { cwd, env });
  onTestFinished(() => child.kill());
  const [line] = await once(createInterface(child.stderr), 'line');
  const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(line);
  async function send(path, body, headers = {}) {
    const method = body === undefined ? 'GET' : 'POST';
    const [response] = await once(request(origin + path, { method, headers, agent: false }).end(body), 'response');
    return [response.statusCode, await json(response)];
  }
  return { child, send };
}

test('it decides, and refuses what the MCP server refuses', async () => {
  const { send } = await serve(scratch({ 'p.pcd': BUDGET }), 'secret');
  const token = { authorization: 'Bearer secret' };
  const status = async (headers) => (await send('/decide', '{"cents":60}', headers))[0];
  expect(await status({})).toBe(401);
  expect(await status({ ...token, host: 'other.example' })).toBe(403);
  expect(await status({ ...token, origin: 'https://other.example' })).toBe(403);
  expect(await send('/decide', '{"cents":\n60}', token)).toEqual([200, ALLOWED]);
  expect(await send('/decide', '{"cents":60}', token)).toEqual([200, blocked('60 are spent')]);
  expect(await send('/decide', '', token)).toEqual([200, blocked('not JSON')]);
  expect(await send('/decide', Buffer.alloc(2 ** 24 + 1, 32), token)).toEqual([413, blocked('16 MiB')]);
  expect(await send('/decide', undefined, token)).toEqual([405, blocked('POST')]);
  expect(await send('/', '{}', token)).toEqual([404, blocked('/decide')]);
});

test('another name needs a token', async () => {
  const { status, stderr } = await launch(
    ['guard', 'p.pcd', '--http', '0', '--allow-host', 'a.example'],
    scratch({ 'p.pcd': BUDGET }),
  );
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('set BRIKC_GUARD_TOKEN') });
});

test('it follows the policy and its imports, and keeps the history and the last good policy', async () => {
  const policy = `import "limit.pcd";\n${BUDGET.replace('100', 'limit()')}`;
  const cwd = scratch({ 'p.pcd': policy, 'limit.pcd': 'fn limit() { 100 }' });
  const { child, send } = await serve(cwd);
  const pay = async (cents) => (await send('/decide', JSON.stringify({ cents })))[1];
  const becomes = (status) =>
    expect.poll(async () => (await send('/health'))[1].status, { timeout: 60_000 }).toBe(status);
  expect(await pay(100)).toEqual(ALLOWED);
  writeFileSync(join(cwd, 'limit.pcd'), 'fn limit() {');
  await becomes('stale');
  expect(await pay(50)).toEqual(blocked('100 are spent'));
  writeFileSync(join(cwd, 'limit.pcd'), 'fn limit() { 150 }');
  await becomes('ok');
  expect(await pay(50)).toEqual(ALLOWED);
  rmSync(join(cwd, 'p.pcd'));
  await becomes('stale');
  expect(await pay(1)).toEqual(blocked('150 are spent'));
  child.kill();
  expect(await once(child, 'exit')).toEqual([0, null]);
});
