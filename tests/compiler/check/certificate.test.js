// Slow: it certifies every module of the library.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { certify } from '../../../dist/compiler/certificate/certificate.js';
import { compile } from '../../../dist/compiler/compile.js';
import { ROOT } from '../../support/cases.js';
import { brikc, scratch } from '../../support/cli.js';

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const certificateOf = (content, { path = 'main.pcd', ...options } = {}) =>
  certify({ path, content }, { sha256, ...options }).certificate;

describe('the certificate', () => {
  test.each([
    [
      'PC p { OUTPUT 1; }',
      { certified: true, circuit: 'p', delta: 0, phi_c: 1, effects: [], cyclomatic_complexity: 1 },
    ],
    [
      'fn f(a, b, _c, d) { a + d } PC p { OUTPUT 1; }',
      { certified: false, delta: 0.25, phi_c: 0.75, terminates: true },
    ],
    ['PC p(a, b) { if (a) { OUTPUT 1; } }', { certified: false, delta: 0.5, phi_c: 0.25, type_guards: 1 }],
    [
      'PC p { while (false) { } OUTPUT 1; }',
      { certified: false, terminates: false, unbounded: [{ what: 'while', line: 1 }] },
    ],
    ['fn unused() { while (MC_53.RAND(2)) { } } PC p { OUTPUT 1; }', { certified: true, effects: [], monomers: [] }],
    [
      'PC p { OUTPUT || MC_53.RAND(2); }',
      { certified: false, deterministic: false, terminates: true, effects: ['random'] },
    ],
    ['PC p { OUTPUT MC_60.EXEC("x"); }', { terminates: false, deterministic: false, effects: ['process'] }],
    [
      'PC p { OUTPUT MC_31.YIELD(MC_56.READ("/dev/stdin") + MC_63.ENV("ARGC")); }',
      { effects: ['args', 'stdin', 'stdout'] },
    ],
    [
      'PC p { OUTPUT MC_70.FSQRT(MC_30.NOOP()); }',
      { certified: false, core_share: 0.5, monomers: ['MC_30.NOOP', 'MC_70.FSQRT'] },
    ],
    [
      'fn a(n) { b(n) + c(n) } fn b(n) { a(n) } fn c(n) { d(n) } fn d(n) { d(n) } PC p { OUTPUT a(1); }',
      { certified: true, recursion: ['a', 'b', 'd'] },
    ],
    [
      'import "stdlib/array.pcd"; PC p { loop(2) { for x in sort([1]) { if (x) { OUTPUT 0; } } } OUTPUT 1; }',
      { cyclomatic_complexity: 4, loop_depth: 2 },
    ],
    [
      'fn f(a) { MC_58.WRITE(-a) }',
      { certified: true, circuit: null, effects: ['stdout'], guards: [{ line: 1, column: 23 }] },
    ],
    ['const A = 1;', { certified: true, circuit: null, phi_c: 1 }],
    [
      'PC p { OUTPUT 1 +; }',
      { certified: false, phi_c: null, effects: null, diagnostics: [{ code: 'E_SYNTAX', line: 1 }] },
    ],
  ])('of %s', (source, expected) => expect(certificateOf(source)).toMatchObject(expected));

  test('allowOpen does not certify', () => {
    const certificate = certificateOf('PC p { OUTPUT -"a"; }', { allowOpen: true });
    expect(certificate).toMatchObject({ certified: false, type_guards: 1, diagnostics: [{ severity: 'warning' }] });
  });

  test('BIR gives the same behaviour as its source, and no closure', () => {
    const content = 'PC p { while (MC_59.READ_LINE() != "") { } OUTPUT 1; }';
    const { bir } = compile({ path: 'main.pcd', content });
    const unknown = { file: 'main.bir', delta: null, phi_c: null, type_guards: null, guards: null };
    expect(certificateOf(bir, { path: 'main.bir' })).toEqual({
      ...certificateOf(content),
      ...unknown,
      bir_sha256: sha256(bir),
    });
    expect(certificateOf(bir.slice(0, -5), { path: 'main.bir' }).diagnostics).toMatchObject([{ code: 'E_BIR' }]);
  });

  const libraryCertificate = (name) =>
    certificateOf(readFileSync(join(ROOT, 'stdlib', name)), { path: `stdlib/${name}` });
  const coreModules = readdirSync(join(ROOT, 'stdlib')).filter((name) => name !== 'task.pcd');

  test.each(coreModules)('the library module %s is clean and certified', (name) => {
    expect(libraryCertificate(name)).toMatchObject({ diagnostics: [], certified: true });
  });

  test('the library module task.pcd is open only because tasks are Extended', () => {
    expect(libraryCertificate('task.pcd')).toMatchObject({
      diagnostics: [],
      certified: false,
      phi_c: 1,
      terminates: true,
      deterministic: true,
      effects: ['tasks'],
      core_share: 0,
    });
  });
});

describe('brikc check', () => {
  const FILES = {
    'clean.pcd': 'PC clean { OUTPUT 1; }',
    'guarded.pcd': 'PC guarded(x) {\n    OUTPUT -x;\n}',
    'open.pcd':
      'fn f(n) { if (n) { f(0); } }\nPC open {\n    while (MC_53.RAND(2)) { f(1); }\n    OUTPUT MC_72.SIN(1);\n}',
    'wrong.pcd': 'PC wrong { OUTPUT -"a"; }',
    'input.pcd': 'PC input { OUTPUT len(word); }',
  };
  const check = (...args) => brikc(['check', ...args], { cwd: scratch(FILES) });

  test.each([
    [0, 'clean.pcd guarded.pcd open.pcd'],
    [0, '--strict clean.pcd'],
    [1, '--strict guarded.pcd'],
    [1, '--strict open.pcd'],
    [1, 'wrong.pcd clean.pcd'],
    [0, '--allow-open wrong.pcd'],
    [0, '--input word=x input.pcd'],
  ])('exits %i for %s', (status, args) => expect(check(...args.split(' ')).status).toBe(status));

  test('--json gives a line a file, also after one that cannot be read', () => {
    const { status, stdout, stderr } = check('--json', 'wrong.pcd', 'missing.pcd', 'clean.pcd');
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line).certified),
    ).toEqual([false, true]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('cannot read missing.pcd')]);
  });

  test('the report', () => {
    const { stdout } = check('--strict', 'guarded.pcd', 'open.pcd', 'wrong.pcd');
    expect(stdout.replace(/[0-9a-f]{64}/g, '…')).toMatchSnapshot();
  });
});
