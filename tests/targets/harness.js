// Holds a target to the VM: the same standard output, standard error and exit status for every program of the corpus.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { unitOptions } from '../../dist/targets/driver/target.js';
import { functionsOfCircuit, refusalsIn, unitOf } from '../../dist/targets/unit.js';
import { faultReport } from '../../dist/vm/fault-report.js';
import { brikc, scratch } from '../support/cli.js';
import { scaledTimeout } from '../support/effort.js';
import { runBir } from '../support/run.js';
import { birOf, corpus, INPUT_SETTINGS, INPUTS_SOURCE } from './corpus.js';

const BUILD_MILLISECONDS = scaledTimeout(900_000);

/** Runs a command to its end and gives `{ status, stdout, stderr }`. */
export function execute([command, ...args], { cwd, stdin = '', env = {}, timeout = 120_000 } = {}) {
  const options = { cwd, input: stdin, env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: 2 ** 28, timeout };
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, options);
  if (error && error.code !== 'EPIPE') throw error;
  return { status: status ?? signal, stdout, stderr };
}

/** Runs a compiler, which must succeed without a word. */
export function buildWith(command, cwd) {
  expect(execute(command, { cwd, timeout: BUILD_MILLISECONDS })).toEqual({ status: 0, stdout: '', stderr: '' });
}

/** As `describe`, but skipped with a message unless each of the `probes`, a command, succeeds. CI allows no skip. */
export function describeWith(title, probes, define) {
  const missing = probes.find(([command, ...args]) => spawnSync(command, args, { input: '' }).status !== 0);
  if (missing === undefined) return describe(title, define);
  const message = `${title} cannot be tested, because \`${missing.join(' ')}\` fails`;
  if (process.env.CI) return test(title, () => expect.fail(message));
  process.stderr.write(`Skipped: ${message}.\n`);
  test.skip(message, () => {});
}

function onTheVm(bir, run) {
  const { status, stdout, stderr, fault } = runBir(bir, { ...run, cwd: scratch() });
  return { status, stdout, stderr: stderr + (fault ? faultReport(fault) : '') };
}

/** Names the first line that differs, since a diff of a long output takes minutes. */
export function expectSame(actual, expected) {
  expect(actual.stderr).toBe(expected.stderr);
  const [got, wanted] = [actual, expected].map(({ stdout }) => stdout.split('\n'));
  const at = got.findIndex((line, index) => line !== wanted[index]);
  expect(got[at], `line ${at + 1}`).toBe(at < 0 ? undefined : wanted[at]);
  expect([got.length, actual.status]).toEqual([wanted.length, expected.status]);
}

/**
 * `build(units, folder)` translates all the programs at once, so that it can batch them, and gives for each
 * `{ command: [program, ...arguments], env? }`; a case's own arguments are appended. Programs that reach something
 * that the target lacks, as `lack(options)` tells, are left out. `seeds` is the default number of generated programs.
 */
export function describeTarget({ name, probes, lack: lackOf, build, seeds = 40 }) {
  describeWith(`the target ${name}`, probes, () => {
    const lack = lackOf?.(unitOptions(false)) ?? (() => undefined);
    const load = (bir) => unitOf(bir, unitOptions(false));
    const cases = corpus(name, seeds, lack)
      .map((each) => ({ ...each, unit: load(each.bir) }))
      .filter(({ unit }) => refusalsIn(functionsOfCircuit(unit), name, lack).length === 0);
    let folder;
    let built;
    beforeAll(async () => {
      folder = mkdtempSync(join(tmpdir(), 'brikc-'));
      built = await build([...cases.map(({ unit }) => unit), load(birOf(INPUTS_SOURCE))], folder);
    }, BUILD_MILLISECONDS);
    afterAll(() => rmSync(folder, { recursive: true, force: true }));

    const onTheTarget = ({ command, env }, { args = [], stdin, cwd = scratch() }) =>
      execute([...command, ...args], { cwd, stdin, env });

    cases.forEach(({ name: title, bir, runs }, index) =>
      test(title, { timeout: 240_000 }, () => {
        for (const run of runs) expectSame(onTheTarget(built[index], run), onTheVm(bir, run));
      }),
    );

    test('reads declared inputs as brikc run does', { timeout: 240_000 }, () => {
      const cwd = scratch({ 'main.pcd': INPUTS_SOURCE });
      for (const settings of INPUT_SETTINGS) {
        const args = [...settings, 'first', '--', '--input'];
        const expected = brikc(['run', 'main.pcd', ...args], { cwd });
        const actual = onTheTarget(built.at(-1), { args, cwd });
        // The reader's own calls follow those of a refinement that fails.
        expect(actual.stderr.split('\n')[0]).toBe(expected.stderr.split('\n')[0].replace(/^brikc:/, 'error:'));
        expect([actual.status, actual.stdout]).toEqual([expected.status, expected.stdout]);
      }
    });
  });
}
