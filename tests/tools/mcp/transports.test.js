// Slow: it starts many servers.
import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { brikc } from '../../support/cli.js';
import { overHttp, overStdio, SPIN, startHttp, UNLIMITED } from './support.js';

const HOARD = 'PC hoard { let all = []; while true { let all = push(all, [len(all), "x"]); } OUTPUT all; }';
const square = (n) => ({ source: 'PC a(n: i64) { OUTPUT n * n; }', inputs: { n } });

const INITIALIZE = {
  jsonrpc: '2.0',
  id: 1,
  method: 'initialize',
  params: { protocolVersion: '2025-03-26', capabilities: {}, clientInfo: { name: 'test', version: '1' } },
};

describe.each([
  ['stdio', 'modern', overStdio],
  ['stdio', 'legacy', overStdio],
  ['HTTP', 'modern', overHttp],
  ['HTTP', 'legacy', overHttp],
])('over %s, for a %s client', (_, era, open) => {
  let server;
  beforeAll(async () => void (server = await open(era, [...UNLIMITED, '--max-memory', '16'])));
  afterAll(() => server.close());

  test('50 calls at once each get their own answer, with runaways among them', async () => {
    const inputs = Array.from({ length: 50 }, (_, n) =>
      n % 10 === 0 ? { source: SPIN, timeout_ms: 100 } : n % 25 === 1 ? { source: HOARD } : square(n),
    );
    const results = await Promise.all(inputs.map((input) => server.call('run', input)));
    expect(results.map(({ value, fault }) => fault?.code ?? value)).toEqual(
      inputs.map(({ inputs }) => (inputs ? inputs.n ** 2 : 'F_LIMIT')),
    );
  });

  test('endless runs do not hold up a check, and end when they are cancelled', async () => {
    const cancel = new AbortController();
    // As many as the largest machine has workers. Without limits, only cancelling can free one.
    const spinning = Array.from({ length: 8 }, () =>
      server.raw('run', { source: SPIN }, { signal: cancel.signal }).catch(() => 'cancelled'),
    );
    expect((await server.call('check', { source: SPIN })).terminates).toBe(false);
    cancel.abort();
    expect(new Set(await Promise.all(spinning))).toEqual(new Set(['cancelled']));
    expect((await server.call('run', square(3))).value).toBe(9);
  });
});

describe('standard input', () => {
  const runCall = (id, input) => ({
    jsonrpc: '2.0',
    method: 'tools/call',
    params: { name: 'brikc_run', arguments: input },
    id,
  });

  function answersTo(messages, flags = []) {
    const stdin = messages.map((each) => (typeof each === 'string' ? each : JSON.stringify(each))).join('\r\n');
    const { status, stdout, stderr } = brikc(['mcp', ...flags], { stdin });
    expect([status, stderr]).toEqual([0, '']);
    return stdout.split('\n').slice(0, -1).map(JSON.parse);
  }

  test('may be empty', () => expect(answersTo([])).toEqual([]));

  test('may hold bad lines, and may end before the answers are written', () => {
    const loud = { source: 'PC a { MC_58.WRITE("noise\\n"); OUTPUT "done"; }' };
    const huge = runCall('big', { source: ' '.repeat(5 * 2 ** 20) });
    const answers = answersTo([INITIALIZE, '{"id": 2, "method": oops', '', '[]', huge, runCall(3, loud)]);
    const byId = (id) => answers.find((answer) => answer.id === id);
    expect(answers).toHaveLength(5);
    expect(byId(1).result.serverInfo.name).toBe('brikc');
    expect([byId(2).error.code, byId(undefined).error.code]).toEqual([-32700, -32600]);
    expect(byId('big').error.message).toContain('the limit is 4194304');
    expect(byId(3).result.structuredContent).toMatchObject({ stdout: 'noise\n', value: 'done' });
  });

  test('may hold batches, each of which gets one array', () => {
    const notice = (method, params) => ({ jsonrpc: '2.0', method: `notifications/${method}`, params });
    const [, ...batches] = answersTo(
      [
        INITIALIZE,
        [notice('initialized')],
        [runCall(2, square(3)), { id: 3 }, runCall(4, { source: SPIN }), { jsonrpc: '2.0', id: 5, method: 'ping' }],
        notice('cancelled', { requestId: 4 }),
      ],
      UNLIMITED,
    );
    const gist = ({ id, result, error }) => [id, error?.code ?? result.structuredContent?.value ?? result];
    expect(batches.map((batch) => batch.map(gist).sort())).toEqual([
      [
        [2, 9],
        [3, -32600],
        [5, {}],
      ],
    ]);
  });

  test('may hold a value that nests without end', () => {
    const deep = JSON.stringify(runCall(2, square('N'))).replace('"N"', '['.repeat(200_000) + ']'.repeat(200_000));
    const answers = answersTo([INITIALIZE, deep, runCall(3, square(3))]).sort((a, b) => a.id - b.id);
    expect(answers[1].result).toMatchObject({ isError: true, content: [{ text: 'the request nests too deeply' }] });
    expect(answers[2].result.structuredContent.value).toBe(9);
  });

  test('ends the server when it closes, even under an endless run', () => {
    expect(answersTo([INITIALIZE, runCall(2, { source: SPIN })], UNLIMITED).map(({ id }) => id)).toEqual([1]);
  });
});

