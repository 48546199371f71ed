// Slow: it waits for runs to start again.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ROOT } from '../support/cases.js';
import { scratch } from '../support/cli.js';

function watching(args, files) {
  const cwd = scratch(files);
  const child = spawn(process.execPath, [join(ROOT, 'dist/cli/launch.cjs'), ...args], { cwd });
  onTestFinished(() => child.kill());
  let shown = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (shown += text));
  const shows = (expected) => vi.waitFor(() => expect(shown).toContain(expected), { timeout: 30_000 });
  /** Saves by renaming, as many editors do. */
  function save(name, text, expected) {
    shown = '';
    writeFileSync(join(cwd, '.saving'), text);
    renameSync(join(cwd, '.saving'), join(cwd, name));
    return shows(expected);
  }
  return { child, shows, save };
}

test('run follows imports, survives errors, and stops a run that is still going', async () => {
  const main = 'import "lib.pcd"; PC p { OUTPUT f(); }';
  const { child, shows, save } = watching(['run', 'p.pcd', '--watch', '--', '--watch'], { 'p.pcd': main });
  await shows('exit status 1');
  const endless = 'fn f() { MC_59.READ_LINE() }';
  const waiting = (word) => endless.replace('{', `{ MC_58.WRITE("${word} " + MC_63.ENV("ARGV_1"));`);
  await save('lib.pcd', waiting('first'), 'first --watch');
  await save('lib.pcd', waiting('second'), 'second --watch');
  child.kill('SIGINT');
  // The pipes close only once no run holds them.
  expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
});

test('check sees a new file in a folder', async () => {
  const { shows, save } = watching(['check', '--watch', '.'], {});
  await shows('exit status 2');
  await save('new.pcd', 'fn f() { 1 }', '1 file, none failed');
});

test('test sees the files that the tests read', async () => {
  const source = 'test "t" { assert_eq(MC_56.READ("a.txt"), "right"); }';
  const { shows, save } = watching(['test', '--watch'], { 't.pcd': source, 'a.txt': 'wrong' });
  await shows('exit status 1');
  await save('a.txt', 'right', 'exit status 0');
});
