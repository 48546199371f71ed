import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../../../dist/index.js';
import { scratch } from '../../support/cli.js';
import { faulted, programOf, valued } from './support.js';

const { compile, compileFile, load } = library;
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test('the embedding API exports only what is documented', () => {
  expect(Object.keys(library).sort()).toEqual(['compile', 'compileFile', 'createGuard', 'load']);
});

describe('compiling', () => {
  test('errors are plain data with a place', () => {
    expect(compile('PC a {\n  OUTPUT nothing;\n}', { path: 'a.pcd' })).toMatchObject({
      ok: false,
      diagnostics: [{ code: 'E_UNKNOWN_NAME', file: 'a.pcd', line: 2, column: 10 }],
    });
  });

  test('allowOpen turns closure errors into warnings', () => {
    const source = 'PC a { if false { OUTPUT 1; } }';
    expect(compile(source).ok).toBe(false);
    expect(compile(source, { allowOpen: true }).program.run()).toEqual(valued(null));
  });

  test('a source imports the given files and never the disk', () => {
    const source = 'import "lib/two.pcd"; PC a { OUTPUT two(); }';
    expect(programOf(source, { files: { './lib/two.pcd': 'fn two() { 2 }' } }).run()).toEqual(valued(2));
    const folder = scratch({ 'lib/two.pcd': 'fn two() { 2 }' });
    expect(codes(compile(source, { path: join(folder, 'a.pcd') }))).toEqual(['E_IMPORT']);
    expect(codes(compile('import "constructor"; PC a { OUTPUT 1; }'))).toEqual(['E_IMPORT']);
  });

  test('a file imports from its own folder and importFrom only', () => {
    const folder = scratch({
      'app/near.pcd': 'import "own.pcd"; PC a { OUTPUT one(); }',
      'app/own.pcd': 'fn one() { 1 }',
      'app/far.pcd': 'import "../app-lib/two.pcd"; PC a { OUTPUT two(); }',
      'app/linked.pcd': 'import "link.pcd"; PC a { OUTPUT two(); }',
      'app-lib/two.pcd': 'fn two() { 2 }',
    });
    symlinkSync('../app-lib/two.pcd', join(folder, 'app/link.pcd'));
    expect(compileFile(join(folder, 'app/near.pcd')).program.run()).toEqual(valued(1));
    for (const name of ['app/far.pcd', 'app/linked.pcd']) {
      expect(codes(compileFile(join(folder, name)))).toEqual(['E_IMPORT']);
      expect(compileFile(join(folder, name), { importFrom: [join(folder, 'app-lib')] }).program.run()).toEqual(
        valued(2),
      );
    }
    expect(() => compileFile(join(folder, 'missing.pcd'))).toThrow(/cannot read/);
  });

  test('BIR loads again, from text or a file, and damaged BIR is a diagnostic', () => {
    const { bir } = programOf('fn twice(n) { n * 2 } PC a(n: i64) { OUTPUT n; }');
    for (const { program } of [load(bir), compileFile(join(scratch({ 'a.bir': bir }), 'a.bir'))]) {
      expect(program).toMatchObject({ inputs: [{ name: 'n', type: 'i64' }], functions: ['twice'] });
      expect(program.call('twice', [4])).toEqual(valued(8));
    }
    expect(codes(load(bir.slice(0, -10)))).toEqual(['E_BIR']);
  });

  test('a program may have 16 MiB and no more', () => {
    const source = 'PC a { OUTPUT 1; } //'.padEnd(2 ** 24, 'x');
    expect(compile(source).ok).toBe(true);
    for (const refused of [compile(`${source}x`), load(`${source}x`)])
      expect(refused.diagnostics[0].message).toContain('16 MiB');
  });
});

