// Slow: it starts tool servers, and waits for those that hang.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOG_LEVEL_META_KEY } from '@modelcontextprotocol/client';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readConfig } from '../../../dist/tools/toolbox/config.js';
import { ROOT } from '../../support/cases.js';
import { BRIKC, brikc, scratch } from '../../support/cli.js';
import { overHttp, overStdio, startHttp } from '../mcp/support.js';

const POLICY = `import "stdlib/json.pcd" { parse };
PC policy {
    let call = parse(MC_56.READ("/dev/stdin"));
    if call.tool_name == "write_file" { OUTPUT "BLOCK: no writing"; }
    if call.server == "shop" && call.tool_name == "pay-back" {
        if 100 / call.tool_input.cents == 0 { OUTPUT "ASK: that is much"; }
    }
    OUTPUT "ALLOW";
}`;

const node = (...args) => ({ command: process.execPath, args });
const published = (name, ...args) =>
  node(join(ROOT, `node_modules/@modelcontextprotocol/server-${name}/dist/index.js`), ...args);
const script = (body, server = 'shop') => `import "tools/${server}.pcd";\nPC a { ${body} }`;
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

/** A folder with a policy, and a configuration of the shop or of what `servers` gives. */
function setUp(servers) {
  const cwd = scratch({ 'policy.pcd': POLICY, 'log.jsonl': '', 'data/a.txt': 'one\ntwo' });
  const shop = { ...node(join(ROOT, 'tests/tools/toolbox/shop.js')), env: { LOG: join(cwd, 'log.jsonl') } };
  writeFileSync(join(cwd, 'tools.json'), JSON.stringify({ mcpServers: servers?.(cwd, shop) ?? { shop } }));
  const flags = ['--tools', join(cwd, 'tools.json'), '--policy', join(cwd, 'policy.pcd')];
  const logged = (key) =>
    (readFileSync(shop.env.LOG, 'utf8').match(/.+/g) ?? []).flatMap((line) => JSON.parse(line)[key] ?? []);
  const run = (source, ...more) => {
    writeFileSync(join(cwd, 'a.pcd'), source);
    return brikc(['run', join(cwd, 'a.pcd'), ...flags, ...more], { cwd, timeout: 200_000 });
  };
  const noneLeft = () =>
    until(() => {
      expect(logged('pid')).not.toEqual([]);
      for (const pid of logged('pid')) expect(isAlive(pid)).toBe(false);
    });
  return { cwd, flags, logged, run, noneLeft };
}

/** A container may have nobody to reap an orphan that has ended. */
function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function opened(opening) {
  const server = await opening;
  onTestFinished(() => server.close());
  return server;
}

test('a script uses the published servers', async () => {
  const { cwd, flags } = setUp((folder) => ({
    files: published('filesystem', join(folder, 'data')),
    all: published('everything', 'stdio'),
  }));
  const server = await opened(overStdio('modern', [...flags, '--timeout', '60000']));
  const { tools } = await server.client.listTools();
  expect(tools.filter(({ annotations }) => !annotations.readOnlyHint).map(({ name }) => name)).toEqual(['brikc_run']);
  const [found] = (await server.call('tools', { query: 'SUM numbers' })).tools;
  expect(found).toMatchObject({ server: 'all', name: 'get-sum', function: 'get_sum', module: 'tools/all.pcd' });
  expect(found.declaration).toMatch(/\/\/\/ - "a": f64\. .*extern fn get_sum/s);

  const source = `import "tools/files.pcd"; import "tools/all.pcd";
    PC a(path: string) {
      let weather = get_structured_content(#{"location": "Chicago"});
      trigger_long_running_operation(#{"duration": 0.4, "steps": 2});
      OUTPUT [read_text_file(#{"path": path, "head": 1}).content, get_sum(#{"a": 2, "b": 3}),
        type_of(weather.humidity), contains(get_tiny_image(#{}), "image/png")];
    }`;
  expect((await server.call('check', { source })).externs).toHaveLength(5);
  const progress = [];
  const onprogress = ({ message }) => progress.push(message);
  const { structuredContent } = await server.raw(
    'run',
    { source, inputs: { path: join(cwd, 'data/a.txt') } },
    { onprogress },
  );
  expect(structuredContent).toMatchObject({ value: ['one', expect.stringContaining('5'), 'f64', true] });
  expect(progress).toEqual(expect.arrayContaining(['brikc_run has started', 'calling get_sum']));
  expect(progress.join()).toContain('trigger_long_running_operation: ');

  const faultOf = async (call) => (await server.call('run', { source: script(`OUTPUT ${call};`, 'files') })).fault;
  const path = (name) => JSON.stringify(join(cwd, 'data', name));
  expect(await faultOf(`read_text_file(#{"path": ${path('none')}})`)).toMatchObject({ code: 'F_IO', line: 2 });
  expect((await faultOf(`write_file(#{"path": ${path('b')}, "content": ""})`)).code).toBe('F_DENIED');
  expect(existsSync(join(cwd, 'data/b'))).toBe(false);
  const wrong = await server.call('check', { source: script('OUTPUT read_text_file(#{"path": 1});', 'files') });
  expect(wrong).toMatchObject({ ok: false, diagnostics: [{ code: 'E_TYPE', line: 2, column: 40 }] });
});

