// Slow: each test starts the command.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BRIKC, brikc, scratch } from '../../support/cli.js';

const debug = (cwd, args, ...commands) =>
  brikc(['debug', '--no-warnings', ...args], { cwd, stdin: commands.join('\n') });
const lines = (...all) => all.map((line) => `${line}\n`).join('');

test('the commands, across files', () => {
  const cwd = scratch({
    'lib/tax.pcd': 'const RATE = 2;\nfn tax(n) {\n    n * RATE\n}\nfn unused() {\n    1\n}\n',
    'main.pcd':
      'import "lib/tax.pcd";\nPC main(n: i64) {\n    let t = tax(n);\n    MC_58.WRITE("no end");\n    OUTPUT t + 1;\n}\n',
  });
  const commands = [
    'break tax.pcd:2',
    'b 5 if t > 0',
    'c',
    'stack',
    'vars',
    'up',
    'print n + RATE',
    'delete 1',
    'break',
  ];
  const mistakes = [
    'brake 3',
    'break tax.pcd:6',
    'break no.pcd:1',
    'delete 7',
    'frame 5',
    'stack 2',
    'next x',
    'break 3 when',
  ];
  const { status, stdout, stderr } = debug(
    cwd,
    ['main.pcd', '--input', 'n=4'],
    ...commands,
    ...mistakes,
    'continue',
    'back 2',
    'continue 2',
    'quit',
    'vars',
  );
  expect(stdout).toBe(
    lines(
      'at the start: main.pcd:3 in main',
      '    3 |     let t = tax(n);',
      'breakpoint 1 at lib/tax.pcd:3',
      'breakpoint 2 at main.pcd:5 if t > 0',
      'breakpoint 1: lib/tax.pcd:3 in tax',
      '    3 |     n * RATE',
      '> #0 tax at lib/tax.pcd:3',
      '  #1 main at main.pcd:3',
      'Locals:',
      '  n = 4',
      'Constants:',
      '  RATE = 2',
      '#1 main at main.pcd:3',
      '    3 |     let t = tax(n);',
      '6',
      'deleted breakpoint 1 at lib/tax.pcd:3',
      'breakpoint 2 at main.pcd:5 if t > 0',
      'no end',
      'breakpoint 2: main.pcd:5 in main',
      '    5 |     OUTPUT t + 1;',
      'stopped: main.pcd:3 in main',
      '    3 |     let t = tax(n);',
      '9',
      'the run ended after 3 steps, with status 0',
    ),
  );
  expect(stderr).toMatch(/^error: there is no command `brake`: /);
  expect(stderr.split('\n').slice(1, -1)).toEqual([
    'error: lib/tax.pcd:6 is in code that the circuit never calls',
    "error: no.pcd is none of the program's files: main.pcd, lib/tax.pcd",
    'error: there is no breakpoint 7',
    'error: there is no frame 5',
    'error: stack takes no argument',
    'error: give a number of times, not x',
    'error: write break LINE, FILE:LINE or FUNCTION, and then perhaps if EXPR',
  ]);
  expect(status).toBe(0);
});

const EFFECTS = {
  'host.mjs': `import { appendFileSync } from 'node:fs';
let calls = 0;
export async function ticket(name) {
  appendFileSync('calls.txt', name);
  console.log('host', name);
  await new Promise((done) => setTimeout(done, name === 'a' ? 20 : 0));
  return ++calls;
}`,
  'input.txt': 'typed\n',
  'main.pcd': `extern fn ticket(name: string) -> i64;
PC main {
    let line = MC_59.READ_LINE();
    let drawn = MC_53.RAND(1000000000);
    MC_57.WRITE_FILE("input.txt", MC_56.READ("input.txt") + "+");
    let task = MC_112.SPAWN(|| ticket("a"));
    let b = ticket("b");
    let a: i64 = MC_113.JOIN(task);
    MC_58.WRITE("printed\\n");
    OUTPUT (line, drawn, a + b);
}`,
};

test('going back and forth repeats no effect, and its record opens in run and in debug', () => {
  const cwd = scratch(EFFECTS);
  const look = 'print (line, drawn, a + b)';
  const flags = ['main.pcd', '--host', 'host.mjs', '--stdin', 'input.txt', '--record', 'run.jsonl'];
  const live = debug(cwd, flags, 'next 4', 'back 3', 'break 10', 'c', look, 'rc', 'c', look, 'c', 'back', look, 'c');
  const values = live.stdout.match(/^\("typed", \d+, 3\)$/gm);
  expect(values).toEqual(Array(4).fill(values[0]));
  expect(live.stdout.match(/^(host .|printed)$/gm)).toEqual(['host b', 'host a', 'printed']);

  expect(brikc(['run', 'main.pcd', '--replay', 'run.jsonl'], { cwd })).toMatchObject({
    status: 0,
    stdout: `printed\n${values[0]}\n`,
  });
  const replayed = debug(cwd, ['main.pcd', '--replay', 'run.jsonl'], 'break 10', 'c', 'back', look, 'c', 'c');
  expect(replayed.stderr).toBe('');
  expect(replayed.stdout.match(/^\(.*\)$/gm)).toEqual([values[0], values[0]]);
  expect(replayed.stdout.split('\n').at(-2)).toBe(live.stdout.split('\n').at(-2));
  expect(readFileSync(join(cwd, 'calls.txt'), 'utf8')).toBe('ba');
  expect(readFileSync(join(cwd, 'input.txt'), 'utf8')).toBe('typed\n+');
});