describe('HTTP', () => {
  const TOKEN = 'a-token-for-this-test';
  let server;
  beforeAll(async () => void (server = await startHttp(['--allow-host', 'Tools.example'], TOKEN)));
  afterAll(async () => expect(await server.stop()).toEqual([0, null]));

  /** Always to the server that this test started; only the headers differ. */
  async function statusOf(headers, { body = JSON.stringify(INITIALIZE), path = '/mcp' } = {}) {
    const usual = {
      authorization: `Bearer ${TOKEN}`,
      'content-type': 'application/json',
      accept: 'application/json, text/event-stream',
    };
    const sent = request({
      host: '127.0.0.1',
      port: server.url.port,
      path,
      method: 'POST',
      headers: { ...usual, ...headers },
    });
    const [response] = await once(sent.end(body), 'response');
    sent.on('error', () => {});
    response.resume();
    return response.statusCode;
  }

  test.each([
    [{}, 200],
    [{ host: 'localhost:1', origin: 'http://localhost:3000' }, 200],
    [{ host: 'tools.example', origin: 'https://tools.example' }, 200],
    [{ host: 'other.example' }, 403],
    [{ host: '127.0.0.1.other.example' }, 403],
    [{ origin: 'https://other.example' }, 403],
    [{ origin: 'null' }, 403],
    [{ authorization: '' }, 401],
    [{ authorization: `Bearer ${TOKEN}x` }, 401],
    [{ 'content-type': 'text/plain' }, 415],
  ])('answers %j with %i', async (headers, status) => {
    expect(await statusOf(headers)).toBe(status);
  });

  test('refuses a bad path or body, and goes on serving', async () => {
    expect(await statusOf({}, { path: '/' })).toBe(404);
    expect(await statusOf({}, { body: '{' })).toBe(400);
    expect(await statusOf({ 'content-length': 4 * 2 ** 20 + 1, connection: 'close' }, { body: '{' })).toBe(413);
    const session = await server.connect('modern');
    onTestFinished(session.close);
    expect((await session.call('run', square(4))).value).toBe(16);
  });

  test('survives a value that nests without end', async () => {
    const params = { name: 'brikc_run', arguments: square('N') };
    const call = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params });
    expect(await statusOf({}, { body: call.replace('"N"', '['.repeat(200_000) + ']'.repeat(200_000)) })).toBe(200);
    expect(await statusOf({})).toBe(200);
  });

  test("one client's cancelling leaves another's call with the same id alone", async () => {
    const [first, second] = [await server.connect('legacy'), await server.connect('legacy')];
    onTestFinished(() => Promise.all([first.close(), second.close()]));
    const cancel = new AbortController();
    const cancelled = first.raw('run', { source: SPIN }, { signal: cancel.signal }).catch(() => 'cancelled');
    const kept = second.call('run', { source: SPIN });
    await second.client.ping();
    cancel.abort();
    expect([await cancelled, (await kept).fault.code]).toEqual(['cancelled', 'F_LIMIT']);
  });

  test.each([
    [['--http', '0', '--host', '0.0.0.0'], undefined, 'set BRIKC_MCP_TOKEN'],
    [['--http', '0', '--host', '::'], undefined, 'set BRIKC_MCP_TOKEN'],
    [['--http', '0', '--allow-host', 'tools.example'], 'short', 'at least 16 characters'],
    [['--http', '0'], '', 'not empty'],
    [['--http', '0', '--allow-host', 'http://a:1'], TOKEN, 'without a scheme or port'],
    [['--http', '65536'], undefined, 'A port is'],
    [['--host', 'localhost'], undefined, 'need --http'],
  ])('does not start with %j and the token %j', (flags, token, message) => {
    const { status, stderr } = brikc(['mcp', ...flags], { env: { BRIKC_MCP_TOKEN: token } });
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });

  test('says when its port is taken', () => {
    expect(brikc(['mcp', '--http', server.url.port]).stderr).toContain('the port is in use');
  });
});