describe.each(['interp', 'jit'])('running on %s', (engine) => {
  test('inputs, arguments and standard input go in; the value and both streams come out', () => {
    const program = programOf(`PC a(n: i64) {
      MC_58.WRITE(MC_59.READ_LINE()); MC_33.WRITE(2, MC_63.ENV("ARGV_1"), 9); OUTPUT n + 1; }`);
    const result = program.run({ n: 1 }, { stdin: 'é😀\nmore', args: ['why'], engine });
    expect(result).toMatchObject({ kind: 'value', value: 2, stdout: 'é😀', stderr: 'why' });
    expect(program.run({ n: 1 }, { engine })).toMatchObject({ stdout: '', stderr: '' });
    expect(program.run({ n: 1 }, { stdin: '\ud800', engine })).toEqual(faulted('F_IO', 'surrogate'));
  });

  test('an exit status and a fault keep what was written before', () => {
    const run = (last) => programOf(`fn f(n) {\n 1 / n }\nPC a { MC_58.WRITE("so far"); ${last} }`).run({}, { engine });
    expect(run('OUTPUT 4;')).toMatchObject({ kind: 'exit', status: 4, stdout: 'so far' });
    expect(run('OUTPUT f(0);')).toMatchObject({
      stdout: 'so far',
      fault: { code: 'F_DIV_ZERO', file: 'main.pcd', line: 2, stack: [{ name: 'f' }, { name: 'a', line: 3 }] },
    });
  });

  test('what does not fit the program is a fault', () => {
    const program = programOf('fn f(n: i64) { n } fn _hidden() { 1 } PC a(toString: string) { OUTPUT toString; }');
    const options = { engine };
    expect(program.run({}, options)).toEqual(faulted('F_TYPE', 'needs the input toString'));
    expect(program.run({ toString: '', other: 1 }, options)).toEqual(faulted('F_TYPE', 'no input other'));
    expect(program.call('f', [], options)).toEqual(faulted('F_TYPE', 'takes 1 argument, got 0'));
    expect(program.call('f', ['1'], options)).toEqual(faulted('F_TYPE', 'the argument n must be i64, got string'));
    for (const name of ['_hidden', 'constructor'])
      expect(program.call(name, [], options)).toEqual(faulted('F_TYPE', 'it has f'));
    expect(programOf('fn f() { 1 }').run({}, options)).toEqual(faulted('F_TYPE', 'no circuit'));
  });

  test('no state survives a run, not even a constant that was updated', () => {
    const program = programOf(`const SEEN = #{"all": [0]};
      fn add(x) { let m = set(SEEN, x, 1); (set(m, "all", push(m["all"], x)), SEEN) }`);
    const first = program.call('add', ['a'], { engine });
    first.value[1].all.push('changed outside');
    const second = program.call('add', ['b'], { engine });
    expect(second).toMatchObject({ steps: first.steps });
    expect(second.value).toEqual([{ all: [0, 'b'], b: 1 }, { all: [0] }]);
  });

  test('a run inside a run has its own limits and output', () => {
    const program = programOf('fn say(x) { MC_58.WRITE(x); } fn spin() { loop(1000000) { } }');
    const nested = {
      get inner() {
        return program.call('spin', [], { engine, limits: { steps: 5 } }).fault.code;
      },
    };
    expect(program.call('say', [nested], { engine }).stdout).toBe('#{"inner": "F_LIMIT"}');
  });
});

test.each([
  [{ timeout: 5 }, 'no option "timeout"'],
  [{ limits: { memory: 5 } }, 'no limit "memory"'],
  [{ limits: { steps: NaN } }, 'limits.steps'],
  [{ limits: { milliseconds: '5' } }, 'limits.milliseconds'],
  [{ allow: { web: true } }, 'no permission "web"'],
  [{ allow: { read: '/data' } }, 'allow.read must be an array'],
  [{ allow: { process: 'no' } }, 'allow.process'],
  [{ args: [1] }, 'args'],
  [{ stdin: 1 }, 'stdin'],
  [{ engine: 'fast' }, 'engine'],
])('the options %j throw', (options, message) => {
  const program = programOf('fn f() { 1 } PC a { OUTPUT 1; }');
  expect(() => program.run({}, options)).toThrow(message);
  expect(() => program.call('f', [], options)).toThrow(message);
});
