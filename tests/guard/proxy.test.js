// Slow: it starts proxies and servers.
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect, onTestFinished, test } from 'vitest';
import { Screen } from '../../dist/guard/proxy/screen.js';
import { scratch } from '../support/cli.js';
import { launch, LAUNCHER } from './support.js';

const POLICY = `PC p(action, history: array) {
  OUTPUT if len(history) >= 2 { "BLOCK: two are enough" } else { get(action["tool_input"], "say", "ALLOW") };
}`;

const SERVER = `
import { McpServer } from '${import.meta.resolve('@modelcontextprotocol/server')}';
import { serveStdio } from '${import.meta.resolve('@modelcontextprotocol/server/stdio')}';
let calls = 0;
serveStdio(() => {
  const server = new McpServer({ name: 'counter', version: '1' });
  server.registerTool('count', {}, () => ({ content: [{ type: 'text', text: 'call ' + ++calls }] }));
  return server;
});`;

test.each(['legacy', { pin: '2026-07-28' }])("with the SDK's client (%j) and server", async (mode) => {
  const cwd = scratch({ 'p.pcd': POLICY, 'server.mjs': SERVER });
  const client = new Client(
    { name: 'test', version: '1' },
    { capabilities: { elicitation: {} }, versionNegotiation: { mode } },
  );
  client.setRequestHandler('elicitation/create', ({ params }) =>
    params.message.endsWith('yes') ? { action: 'accept', content: {} } : { action: 'decline' },
  );
  const args = [LAUNCHER, 'guard', 'p.pcd', '--proxy', '--', process.execPath, 'server.mjs'];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd }));
  onTestFinished(() => client.close());
  expect((await client.listTools()).tools).toMatchObject([{ name: 'count' }]);
  const results = [];
  for (const say of ['BLOCK: no', 'ASK: no', 'ASK: yes', 'ALLOW', 'ALLOW']) {
    const { isError = false, content } = await client.callTool({ name: 'count', arguments: { say } });
    results.push([isError, content[0].text]);
  }
  expect(results).toEqual([
    [true, 'no'],
    [true, 'The user did not approve this call: no'],
    [false, 'call 1'],
    [false, 'call 2'],
    [true, 'two are enough'],
  ]);
});

test("other lines pass byte for byte, and the exit status is the server's", async () => {
  const cwd = scratch({ 'p.pcd': POLICY });
  const proxy = (stdin, ...server) => launch(['guard', 'p.pcd', '--proxy', '--', ...server], cwd, stdin);
  const lines =
    '{ "id": 12345678901234567890, "method": "ping" }\r\n{"id":1,"method":"tools/call","params":{"name":"é"}}\n';
  const echo = 'process.stdin.pipe(process.stdout); process.exitCode = 7';
  expect(await proxy(lines, process.execPath, '-e', echo, '--', '--hook')).toEqual({
    status: 7,
    stdout: lines,
    stderr: '',
  });
  expect(await proxy('', './missing')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot start ./missing'),
  });
});

/** The tool's name is the decision. */
function screen() {
  const [toServer, toClient] = [[], []];
  const judge = ({ text }, { approved }) => ({
    decision: JSON.parse(text).tool_name,
    reason: 'why',
    approved: approved && true,
  });
  const routes = { toServer: (text) => toServer.push(text), toClient: (text) => toClient.push(JSON.parse(text)) };
  const made = new Screen(judge, false, routes);
  return { toServer, toClient, send: (line) => made.receive(typeof line === 'string' ? line : JSON.stringify(line)) };
}

const call = (name, id = 1, more = {}) => ({ id, method: 'tools/call', params: { name, ...more } });

test.each([
  '{"id":1,"method":"tools/call","params":{"name":"block"},}',
  '{"id":1,"method":"tools/call","method":"ping","params":{"name":"block"}}',
  '{"id":1,"Method":"tools/call","params":{"name":"block"}}',
  '{"id":1,"method":["tools/call"],"params":{"name":"block"}}',
  '{"id":1,"method":"tools/call","params":{"name":"block","name":"allow"}}',
  '{"id":1,"method":"tools/call","params":{"name":"allow","Arguments":{}}}',
  '{"id":1,"method":"tools/call","params":{"name":"allow","arguments":{"path":"a","Path":"b"}}}',
  '{"id":1,"method":"tools/call","params":["block"]}',
])('the unclear message %s is refused', (line) => {
  const { send, toServer, toClient } = screen();
  send(line);
  expect({ toServer, toClient }).toMatchObject({ toServer: [], toClient: [{ error: {} }] });
});

test('batches, notifications and a CR hide no call, and without elicitation a question blocks', () => {
  const { send, toServer, toClient } = screen();
  send([call('allow', 1), call('block', 2)]);
  send({ ...call('block'), id: undefined });
  send(`{"a":\r${JSON.stringify(call('block'))}\r}`);
  send(call('ask', 3));
  expect(toServer).toEqual([JSON.stringify([call('allow', 1)]), `{"a": ${JSON.stringify(call('block'))} }`]);
  expect(toClient).toMatchObject([[{ id: 2, result: { isError: true } }], { id: 3, result: { isError: true } }]);
});

test('a yes counts once, only for its own call, and not after a cancellation', () => {
  const { send, toServer, toClient } = screen();
  const _meta = { 'io.modelcontextprotocol/clientCapabilities': { elicitation: {} } };
  const yes = () => ({
    _meta,
    requestState: toClient.at(-1).result.requestState,
    inputResponses: { approval: { action: 'accept' } },
  });
  send(call('ask', 1, { _meta }));
  send(call('ask', 2, { ...yes(), arguments: { other: 1 } }));
  send(call('ask', 3, { _meta, requestState: "the server's" }));
  const answer = yes();
  for (const id of [4, 5]) send(call('ask', id, answer));
  expect(toServer.splice(0).map(JSON.parse)).toEqual([call('ask', 4, { _meta, requestState: "the server's" })]);

  send({ id: 6, method: 'initialize', params: { capabilities: { elicitation: {} } } });
  send(call('ask', 7));
  const { id } = toClient.at(-1);
  send({ method: 'notifications/cancelled', params: { requestId: 7 } });
  send({ id, result: { action: 'accept' } });
  expect(toServer.map((text) => JSON.parse(text).method)).toEqual(['initialize', 'notifications/cancelled']);
});
