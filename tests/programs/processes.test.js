// The monomers that need `--allow process`, which a case cannot ask for.
// Slow: it starts many processes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ENGINES } from '../../dist/vm/run.js';
import { brikc, scratch } from '../support/cli.js';

describe.each(ENGINES)('on %s', (engine) => {
  function output(expression) {
    const cwd = scratch({ 'main.pcd': `PC main { OUTPUT ${expression}; }` });
    return brikc(['run', '--engine', engine, '--allow', 'process', 'main.pcd'], { cwd });
  }

  test('EXEC gives what a command prints, and faults on its failure', () => {
    expect(output('[MC_60.EXEC("echo é")]').stdout).toBe('["é\\n"]\n');
    expect(output('MC_60.EXEC("exit 4")')).toMatchObject({ status: 3, stderr: expect.stringContaining('F_IO') });
  });

  test('KILL signals a process', async () => {
    const child = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60_000)']);
    onTestFinished(() => void child.kill());
    expect(output(`MC_61.KILL(${child.pid}, 15)`).stdout).toBe('0\n');
    expect(await once(child, 'exit')).toEqual([null, 'SIGTERM']);
  });

  test('SIGNAL tells whether the signal was ignored already', () => {
    expect(output('[MC_62.SIGNAL(1), MC_62.SIGNAL(1)]').stdout).toBe('[0, 1]\n');
  });
});