test('each failure of a tool is one fault, and the server goes on', async () => {
  const { flags, logged, noneLeft } = setUp();
  const server = await opened(overStdio('legacy', [...flags, '--timeout', '60000']));
  const outcome = async (body, more) => {
    const { value, fault } = await server.call('run', { source: script(body), ...more });
    return fault ? `${fault.code}: ${fault.message}` : value;
  };
  expect(await outcome('OUTPUT pay_back(#{"cents": 500});')).toMatch(/^F_DENIED: .* nobody to ask: that is much/);
  expect(await outcome('try { OUTPUT pay_back(#{"cents": 0}); } catch { OUTPUT 1; }')).toMatch(/^F_DENIED.*F_DIV_ZERO/);
  expect(await outcome('let id = 0; OUTPUT get_order(#{"id": id});')).toMatch(/^F_TYPE/);
  const declared = 'extern fn pay_back(m); PC a { let m = #{"cents": 500}; OUTPUT pay_back(m); }';
  expect((await server.call('run', { source: declared })).fault.code).toBe('F_DENIED');
  const tested = await server.call('test', { source: `${script('OUTPUT 1;')} test "t" { die(#{}); }` });
  expect(tested.failed).toBe(1);
  expect(await server.refusal('check', { source: '', files: { 'tools/shop.pcd': '' } })).toContain('tool server');
  expect(logged('call')).toEqual([]);

  expect(await outcome('try { OUTPUT get_order(#{"id": 404}); } catch (e) { OUTPUT e; }')).toBe('no such order');
  expect(await outcome('OUTPUT get_order(#{"id": 500});')).toMatch(/^F_IO: get_order failed: .*output schema/);
  expect(await outcome('OUTPUT die(#{});')).toBe('F_IO: the tool server shop ended before it answered die');
  expect(await outcome('OUTPUT pay_back(#{"cents": 5});')).toBe('paid 5');
  expect(await outcome('OUTPUT hang(#{});', { timeout_ms: 1500 })).toBe(
    'F_LIMIT: hang has not answered within the time limit of 1500 ms',
  );
  const cancel = new AbortController();
  const cancelled = server.raw('run', { source: script('OUTPUT hang(#{});') }, { signal: cancel.signal });
  await until(() => expect(logged('call').filter((name) => name === 'hang')).toHaveLength(2));
  cancel.abort();
  await expect(cancelled).rejects.toThrow();
  await until(() => expect(logged('cancelled')).toHaveLength(2));
  const many = 'OUTPUT parallel_map([1, 2, 3], |id| get_order(#{"id": id}).cents);';
  const { value } = await server.call('run', { source: `import "stdlib/task.pcd"; ${script(many)}` });
  expect(value).toEqual([100, 200, 300]);
  await server.close();
  await noneLeft();
});

test.each([
  ['legacy', overHttp],
  ['modern', overStdio],
])('a %s client gets the log messages that it asks for', async (era, over) => {
  const { client } = await opened(over(era, [...setUp().flags, '--timeout', '60000']));
  const logs = [];
  client.setNotificationHandler('notifications/message', ({ params }) => logs.push(`${params.level} ${params.data}`));
  const call = { name: 'brikc_run', arguments: { source: script('OUTPUT get_order(#{"id": 404});') } };
  await client.callTool(call);
  if (era === 'legacy') await client.setLoggingLevel('info');
  await client.callTool(era === 'legacy' ? call : { ...call, _meta: { [LOG_LEVEL_META_KEY]: 'info' } });
  expect(logs).toEqual(['info calling get_order', 'warning get_order: F_IO: no such order']);
});

