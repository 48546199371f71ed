// Slow: it starts several processes.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratch } from '../support/cli.js';
import { BUDGET, launch, parseLines } from './support.js';

const logOf = (version) => readFileSync(`tests/formats/decisions-version-${version}.jsonl`, 'utf8');
const replay = (policy, log, ...flags) =>
  launch(['policy', 'replay', 'p.pcd', 'log', ...flags], scratch({ 'p.pcd': policy, log }));

// Both logs are of payments of 60, 30 and 20 cents, then a line that is not JSON. The first allowed all three. The
// second is by BUDGET, and goes on with 70 cents after a restart that emptied the history.
test('a log of version 1 gets its history from its own lines', async () => {
  const { status, stdout } = await replay(BUDGET, logOf(1));
  expect(status).toBe(1);
  expect(stdout).toMatch(
    /^log:3: allow -> block, at \S+\n {2}\{"cents":20\}\n {2}90 are spent \(p.pcd:6\)\n1 of 4 decisions would change\n$/,
  );
});

test('a log of version 2 gives each action the history that it had', async () => {
  expect(await replay(BUDGET, logOf(2))).toEqual({ status: 0, stdout: '0 of 5 decisions would change\n', stderr: '' });
  expect(parseLines((await replay(BUDGET.replace('100', '80'), logOf(2), '--json')).stdout)).toMatchObject([
    { line: 2, before: { decision: 'allow' }, after: { decision: 'block', reason: '60 are spent' } },
  ]);
});

test('`now` is the logged time', async () => {
  const [change] = parseLines((await replay('PC p(now: i64) { OUTPUT f"ASK: {now}"; }', logOf(1), '--json')).stdout);
  expect(change.after.reason).toBe(`${Date.parse(parseLines(logOf(1))[0].time)}`);
});

test('lines that cannot be replayed are named, and the rest go on', async () => {
  const log = `${logOf(2).replace(/^.*/, '{"version":1,"ti')}{"version":3}\n`;
  const { status, stdout, stderr } = await replay(BUDGET, log);
  expect({ status, stdout }).toEqual({
    status: 2,
    stdout: '0 of 2 decisions would change; 4 lines could not be replayed\n',
  });
  expect(stderr).toMatch(/^log:1: .*not a line.*\nlog:2: .*history.*\nlog:3: .*history.*\nlog:6: .*later brikc\n$/);
});
