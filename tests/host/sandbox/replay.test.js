// Slow: it starts many processes.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { brikc, scratch } from '../../support/cli.js';

const BUSY = `PC busy(n: i64) {
  let fd = MC_34.OPEN("bytes", 2);
  MC_33.WRITE(fd, [255, 0, 1], 3);
  MC_36.SEEK(fd, 0, 0);
  MC_57.WRITE_FILE("made.txt", MC_56.READ("data.txt"));
  try { MC_56.READ("missing"); } catch (e) { MC_33.WRITE(2, e, 99); }
  OUTPUT [n, MC_32.READ(fd, 9), MC_59.READ_LINE(), MC_63.ENV("ARGV_1"), MC_63.ENV("WORD"), MC_53.RAND(1 << 60),
    MC_60.EXEC("echo ran > ran.txt; echo said")];
}`;

function record(source, flags = [], options = {}) {
  const cwd = scratch({ 'a.pcd': source, 'data.txt': 'data' });
  const log = join(cwd, 'log');
  const first = brikc(['run', 'a.pcd', '--record', 'log', ...flags], { cwd, ...options });
  const replay = (...more) => brikc(['run', 'a.pcd', '--replay', 'log', ...more], { cwd });
  const edit = (name, change) => writeFileSync(join(cwd, name), change(readFileSync(join(cwd, name), 'utf8')));
  return { cwd, log, first, replay, edit };
}

test('a replay gives the same output on either engine, and touches nothing', () => {
  const flags = ['--input', 'n=7', '--allow', 'process', '--', 'argument'];
  const { cwd, log, first, replay } = record(BUSY, flags, { stdin: 'line\n', env: { WORD: 'word' } });
  expect(first.stdout).toMatch(/^\[7, \[255, 0, 1\], "line", "argument", "word", \d+, "said\\n"\]\n$/);
  for (const name of ['bytes', 'made.txt', 'ran.txt', 'data.txt']) rmSync(join(cwd, name));
  for (const engine of ['interp', 'jit']) expect(replay('--engine', engine)).toEqual(first);
  expect(readdirSync(cwd).sort()).toEqual(['a.pcd', 'log']);
  expect(JSON.parse(readFileSync(log, 'utf8').split('\n')[0])).toMatchObject({
    brikc_record: 2,
    sources: { 'a.pcd': expect.stringMatching(/^[0-9a-f]{64}$/) },
    bir_sha256: expect.stringMatching(/^[0-9a-f]{64}$/),
  });
  expect(statSync(log).mode & 0o077).toBe(0);
});

test.each([
  ['a refusal', 'OUTPUT MC_56.READ("data.txt");', ['--sandbox']],
  ['the output limit', 'while true { MC_58.WRITE("ab"); } OUTPUT "";', ['--max-output', '101']],
  [
    'the time limit at a host call',
    'MC_34.OPEN("data.txt", 0); while true { MC_58.WRITE(MC_53.RAND(9)); } OUTPUT "";',
    ['--timeout', '50'],
  ],
  ['the time limit', 'loop(1 << 60) as i { loop(997) { } MC_58.WRITE(i); } OUTPUT "";', ['--timeout', '50']],
])('a run that ended with %s is replayed to the same end', (_name, body, flags) => {
  const { first, replay } = record(`PC a { ${body} }`, flags);
  expect(first.status).toBe(3);
  expect(replay()).toEqual(first);
});

const READER =
  'PC a { MC_63.ENV("A"); try { OUTPUT MC_56.READ("data.txt" + MC_63.ENV("ARGV_1")); } catch (e) { OUTPUT e; } }';

test('the first divergence is reported, and cannot be caught', () => {
  const { replay, edit } = record(READER);
  expect(replay('--', '2')).toEqual({
    status: 1,
    stdout: '',
    stderr:
      'log: the replay diverges at host call 2\n  recorded: readFile("data.txt")\n  now:      readFile("data.txt2")\n',
  });
  edit('log', (text) => text.replace('{"text":"data"}', '{"text":"edited"}'));
  expect(replay().stderr).toContain('recorded: writeOutput(1, "data\\n")\n  now:      writeOutput(1, "edited\\n")');
});

test('a changed program never passes for the recorded one', () => {
  const { replay, edit } = record(READER);
  edit('a.pcd', (text) => `\n${text}`);
  expect(replay()).toMatchObject({ status: 1, stderr: expect.stringMatching(/every host call is the same.*hash/s) });
  edit('a.pcd', (text) => text.replace('"A"', '"B"'));
  expect(replay()).toMatchObject({ status: 1, stderr: expect.stringMatching(/host call 1.*env\("B"\).*hash/s) });
});

/** Makes a record look as if a brikc with another emitter, and `factor` times the charges, had written it. */
function aged(factor) {
  return (text) =>
    text
      .replace(/"bir_sha256":"\w+"/, `"bir_sha256":"${'0'.repeat(64)}"`)
      .replace(/"steps":(\d+)/g, (_all, steps) => `"steps":${Math.ceil(steps * factor)}`);
}

test.each([
  ['ended', '4000', 0, 0.2],
  ['was stopped, when steps were cheaper', '1500', 3, 0.2],
  ['was stopped, when steps were dearer', '1500', 3, 5],
])('a record outlives the emitter and the charges, for a run that %s', (_name, steps, status, factor) => {
  const source = 'PC a { loop(20) as i { MC_33.WRITE(2, ".", 1); loop(99) { } MC_58.WRITE(i); } OUTPUT ""; }';
  const { first, replay, edit } = record(source, ['--max-steps', steps]);
  expect(first.status).toBe(status);
  edit('log', aged(factor));
  expect(replay()).toMatchObject({ status, stdout: first.stdout, stderr: expect.stringMatching(/^\.+($|a.pcd)/) });
});

test.each([
  ['a newer version', (text) => text.replace('"brikc_record":2', '"brikc_record":3'), 2, 'version 3'],
  ['another kind of file', () => 'hello', 2, 'no record'],
  ['a result of the wrong type', (text) => text.replace('"result":""', '"result":{}'), 2, 'log:2: '],
  ['a missing end', (text) => text.replace(/.*\n$/, ''), 1, 'cut short'],
  ['no sources', (text) => text.replace('"sources"', '"other"'), 2, 'log:1: '],
  ['CR line ends', (text) => text.replaceAll('\n', '\r'), 0, ''],
  ['a BOM and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`, 0, ''],
])('a record with %s', (_name, change, status, message) => {
  const { replay, edit } = record(READER);
  edit('log', change);
  expect(replay()).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

test('a record never replaces the program', () => {
  const cwd = scratch({ 'a.pcd': READER });
  expect(brikc(['run', 'a.pcd', '--record', './a.pcd'], { cwd }).status).toBe(2);
  expect(readFileSync(join(cwd, 'a.pcd'), 'utf8')).toBe(READER);
});
