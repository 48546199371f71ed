// Slow: each test starts the adapter.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { expect, onTestFinished, test } from 'vitest';
import { BRIKC, scratch } from '../../support/cli.js';

const THREAD = { threadId: 1 };

async function start(source, ...args) {
  const cwd = scratch({ 'main.pcd': source });
  const child = spawn(process.execPath, [BRIKC, 'debug', '--dap', ...args], { cwd });
  onTestFinished(() => child.kill('SIGKILL'));
  const client = new DebugClient('', '', 'pcd');
  client.defaultTimeout = 120_000;
  client.connect(child.stdout, child.stdin);
  const printed = [];
  client.on('output', ({ body }) => body.category === 'stdout' && printed.push(body.output));
  const { body: capabilities } = await client.initializeRequest();
  /** Sends the request, and gives the reason and the line of the stop that follows. */
  async function stopAfter(command, given = THREAD) {
    const [{ body }] = await Promise.all([client.waitForEvent('stopped'), client.send(command, given)]);
    return [body.reason, (await client.stackTraceRequest(THREAD)).body.stackFrames[0].line];
  }
  const value = async (expression, frameId = 1) => (await client.evaluateRequest({ expression, frameId })).body.result;
  return { child, client, capabilities, printed, stopAfter, value, program: join(cwd, 'main.pcd') };
}

const ORDERS = `struct Order { items: array<i64>, notes: map }
fn total(order) {
    let sum = 0;
    for cents in order.items {
        let sum = sum + cents;
    }
    sum
}
PC main(extra: i64) {
    let order = Order { items: [5, 6, extra], notes: #{"gift": (true, 1.5)} };
    MC_58.WRITE("counting\\n");
    let sum = total(order);
    OUTPUT order.items[sum];
}`;

test('a session as an editor has it', async () => {
  const { child, client, capabilities, printed, stopAfter, value, program } = await start(ORDERS);
  expect(capabilities).toMatchObject({ supportsStepBack: true, supportsConditionalBreakpoints: true });
  await client.launchRequest({ program, inputs: { extra: 7 }, stopOnEntry: false });
  const { body } = await client.setBreakpointsRequest({
    source: { path: program },
    breakpoints: [{ line: 5, condition: 'cents > 5' }, { line: 40 }],
  });
  expect(body.breakpoints).toMatchObject([{ verified: true, line: 5 }, { verified: false }]);
  expect(await stopAfter('configurationDone', {})).toEqual(['breakpoint', 5]);
  expect((await client.stackTraceRequest(THREAD)).body.stackFrames).toMatchObject([
    { name: 'total', source: { path: program } },
    { name: 'main', line: 12 },
  ]);

  const parts = async ({ variablesReference }, page) =>
    (await client.variablesRequest({ variablesReference, ...page })).body.variables;
  const [locals, inputs] = (await client.scopesRequest({ frameId: 2 })).body.scopes;
  expect(await parts(inputs)).toMatchObject([{ name: 'extra', value: '7', type: 'i64' }]);
  const [items, notes] = await parts((await parts(locals))[0]);
  expect(items).toMatchObject({ name: 'items', value: '[5, 6, 7]', indexedVariables: 3 });
  expect(await parts(items, { filter: 'indexed', start: 1, count: 1 })).toMatchObject([{ name: '[1]', value: '6' }]);
  expect(await parts(items, { filter: 'named' })).toEqual([]);
  expect(await parts((await parts(notes))[0])).toMatchObject([{ value: 'true' }, { value: '1.5' }]);
  expect(await value('total(order) * 2', 2)).toBe('36');
  await expect(value('{missing}')).rejects.toThrow('unknown name `missing`');

  expect(await stopAfter('stepBack')).toEqual(['step', 5]);
  expect(await value('cents')).toBe('5');
  expect(await stopAfter('reverseContinue')).toEqual(['entry', 10]);
  await client.setBreakpointsRequest({ source: { path: program }, breakpoints: [] });
  expect(await stopAfter('next')).toEqual(['step', 11]);
  expect(await stopAfter('next')).toEqual(['step', 12]);
  expect(await stopAfter('stepIn')).toEqual(['step', 3]);
  expect(await stopAfter('stepOut')).toEqual(['step', 13]);
  expect(await stopAfter('continue')).toEqual(['exception', 13]);
  expect((await client.exceptionInfoRequest(THREAD)).body.exceptionId).toBe('F_INDEX');
  const [exited] = await Promise.all([
    client.waitForEvent('exited'),
    client.waitForEvent('terminated'),
    client.continueRequest(THREAD),
  ]);
  expect(exited.body.exitCode).toBe(3);
  expect(printed).toEqual(['counting\n']);
  await client.disconnectRequest();
  expect(await once(child, 'close')).toEqual([0, null]);
});

