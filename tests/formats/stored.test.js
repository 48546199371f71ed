// Files as each version of their format was written. Every later release must open them, so they are never regenerated.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { compile } from '../../dist/index.js';
import { brikc, scratch } from '../support/cli.js';

const BIR = 'tests/formats/version-1.bir';
const RESULT = { status: 0, stdout: 'é\n😀(60, "hi", 2.0, 6)\n', stderr: '' };

test('BIR of version 1 runs', () => {
  expect(brikc(['run', BIR, '--input', 'n=5'], { stdin: 'hi\n' })).toEqual(RESULT);
});

test('a log of version 1 replays', () => {
  expect(brikc(['run', BIR, '--replay', 'tests/formats/version-1.jsonl'])).toEqual(RESULT);
});

/** The files of the recorded program. It calls the library, so its BIR changes with brikc. */
const JOB = {
  'job.pcd': 'import "stdlib/io.pcd";\nimport "part.pcd";\nPC job(n: i64) { println(read_line()); OUTPUT twice(n); }\n',
  'part.pcd': 'fn twice(n: i64) { return n * 2; }\n',
};

function replayJob(version, files = {}) {
  // Whether or not the BIR has changed yet, the test is of a day when it has.
  const log = readFileSync(`tests/formats/job-version-${version}.jsonl`, 'utf8').replace(/(?<="bir_sha256":")./, 'x');
  return brikc(['run', 'job.pcd', '--replay', 'log'], { cwd: scratch({ ...JOB, log, ...files }) });
}

test('a record of version 1 replays against its source, with a note', () => {
  const stderr = expect.stringMatching(/^log: note: .*another hash\n$/);
  expect(replayJob(1)).toEqual({ status: 0, stdout: 'hi\n10\n', stderr });
  expect(replayJob(1, { 'part.pcd': JOB['part.pcd'].replace('2', '3') }).status).toBe(1);
});

test('a record of version 2 knows its sources, whatever their line ends', () => {
  const files = { 'job.pcd': JOB['job.pcd'].replaceAll('\n', '\r\n') };
  expect(replayJob(2, files)).toEqual({ status: 0, stdout: 'hi\n10\n', stderr: '' });
  expect(replayJob(2, { 'part.pcd': JOB['part.pcd'].replace('* 2', '+ n') })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('the hash differs for "part.pcd"\n'),
  });
});

test('BIR of version 2 runs, and keeps its host functions', () => {
  const path = 'tests/formats/version-2.bir';
  const { stdout } = brikc(['run', path, '--input', 'order={"id": 7, "more": true}']);
  expect(stdout).toBe('Order { id: 7, note: "none" }\n');
  expect(loadBir(readFileSync(path, 'utf8')).externs.map(({ name }) => name)).toEqual(['get_order']);
});

test('a saved run of version 1 goes on', () => {
  const { program } = compile(readFileSync('tests/formats/saved.pcd'));
  const step = program.restore(readFileSync('tests/formats/saved-version-1.jsonl'));
  expect(step).toMatchObject({ kind: 'call', name: 'approve', args: [{ id: 2n ** 60n, note: 'é' }] });
  expect(step.resume(true)).toMatchObject({ value: ['#{1: 0.5}', 'gone', true, 'two', ['x']], stdout: 'one\n' });
});
