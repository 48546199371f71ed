// Slow: it starts many processes.
import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { scratch } from '../support/cli.js';

const LAUNCHER = join(ROOT, 'dist/cli/launch.cjs');

/** Through the launcher, which decides between a bundle and the plain modules. */
function brikc(args, cwd = ROOT, input = '') {
  const env = { ...process.env, FORCE_COLOR: undefined };
  return spawnSync(process.execPath, [LAUNCHER, ...args], { cwd, input, env, encoding: 'utf8' });
}

const objectsIn = ({ stdout }) => stdout.trim().split('\n').map(JSON.parse);

describe('folders', () => {
  const FILES = {
    'src/a.pcd': 'import "lib/z.pcd"; PC a { OUTPUT lenn([half(4)]); }',
    'src/lib/z.pcd': 'fn half(n: i64) { let h = n; h /= 2; h }',
    'src/ok.pcd': 'fn one() { 1 }',
    'empty/notes.txt': '',
  };

  test('check takes each file once, and goes on after an empty folder or a missing file', () => {
    const cwd = scratch(FILES);
    const result = brikc(['check', '--json', 'empty', 'absent.pcd', 'src', 'src/lib'], cwd);
    expect(objectsIn(result).map(({ file }) => file)).toEqual(['src/a.pcd', 'src/lib/z.pcd', 'src/ok.pcd']);
    expect(result.stderr).toMatch(/no \.pcd file in empty\n.*cannot read absent\.pcd/);
    expect(result.status).toBe(2);
    expect(brikc(['check', 'src'], cwd)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('3 files, 2 failed: src/a.pcd, src/lib/z.pcd'),
    });
  });

  test('a link is not passed over in silence', () => {
    const cwd = scratch({ 'src/ok.pcd': 'fn one() { 1 }', 'bad.pcd': 'fn f() { x }' });
    symlinkSync('../bad.pcd', join(cwd, 'src/link.pcd'));
    expect(brikc(['check', 'src'], cwd).stderr).toContain('src/link.pcd: note: this link is left out');
    const named = brikc(['check', 'src', 'src/link.pcd'], cwd);
    expect([named.status, named.stderr.includes('left out')]).toEqual([1, false]);
  });

  test('fix repairs an import before its importer', () => {
    const cwd = scratch(FILES);
    expect(brikc(['fix', 'src'], cwd).status).toBe(0);
    expect(brikc(['src/a.pcd'], cwd).stdout).toBe('1\n');
  });

  test('verify fails if any file does, and a module is no error', () => {
    const cwd = scratch({ 'a.pcd': 'fn f(n: i64) { 1 / n }', 'b.pcd': 'fn one() { 1 }' });
    const result = brikc(['verify', '--json', '.'], cwd);
    expect([result.status, ...objectsIn(result).map(({ status }) => status)]).toEqual([1, 'refuted', 'proved']);
  });
});

describe('- is standard input', () => {
  const PROGRAM = 'import "own.pcd"; PC p { OUTPUT own(); } test "t" { assert_eq(own(), 42); }';
  test.each([
    ['run -', 0, '42\n'],
    ['check -', 0, '<stdin>: certified'],
    ['check - -', 2, 'only once'],
    ['test -', 0, '1 passed'],
    ['compile -', 0, '<stdin>'],
    ['run --sandbox -', 1, "outside the program's folder"],
    ['guard -', 2, 'carries the actions'],
    ['check --watch -', 2, 'only once'],
  ])('%s', (line, status, shown) => {
    const result = brikc(line.split(' '), scratch({ 'own.pcd': 'fn own() { 42 }' }), PROGRAM);
    expect([result.status, result.stdout + result.stderr]).toEqual([status, expect.stringContaining(shown)]);
  });

  test('fix is a filter', () => {
    const { status, stdout } = brikc(['fix', '-'], ROOT, 'PC p { OUTPUT lenn([]); }\n');
    expect([status, stdout]).toEqual([0, 'PC p { OUTPUT len([]); }\n']);
  });
});

describe('run -e', () => {
  test.each([
    [['fn sum(n) { n * 2 } println(range(0, 2).map(sum)); 7 // seven'], 0, '[0, 2]\n7\n'],
    [['upper(who) + MC_63.ENV("ARGV_1")', '--input', 'who=ada', '--', '--x'], 0, 'ADA--x\n'],
    [['PC p(n: i64) { OUTPUT abs(n); }', '--input', 'n=-3'], 0, '3\n'],
    [['1 +'], 1, /<eval>:1:/],
    [['abs(1) + nope'], 1, /<eval>:1:10\n.*\| abs\(1\) \+ nope\n/],
    [['let xs = range(0, 1);\nxs[3]'], 3, /F_INDEX[^]*<eval>:2/],
    [['read_file("package.json")', '--sandbox'], 3, /F_DENIED/],
  ])('%j', (args, status, shown) => {
    const result = brikc(['run', '-e', ...args]);
    expect(result).toMatchObject(
      status === 0 ? { stdout: shown, stderr: '' } : { stderr: expect.stringMatching(shown) },
    );
    expect(result.status).toBe(status);
  });
});