test('the program does not read the commands', () => {
  const cwd = scratch({ 'main.pcd': 'PC main {\n    let line = MC_59.READ_LINE();\n    OUTPUT line;\n}' });
  expect(debug(cwd, ['main.pcd'], 'next', 'print line').stdout).toMatch(/--stdin FILE\n.*\n.*\n""\n$/);
});

test('a decision of a log comes with its time and history', () => {
  const cwd = scratch({
    'policy.pcd': `PC budget(action, now: i64, history) {
    let spent = 0;
    for earlier in history { let spent = spent + earlier["action"]["cents"]; }
    if now > 0 && spent + action["cents"] > 100 {
        OUTPUT "BLOCK: too much";
    }
    OUTPUT "ALLOW";
}`,
  });
  const stdin = lines('{"cents":60}', '{"cents":30}', 'nonsense', '{"cents":20}', '{"cents":1}');
  brikc(['guard', 'policy.pcd', '--log', 'log.jsonl'], { cwd, stdin });
  const { time } = JSON.parse(readFileSync(join(cwd, 'log.jsonl'), 'utf8').split('\n')[3]);
  const open = (...flags) =>
    debug(cwd, ['policy.pcd', '--log', 'log.jsonl', ...flags], 'continue', 'print (spent, now)', 'back 2');
  expect(open().stdout).toBe(
    lines(
      `log.jsonl:4, at ${time}: block: too much`,
      'at the start: policy.pcd:2 in budget',
      '    2 |     let spent = 0;',
      'the decision is block: too much',
      'decided: policy.pcd:5 in budget',
      '    5 |         OUTPUT "BLOCK: too much";',
      `(90, ${Date.parse(time)})`,
      'stopped: policy.pcd:4 in budget',
      '    4 |     if now > 0 && spent + action["cents"] > 100 {',
    ),
  );
  expect(open('--decision', '2').stdout).toMatch(/the decision is allow\n[^]*\(60, /);
  expect(open('--decision', '3')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('before the policy ran'),
  });
});

test('what cannot be debugged is refused with its reason', () => {
  const cwd = scratch({ 'bad.pcd': 'PC main { OUTPUT x; }', 'a.bir': 'bir 1\nend bir\n' });
  expect(debug(cwd, ['bad.pcd'])).toMatchObject({ status: 1, stderr: expect.stringContaining('E_UNKNOWN_NAME') });
  expect(debug(cwd, ['a.bir'])).toMatchObject({
    status: 2,
    stderr: 'brikc: a.bir is compiled, and the debugger needs the .pcd source\n',
  });
});

test('Ctrl-C and pause stop a loop, a library call and a wait', async () => {
  const cwd = scratch({
    'host.mjs': 'export const never = () => new Promise(() => setInterval(() => {}, 1000));',
    'main.pcd': `import "stdlib/array.pcd";
extern fn never() -> i64;
PC main(how: string) {
    MC_58.WRITE("running\\n");
    while how == "loop" {}
    if how == "wait" { never(); }
    OUTPUT range(0, 60000000).map(to_float).len();
}`,
  });
  for (const [how, line] of [
    ['loop', 5],
    ['wait', 6],
    ['library', 7],
  ]) {
    const child = spawn(process.execPath, [BRIKC, 'debug', 'main.pcd', '--host', 'host.mjs', '--input', `how=${how}`], {
      cwd,
    });
    onTestFinished(() => child.kill('SIGKILL'));
    let stdout = '';
    child.stdout.on('data', (data) => (stdout += data));
    const sees = (text) => vi.waitFor(() => expect(stdout).toContain(text), { timeout: 120_000, interval: 5 });
    child.stdin.write('continue\n');
    await sees('running\n');
    if (how === 'loop') child.kill('SIGINT');
    else child.stdin.write('pause\n');
    await sees(`paused: main.pcd:${line} in main`);
    child.stdin.end('print how\n');
    expect(await once(child, 'close')).toEqual([0, null]);
    expect(stdout).toContain(`"${how}"\n`);
  }
});

test('a record does not overwrite the input', () => {
  const cwd = scratch({ 'main.pcd': 'PC main { OUTPUT 1; }', 'in.txt': 'kept' });
  const { status, stderr } = debug(cwd, ['main.pcd', '--stdin', 'in.txt', '--record', 'in.txt'], 'continue');
  expect([status, stderr]).toEqual([2, 'brikc: --record would overwrite the input in.txt\n']);
  expect(readFileSync(join(cwd, 'in.txt'), 'utf8')).toBe('kept');
});

test('commands in UTF-16, as PowerShell saves them', () => {
  const stdin = Buffer.from('\ufeffprint "é"\r\n', 'utf16le');
  const cwd = scratch({ 'main.pcd': 'PC main { OUTPUT 1; }' });
  expect(brikc(['debug', 'main.pcd'], { cwd, stdin }).stdout).toMatch(/^"é"$/m);
});
