// The fixpoint, and that the check of it can fail.
// Slow: it builds the self-hosted compiler many times.
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bootstrap } from '../../dist/bootstrap/bootstrap.js';
import { buildWith, buildWithGen0 } from '../../dist/bootstrap/generations.js';
import { RECORD_FILE, recordText } from '../../dist/bootstrap/record.js';
import { describeFailure, reportJson } from '../../dist/bootstrap/report.js';
import { nodeHost } from '../../dist/host/node/node-host.js';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';
import { ENTRY, gen1 } from '../selfhost/support.js';

const GEN1 = gen1();
const sha256 = (text) => createHash('sha256').update(text).digest('hex');

/** The repository's compiler, with each file that is read passed through `change(text, path)`. */
function workshop(change = (text) => text) {
  const host = nodeHost({ args: [] });
  const readFile = (path, limit) => Buffer.from(change(Buffer.from(host.world.readFile(path, limit)).toString(), path));
  return { entry: ENTRY, host: { ...host, world: { ...host.world, readFile } } };
}

function replaced(text, old, written) {
  expect(text).toContain(old);
  return text.replace(old, written);
}

const changing = (file, old, written) => (text, path) => (path.endsWith(file) ? replaced(text, old, written) : text);

test('brikc bootstrap builds four equal generations, from any folder', () => {
  const cwd = scratch();
  const { status, stdout } = brikc(['bootstrap', '--json', '--out', 'a/b'], { cwd, timeout: 250_000 });
  const report = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(report).toMatchObject({ fixpoint: true, sha256: sha256(GEN1), mismatch: null, failure: null });
  expect(report.generations.map(({ generation, bytes }) => [generation, bytes])).toEqual(
    [1, 2, 3, 4].map((number) => [number, Buffer.byteLength(GEN1)]),
  );
  const kept = readdirSync(join(cwd, 'a/b')).map((file) => [file, sha256(readFileSync(join(cwd, 'a/b', file)))]);
  expect(kept).toEqual([1, 2, 3, 4].map((number) => [`gen${number}.bir`, sha256(GEN1)]));
});

test('the commands of the manual work in selfhost/', () => {
  const [cwd, kept] = [join(ROOT, 'selfhost'), join(scratch(), 'gen1.bir')];
  writeFileSync(kept, brikc(['compile', 'brikc.pcd', '--emit', 'bir'], { cwd }).stdout);
  expect(sha256(readFileSync(kept))).toBe(sha256(GEN1));
  expect(sha256(brikc(['run', kept, '--', 'brikc.pcd'], { cwd }).stdout)).toBe(sha256(GEN1));
});

test('the compiler is certified, and draws no warning', () => {
  expect(JSON.parse(brikc(['check', '--json', ENTRY]).stdout)).toMatchObject({ certified: true, diagnostics: [] });
});

test("the compiler's own test blocks pass", () => {
  expect(brikc(['test', 'selfhost'], { timeout: 250_000 })).toMatchObject({ status: 0 });
});

test('the hash is the same in a CRLF checkout, and on the interpreter', () => {
  const crlf = { ...workshop((text) => text.replace(/\r?\n/g, '\r\n')), engine: 'interp' };
  expect(sha256(buildWithGen0(crlf).bir)).toBe(sha256(GEN1));
  expect(sha256(buildWith(GEN1, crlf).bir)).toBe(sha256(GEN1));
});

describe('there is no fixpoint', () => {
  test('after one character of the emitter is changed', () => {
    const { generations, verdict } = bootstrap(workshop(changing('emit/writer.pcd', '"move "', '"move\t"')));
    expect(verdict).toMatchObject({ kind: 'mismatch', generation: 2 });
    expect(verdict.later[0]).toBe(verdict.earlier[0].replace('move ', 'move\t'));
    expect(describeFailure(verdict)).toContain(`Gen2:${verdict.line}: ${verdict.later[0]}`);
    expect(reportJson(generations, verdict, sha256(GEN1))).toMatchObject({ fixpoint: false, matches_recorded: false });
  });

  test('from a Gen1 that was tampered with where a bootstrap never runs', () => {
    const tampered = replaced(GEN1, 'a file holds at most one circuit', 'a file holds at most one biscuit');
    const { verdict } = bootstrap({ ...workshop(), gen1: tampered });
    expect(verdict).toMatchObject({ kind: 'mismatch', generation: 2 });
    expect(verdict.earlier[0]).toContain('biscuit');
  });

  test.each([
    ['is cut short', GEN1.slice(0, 5000), 'E_BIR'],
    ['is no circuit', 'bir 1\nend bir\n', 'not a circuit'],
    ['faults', 'bir 1\ncircuit @c()\nfn @c() in "c.pcd" line 1\nthrow "no"\nend\nend bir\n', 'F_THROW'],
  ])('from a Gen1 that %s', (_, broken, problem) => {
    const { verdict } = bootstrap({ ...workshop(), gen1: broken });
    expect(verdict).toEqual({ kind: 'failure', generation: 2, problem: expect.stringContaining(problem) });
  });

  test('from a source with a mistake', () => {
    const broken = workshop(changing('brikc.pcd', 'PC brikc', 'PC'));
    const problem = expect.stringMatching(/brikc\.pcd:\d+:\d+: error\[E_SYNTAX\]/);
    expect(bootstrap(broken).verdict).toEqual({ kind: 'failure', generation: 1, problem });
    expect(buildWith(GEN1, broken)).toEqual({ problem });
  });
});

describe('brikc check --self', () => {
  /** Runs it in a copy of the package that has this record. */
  function checkCopy(record, change) {
    const folder = scratch({ [RECORD_FILE]: record });
    for (const part of ['dist', 'selfhost', 'stdlib', 'package.json']) {
      cpSync(join(ROOT, part), join(folder, part), { recursive: true });
    }
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
    change?.(folder);
    return spawnSync(process.execPath, [join(folder, 'dist/cli/main.js'), 'check', '--self'], { encoding: 'utf8' });
  }

  test('passes with the recorded hash', () => {
    const { status, stdout } = checkCopy(recordText(sha256(GEN1)));
    expect(stdout).toContain('with the recorded hash');
    expect(status).toBe(0);
  });

  test('fails if the sources have changed since, though they still have a fixpoint', () => {
    const { status, stdout } = checkCopy(recordText(sha256(GEN1)), (folder) => {
      const path = join(folder, 'selfhost/brikc.pcd');
      writeFileSync(path, replaced(readFileSync(path, 'utf8'), '"brikc: "', '"brikc; "'));
    });
    expect(stdout).toContain(`but the recorded hash is ${sha256(GEN1)}`);
    expect(status).toBe(1);
  });

  test.each([[['check', '--self', 'a.pcd']], [['check']], [['bootstrap', '--out', 'package.json']]])(
    '%j is a usage error',
    (args) => expect(brikc(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/^brikc: /) }),
  );
});
