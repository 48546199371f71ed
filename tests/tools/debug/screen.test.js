// Slow: it types into a terminal and waits for the screen.
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { expect, onTestFinished, test, vi } from 'vitest';
import { App } from '../../../dist/tools/debug/app.js';
import { Client } from '../../../dist/tools/debug/client.js';
import { Controller } from '../../../dist/tools/debug/controller.js';
import { Screen } from '../../../dist/tools/debug/screen.js';
import { Session } from '../../../dist/tools/debug/session.js';
import { scratch } from '../../support/cli.js';
import { draw } from '../../support/screen.js';

const SOURCE = `PC main {
\tlet name = "日本語 ${'long '.repeat(40)}";
    MC_58.WRITE("red \\u{1b}[31m\\n");
    let i = 0;
    while len(name) > 0 {
        let i = i + 1;
    }
    OUTPUT i;
}`;

async function opened(source) {
  const file = join(scratch({ 'main.pcd': source }), 'main.pcd');
  const client = new Client(new URL('../../../dist/cli/debug-worker.js', import.meta.url), {
    file,
    args: [],
    options: {},
    canType: true,
  });
  onTestFinished(() => client.close());
  const controller = new Controller(new Session(client, await client.opened, true));
  client.onOutput = (stream, text) => controller.showOutput(stream, text);
  await controller.execute('step');
  const { stdin, frames } = draw(App, { controller, color: true });
  const shows = (pattern) =>
    vi.waitFor(() => expect(stripVTControlCharacters(frames.at(-1))).toMatch(pattern), { timeout: 120_000 });
  await shows(/▶ 2 /);
  await vi.waitFor(() => expect(stdin.listenerCount('keypress')).toBe(1), { timeout: 120_000 });
  return { controller, stdin, shows };
}

test('the program reads what is typed, once, and can be paused while it waits', async () => {
  const { stdin, shows } = await opened(`PC main {
    let a = MC_59.READ_LINE();
    let b = MC_59.READ_LINE();
    let c = MC_59.READ_LINE();
    OUTPUT [a, b, c];
}`);
  stdin.write('continue\r');
  await shows(/^input> /m);
  stdin.write('quit\r');
  await shows(/input> quit[^]*^input> /m);
  stdin.write('\x03');
  await shows(/waiting for input[^]*paused: \S*:3 /);
  stdin.write('reverse-continue\rcontinue\rü\r\x04');
  await shows('["quit", "ü", ""]');
});

test('the screen follows the run, and fits any window', async () => {
  const { controller, stdin, shows } = await opened(SOURCE);
  stdin.write('next\r\rbreak 8\r');
  await shows(/▶ 4 [^]*● {2}8 /);
  await shows(/name = "日本語/);
  expect(controller.transcript.find(({ kind }) => kind === 'stdout').text).not.toContain('\x1b');
  stdin.write('continue\r');
  await shows('running; Ctrl-C pauses');
  stdin.write('\x03print i >= 0\r');
  await shows(/paused: [^]*^true/m);

  for (const [columns, height] of [
    [120, 40],
    [80, 23],
    [40, 12],
    [12, 5],
  ]) {
    const rows = new Screen(controller, true).rows(columns, height);
    expect(rows).toHaveLength(height);
    for (const row of rows) expect(stringWidth(row)).toBeLessThanOrEqual(columns);
  }
  stdin.write('\x04');
  await vi.waitFor(() => expect(controller.session.hasQuit).toBe(true), { timeout: 120_000 });
});