test('the configuration may come before the launch, and while the program runs', async () => {
  const source = `PC main {
    let i = 0;
    try { throw "early"; } catch (_e) {}
    while true {
        let i = i + 1;
    }
    OUTPUT i;
}`;
  const { client, stopAfter, value, program } = await start(source, 'main.pcd');
  const file = { path: program };
  await client.setBreakpointsRequest({ source: file, breakpoints: [{ line: 5 }] });
  await client.setExceptionBreakpointsRequest({ filters: ['caught'] });
  await client.configurationDoneRequest();
  const changed = client.waitForEvent('breakpoint');
  expect(await stopAfter('launch', {})).toEqual(['entry', 2]);
  expect((await changed).body.breakpoint).toMatchObject({ verified: true, line: 5 });
  expect(await stopAfter('continue')).toEqual(['exception', 3]);
  expect(await stopAfter('continue')).toEqual(['breakpoint', 5]);

  await client.setBreakpointsRequest({ source: file, breakpoints: [] });
  await client.continueRequest(THREAD);
  await expect(value('i')).rejects.toThrow('the program is running');
  expect((await stopAfter('pause'))[0]).toBe('pause');
  await client.continueRequest(THREAD);
  expect(
    await stopAfter('setBreakpoints', { source: file, breakpoints: [{ line: 5, condition: 'i % 7 == 0' }] }),
  ).toEqual(['breakpoint', 5]);
  expect(await value('i % 7')).toBe('0');
  await Promise.all([client.waitForEvent('terminated'), client.terminateRequest()]);
});

test('a launch that cannot work says why', async () => {
  const { client, program } = await start('PC main { OUTPUT x; }');
  await expect(client.launchRequest({})).rejects.toThrow('needs "program"');
  await expect(client.launchRequest({ program, args: 'a b' })).rejects.toThrow(
    '"args" of the launch request must be an array',
  );
  await expect(client.launchRequest({ program, flags: ['--fast'] })).rejects.toThrow("unknown option '--fast'");
  await expect(client.send('setVariable', {})).rejects.toThrow('does not support');
  const output = client.waitForEvent('output');
  await expect(client.launchRequest({ program })).rejects.toThrow('does not compile');
  expect((await output).body.output).toContain('E_UNKNOWN_NAME');
});

test('breakpoints that come just before the launch are verified', async () => {
  const { client, stopAfter, program } = await start(ORDERS);
  // On a loaded machine the launch may come too late for the response, and an event tells instead.
  const changed = [];
  client.on('breakpoint', ({ body }) => changed.push(body.breakpoint));
  const [{ body }] = await Promise.all([
    client.setFunctionBreakpointsRequest({ breakpoints: [{ name: 'total' }] }),
    client.launchRequest({ program, inputs: { extra: 1 }, stopOnEntry: false }),
  ]);
  expect(changed[0] ?? body.breakpoints[0]).toMatchObject({ verified: true, line: 3 });
  expect(await stopAfter('configurationDone', {})).toEqual(['breakpoint', 3]);
});
