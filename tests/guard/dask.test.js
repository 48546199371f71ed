// Slow: it starts a Dask cluster on loopback.
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';
import { parseLines } from './support.js';

// Debian's python3-distributed belongs to this Python, whichever comes first in PATH.
const PYTHON = '/usr/bin/python3';
const FIND_DASK = 'import importlib.util as util; assert util.find_spec("distributed")';
const hasDask = spawnSync(PYTHON, ['-c', FIND_DASK]).status === 0;

test.skipIf(!hasDask && !process.env.CI)(
  'the Dask example counts the decisions that the guard makes',
  () => {
    const payments = Array.from({ length: 5000 }, (_, n) =>
      JSON.stringify({ payee: n % 7 ? 'acme' : 'é', cents: n * 3 }),
    );
    const odd = [
      '{',
      '',
      'null',
      ...['"1"', '1.0', 'true', 'NaN', '1e30', '9'.repeat(30), '0,"cents":1'].map(
        (cents) => `{"payee":"acme","cents":${cents}}`,
      ),
    ];
    const log = Buffer.concat([Buffer.from([...payments, ...odd, ''].join('\n')), Buffer.of(255)]);
    const [cwd, policy] = [scratch({ log }), join(ROOT, 'examples/payment_policy.pcd')];
    const expected = { allow: 0, ask: 0, block: 0 };
    for (const { decision } of parseLines(brikc(['guard', policy], { stdin: log }).stdout)) expected[decision]++;
    expect(Math.min(...Object.values(expected))).toBeGreaterThan(500);
    brikc(['compile', policy, '--target', 'py', '-o', 'payment_policy.py'], { cwd });
    const args = [join(ROOT, 'examples/dask/judge_log.py'), 'payment_policy.py', 'log', '--block-size', '20kB'];
    const env = { PATH: process.env.PATH, HOME: cwd, DASK_TEMPORARY_DIRECTORY: cwd };
    expect(JSON.parse(execFileSync(PYTHON, args, { cwd, env, stdio: 'pipe', timeout: 280_000 }))).toEqual(expected);
  },
  300_000,
);
