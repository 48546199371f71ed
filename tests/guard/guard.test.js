// Slow: it starts many processes.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, test } from 'vitest';
import { BRIKC, brikc, scratch } from '../support/cli.js';
import { ALLOWED, blocked, parseLines } from './support.js';

/** It does what the action says. */
const POLICY = `import "stdlib/json.pcd";
PC policy {
  let action = parse(MC_56.READ("/dev/stdin"));
  MC_58.WRITE("noise"); MC_33.WRITE(2, "noise", 5);
  match get(action, "do") {
    "spin" => { while true { } }
    "read" => { MC_56.READ("policy.pcd"); }
    "halt" => { MC_29.HALT(0); }
    "status" => { OUTPUT 0; }
    _ => { }
  }
  OUTPUT action["say"];
}`;

const FILES = {
  'policy.pcd': POLICY,
  'yes.pcd': 'PC yes { OUTPUT "ALLOW"; }',
  'input.pcd': 'PC echo(word: string) { OUTPUT word; }',
  'broken.pcd': 'PC broken { OUTPUT }',
  'broken.bir': 'bir 1\n',
  'library.pcd': 'fn f() { "ALLOW" }',
};

const say = (value) => JSON.stringify({ say: value });
const guard = (args, stdin, cwd = scratch(FILES)) => brikc(['guard', ...args], { cwd, stdin });
const start = (...args) => spawn(process.execPath, [BRIKC, 'guard', ...args], { cwd: scratch(FILES), timeout: 60_000 });