describe('run --json', () => {
  test.each([
    [
      'print("é"); eprintln("b"); OUTPUT #{"n": [1 << 60]};',
      0,
      { kind: 'value', ok: true, value: { n: ['1152921504606846976'] }, stdout: 'é', stderr: 'b\n', truncated: false },
    ],
    ['println("()"); OUTPUT ();', 0, { kind: 'value', value: null, stdout: '()\n' }],
    ['println("a"); OUTPUT 7;', 7, { kind: 'exit', ok: false, status: 7, stdout: 'a\n' }],
    [
      'print("a"); throw "no";',
      3,
      { kind: 'fault', stdout: 'a', fault: { code: 'F_THROW', file: 'in/p.pcd', line: 1 } },
    ],
    ['OUTPUT nope;', 1, { kind: 'rejected', ok: false, diagnostics: [{ code: 'E_UNKNOWN_NAME', file: 'in/p.pcd' }] }],
  ])('%s', (body, status, expected) => {
    const result = brikc(
      ['run', '--json', 'in/p.pcd'],
      scratch({ 'in/p.pcd': `import "stdlib/io.pcd"; PC p { ${body} }` }),
    );
    expect(objectsIn(result)).toMatchObject([expected]);
    expect([result.status, result.stderr]).toEqual([status, '']);
  });

  test('does not say ok when the track cannot be saved', () => {
    const result = brikc(['run', '--json', '--audio', 'absent/a.wav', '-e', 'MC_96.AU_INIT(8000, 1)'], scratch({}));
    expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('cannot write') });
  });

  test('replays what was recorded without it', () => {
    const cwd = scratch({ 'p.pcd': 'PC p { MC_58.WRITE("a"); OUTPUT MC_63.ENV("ARGV_1"); }' });
    brikc(['run', 'p.pcd', '--record', 'log', '--', 'b'], cwd);
    const result = brikc(['run', 'p.pcd', '--replay', 'log', '--json'], cwd);
    expect(objectsIn(result)).toMatchObject([{ ok: true, value: 'b', stdout: 'a' }]);
  });
});

describe('a script', () => {
  const SCRIPT = '#!/usr/bin/env brikc\nimport "lib.pcd";\n\nPC tool {\n    OUTPUT [arg(1), arg(2), arg(3)];\n}\n';
  const FILES = { tool: SCRIPT, 'lib.pcd': 'fn arg(n) { MC_63.ENV(f"ARGV_{n}") }', 'bin/other': '', chek: 'notes' };

  test('gets its own flags, also through a link', () => {
    const cwd = scratch(FILES);
    chmodSync(join(cwd, 'tool'), 0o755);
    symlinkSync(LAUNCHER, join(cwd, 'bin/brikc'));
    symlinkSync('../tool', join(cwd, 'bin/linked'));
    const env = { ...process.env, PATH: [join(cwd, 'bin'), dirname(process.execPath)].join(delimiter) };
    const { stdout } = spawnSync('linked', ['--help', '--', '--watch'], { env, encoding: 'utf8' });
    expect(stdout).toBe('["--help", "--", "--watch"]\n');
    expect(brikc(['tool', '-V'], cwd).stdout).toBe('["-V", "", ""]\n');
  });

  test('keeps its first line under fmt, and is not confused with a mistyped command', () => {
    const cwd = scratch(FILES);
    expect(brikc(['fmt', 'tool'], cwd).status).toBe(0);
    expect(readFileSync(join(cwd, 'tool'), 'utf8')).toBe(SCRIPT);
    expect(brikc(['chek'], cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean check?') });
  });
});

test('a test reads the files beside it, and no others', () => {
  const unseen = ['../secret', 'data/../../secret', 'link', 'up/secret', '.env', 'data', 'secret'];
  const cwd = scratch({ secret: 's', 't/.env': 's', 't/a.txt': 'A', 't/data/b.txt': 'B' });
  const source = `import "stdlib/io.pcd"; import "stdlib/test.pcd";
    PC p { OUTPUT read_file("a.txt"); }
    test "written" { write_file("a.txt", "mine"); assert_eq(output_of(#{}), "mine"); }
    test "appended" { let fd = MC_34.OPEN("a.txt", 3); MC_33.WRITE(fd, "+", 1); MC_35.CLOSE(fd); assert_eq(read_file("a.txt"), "A+"); }
    test "stored" { assert_eq(output_of(#{}) + read_file("./data/b.txt"), "AB"); }
    test "unseen" {
      for path in ${JSON.stringify([...unseen, join(cwd, 'secret')])} {
        assert_eq((path, try { read_file(path) } catch { "no" }, exists(path)), (path, "no", false));
      }
    }`;
  writeFileSync(join(cwd, 't/p.pcd'), source);
  symlinkSync('../secret', join(cwd, 't/link'));
  symlinkSync('..', join(cwd, 't/up'));
  expect(brikc(['test', 't'], cwd)).toMatchObject({ status: 0, stdout: expect.stringContaining('4 passed') });
  expect(readFileSync(join(cwd, 't/a.txt'), 'utf8')).toBe('A');
});
