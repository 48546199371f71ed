// What differs between the places where brikc and its output run, as far as one Node can show it. run.js tries the
// real runtimes.
// Slow: it starts many processes.
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, onTestFinished, test, vi } from 'vitest';
import { compile } from '../../dist/index.js';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';

test('a Map and bytes may come from another realm', () => {
  const [source, map, stdin] = runInNewContext('[Uint8Array.from(text), new Map([[1, "a"]]), Uint8Array.of(98)]', {
    text: [...Buffer.from('fn f(m) { m[1] + MC_59.READ_LINE() }')],
  });
  expect(compile(source).program.call('f', [map], { stdin }).value).toBe('ab');
});

test('a py output may have the name of a standard module', () => {
  const cwd = scratch({ 'a.pcd': 'PC a { OUTPUT (MC_53.RAND(1), len(MC_48.HASH("a"))); }' });
  expect(brikc(['compile', 'a.pcd', '--target', 'py', '-o', 'secrets.py'], { cwd }).status).toBe(0);
  const python = (...args) => execFileSync('python3', ['-B', ...args], { cwd, encoding: 'utf8' });
  expect(python('-c', 'import secrets; print(secrets.a()[0])')).toBe('0\n');
  for (const name of ['signal', 'types', 'hashlib', 'threading']) {
    cpSync(join(cwd, 'secrets.py'), join(cwd, `${name}.py`));
    expect(python(`${name}.py`)).toBe('(0, 64)\n');
  }
});

test('the self-hosted compiler needs to read only the folder of its input', () => {
  const cwd = scratch({ 'a.pcd': 'import "b.pcd"; PC a { OUTPUT B; }', 'b.pcd': 'const B = 1;' });
  const args = ['run', join(ROOT, 'selfhost/brikc.pcd'), '--allow', 'read=.', '--timeout', '200000', '--', 'a.pcd'];
  expect(brikc(args, { cwd })).toEqual({ status: 0, stderr: '', stdout: brikc(['compile', 'a.pcd'], { cwd }).stdout });
});

// Last, since a refusal is remembered.
test('code generation may be forbidden after it was allowed', () => {
  const double = () => compile('fn double(n: i64) { loop(300000) { } n * 2 }').program;
  const early = double();
  early.call('double', [1]);
  onTestFinished(() => vi.unstubAllGlobals());
  vi.stubGlobal('Function', function () {
    throw new EvalError('forbidden');
  });
  expect([early, double()].map((program) => program.call('double', [2]).value)).toEqual([4, 4]);
});