describe('brikc run --tools', () => {
  test('calls tools, and replays them without a call', async () => {
    const { run, logged, noneLeft } = setUp();
    const source = script('OUTPUT get_order(#{"id": 7});');
    const result = { status: 0, stdout: 'GetOrderResult { id: 7, cents: 700 }\n', stderr: '' };
    expect(run(source, '--record', 'r.jsonl')).toEqual(result);
    expect(run(source, '--replay', 'r.jsonl')).toEqual(result);
    expect(run(script('OUTPUT get_order(#{});'))).toMatchObject({ status: 1, stderr: expect.stringContaining('"id"') });
    expect(logged('input')).toEqual([{ id: 7 }]);
    await noneLeft();
  });

  test('leaves no server behind that hangs, even at a signal', async () => {
    const { cwd, flags, run, logged, noneLeft } = setUp();
    const { status, stderr } = run(script('OUTPUT hang(#{});'), '--timeout', '4000');
    expect([status, stderr]).toEqual([3, expect.stringContaining('a.pcd:2: fault F_LIMIT: hang has not answered')]);
    const child = spawn(process.execPath, [BRIKC, 'run', 'a.pcd', ...flags], { cwd, stdio: 'ignore' });
    await until(() => expect(logged('call')).toHaveLength(2));
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([null, 'SIGTERM']);
    await noneLeft();
  });

  test('reaches a server over HTTP, and one that speaks only the newest protocol', async () => {
    const http = await startHttp([], 'a-token-for-this-test');
    onTestFinished(http.stop);
    const modern = `import { McpServer } from '@modelcontextprotocol/server';
      import { serveStdio } from '@modelcontextprotocol/server/stdio';
      serveStdio(() => {
        const server = new McpServer({ name: 'm', version: '1' });
        server.registerTool('hello', {}, () => ({ content: [{ type: 'text', text: 'hi' }] }));
        return server;
      }, { legacy: 'reject' });`;
    const { run } = setUp(() => ({
      far: { url: http.url, headers: { authorization: 'Bearer a-token-for-this-test' } },
      modern: { ...node('--input-type=module', '-e', modern), cwd: ROOT },
    }));
    const body = 'OUTPUT (brikc_format(#{"source": "fn  f( ) { 1 }"}).changed, hello(#{}));';
    expect(run(`import "tools/modern.pcd"; ${script(body, 'far')}`)).toMatchObject({
      stdout: '(true, "hi")\n',
      stderr: '',
    });
  });

  test.each([
    [() => ({ command: 'brikc-no-such-command' }), 'there is no command brikc-no-such-command'],
    [() => node('-e', 'throw new Error("no key")'), '| Error: no key'],
    [(cwd) => node(BRIKC, 'mcp', '--tools', join(cwd, 'tools.json')), 'on that same file'],
  ])('says why a server does not start (%#)', (bad, message) => {
    const { status, stderr } = setUp((cwd, shop) => ({ shop, bad: bad(cwd) })).run(script('OUTPUT 1;'));
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
    expect(stderr).toMatch(/^brikc: cannot start the tool server bad/);
    expect(stderr).not.toMatch(/ {4}at /);
  });
});

describe('a configuration', () => {
  const read = (text) => readConfig(join(scratch({ 'c.json': text }), 'c.json'));
  const servers = (mcpServers) => JSON.stringify({ mcpServers });

  test('may have a byte-order mark, variables and disabled servers', () => {
    const a = { command: 'x', args: ['${PATH}', '${BRIKC_UNSET:-other}'], autoApprove: [] };
    expect(read(`\uFEFF${servers({ a, b: { disabled: true } })}`)).toMatchObject([
      { args: [process.env.PATH, 'other'] },
    ]);
  });

  test.each([
    ['', 'is not JSON'],
    ['[]', 'must have the form'],
    [servers({ a: {} }), '"a" needs either "command" or "url"'],
    [servers({ a: { command: 'x', args: 'y' } }), 'an array in "args"'],
    [servers({ a: { command: 'x', env: { N: 1 } } }), 'a string in "env.N"'],
    [servers({ a: { command: '${BRIKC_UNSET}' } }), 'BRIKC_UNSET, which is not set'],
    [servers({ a: { url: 'file:///x' } }), 'an http or https address'],
  ])('cannot be %s', (text, message) => expect(() => read(text)).toThrow(message));
});