describe('on JSON Lines', () => {
  test('only the exact ALLOW allows, and each failure blocks just its own line', () => {
    const cases = [
      [say('ALLOW'), ALLOWED],
      [say('ASK: sure?'), { decision: 'ask', reason: 'sure?' }],
      [say('BLOCK: no\nnever'), { decision: 'block', reason: 'no\nnever' }],
      ...['allow', 'ALLOW ', 'ALLOW\n', 'ALLOW: yes', 'ASK', '', true, ['ALLOW']].map((value) => [
        say(value),
        blocked('not "ALLOW"'),
      ]),
      [say(`BLOCK: ${'x'.repeat(5000)}`), { decision: 'block', reason: `${'x'.repeat(1993)}…` }],
      ['{}', blocked('F_INDEX')],
      ['{"do":"spin"}', blocked('F_LIMIT')],
      ['{"do":"read"}', blocked('F_DENIED')],
      ['{"do":"halt"}', blocked('no decision')],
      ['{"do":"status"}', blocked('no decision')],
      ['{"say":"BLOCK: no","say":"ALLOW"}', blocked('F_THROW')],
      [say('ALLOW'), ALLOWED],
    ];
    const { status, stdout, stderr } = guard(
      ['policy.pcd', '--max-steps', '50000', '--no-warnings'],
      cases.map(([line]) => line).join('\n'),
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(parseLines(stdout)).toEqual(cases.map(([, answer]) => answer));
  });

  test('malformed input blocks even if the policy never looks at it', () => {
    const long = `"${'x'.repeat(2 ** 24)}"`;
    const stdin = Buffer.concat([
      Buffer.from(`\uFEFF{}\r\n\r\n \t\n{"a":\n${long}\n"`),
      Buffer.from([255, 34, 10, 49]),
    ]);
    const answers = [ALLOWED, blocked('not JSON'), blocked('16 MiB'), blocked('not UTF-8'), ALLOWED];
    expect(parseLines(guard(['yes.pcd'], stdin).stdout)).toEqual(answers);
  });

  test('each answer comes before the next line is sent', async () => {
    const child = start('policy.pcd');
    const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    for (const word of ['one', 'two']) {
      child.stdin.write(`${say(`ASK: ${word}`)}\n`);
      expect(JSON.parse((await answers.next()).value).reason).toBe(word);
    }
    child.stdin.end();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('--explain names the line, and --log appends with the hash of the BIR', () => {
    const cwd = scratch(FILES);
    brikc(['compile', 'policy.pcd', '-o', 'policy.bir'], { cwd });
    const hash = createHash('sha256')
      .update(readFileSync(join(cwd, 'policy.bir')))
      .digest('hex');
    const { stdout } = guard(['policy.pcd', '--explain', '--log', 'log'], `${say('ALLOW')}\n{"do":"read"}`, cwd);
    expect(parseLines(stdout)).toMatchObject([{ file: 'policy.pcd', line: 12 }, { line: 7 }]);
    guard(['policy.bir', '--log', 'log'], 'oops', cwd);
    expect(parseLines(readFileSync(join(cwd, 'log'), 'utf8'))).toMatchObject([
      { version: 1, policy_sha256: hash, decision: 'allow', input: say('ALLOW'), time: expect.stringMatching(/Z$/) },
      { decision: 'block', line: 7 },
      { policy_sha256: hash, decision: 'block', input: 'oops' },
    ]);
  });

  test.skipIf(!existsSync('/dev/full'))('a decision that cannot be logged is a block', () => {
    expect(parseLines(guard(['yes.pcd', '--log', '/dev/full'], '{}').stdout)).toEqual([blocked('the disk is full')]);
  });

  test('a policy gets its inputs and permissions, and without them does not start', () => {
    expect(parseLines(guard(['input.pcd', '--input', 'word=ALLOW'], '{}').stdout)).toEqual([ALLOWED]);
    expect(guard(['input.pcd'], '')).toMatchObject({ status: 2, stderr: expect.stringContaining('--input word') });
    expect(parseLines(guard(['policy.pcd', '--allow', 'read=.'], '{"do":"read","say":"ALLOW"}').stdout)).toEqual([
      ALLOWED,
    ]);
    expect(guard(['broken.pcd'], '{}')).toMatchObject({ status: 1, stdout: '' });
  });
});

describe('as a hook', () => {
  test('allow is silent, ask prints its one object, and block exits 2', () => {
    const hook = (word, ...more) => guard(['policy.pcd', '--hook', ...more], `\uFEFF{\r\n "say": "${word}"\r\n}\r\n`);
    expect(hook('ALLOW', '--explain')).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(hook('ASK: sure?')).toEqual({
      status: 0,
      stdout:
        '{"hookSpecificOutput":{"hookEventName":"PreToolUse","permissionDecision":"ask","permissionDecisionReason":"sure?"}}\n',
      stderr: '',
    });
    expect(hook('BLOCK: no', '--explain')).toEqual({ status: 2, stdout: '', stderr: 'no (policy.pcd:12)\n' });
  });

  test.each([
    ['missing.pcd', '{}'],
    ['broken.pcd', '{}'],
    ['broken.bir', '{}'],
    ['library.pcd', '{}'],
    ['input.pcd', '{}'],
    ['policy.pcd --timeout 50', '{"do":"spin"}'],
    ['policy.pcd', '{"do":"halt"}'],
    ['yes.pcd', ''],
    ['yes.pcd', '{}\n{}'],
    ['yes.pcd', '[]'],
    ['yes.pcd --unknown', '{}'],
    ['yes.pcd --help', '{}'],
    ['yes.pcd --allow process', '{}'],
    ['yes.pcd --log no/such/folder', '{}'],
    ['yes.pcd --log yes.pcd', '{}'],
    ['yes.pcd --log', '{}'],
    ['--explain', '{}'],
  ])('%s --hook on %j exits 2', (args, stdin) => {
    const { status, stderr } = guard([...args.split(' '), '--hook'], stdin);
    expect(status).toBe(2);
    expect(stderr).not.toMatch(/internal error|^\s+at /m);
  });

  test('an event that never ends is blocked', async () => {
    const child = start('yes.pcd', '--hook', '--timeout', '100');
    child.stdin.write('{}');
    expect(await once(child, 'exit')).toEqual([2, null]);
  });

  test('a question that nobody can read is a block', async () => {
    const child = start('policy.pcd', '--hook');
    child.stdout.destroy();
    child.stdin.end(say('ASK: sure?'));
    expect(await once(child, 'exit')).toEqual([2, null]);
  });
});
