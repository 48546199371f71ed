// Slow: it starts many processes.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { ROOT } from '../../support/cases.js';
import { scratch } from '../../support/cli.js';

const USE = `import { compile } from 'brikc';
  const { program } = compile('import "stdlib/array.pcd"; PC p { OUTPUT sum([1, 2]); }');
  const heavy = process.moduleLoadList.filter((name) => /NativeModule (https?|tls|zlib|child_process)$/.test(name));
  process.stdout.write(JSON.stringify([program.run().value, ...heavy]));`;

const SPY = `const vm = require('node:vm');
  vm.Script = class extends vm.Script {
    constructor(...given) {
      super(...given);
      require('node:fs').writeSync(2, ({ false: 'taken', true: 'rejected' })[this.cachedDataRejected] ?? 'none');
    }
  };`;

function install() {
  const root = scratch({ 'use.mjs': USE, 'spy.cjs': SPY });
  for (const file of ['package.json', 'dist/host/node/embedding.js', 'dist/host/node/embedding-plain.js'])
    fs.cpSync(join(ROOT, file), join(root, 'node_modules/brikc', file));
  const start = (file = 'use.mjs', variables = {}) => {
    const env = { HOME: root, NODE_V8_COVERAGE: '', ...variables };
    const options = { cwd: root, env, encoding: 'utf8' };
    const { status, stdout, stderr } = spawnSync(process.execPath, ['--require=./spy.cjs', file], options);
    expect([status, stdout]).toEqual([0, '[3]']);
    return stderr;
  };
  return { root, start, cache: join(root, 'node_modules/brikc/dist/cache') };
}

test('the first process saves bytecode, which later ones take unless it is damaged or turned off', () => {
  const { start, cache } = install();
  expect([start(), start(), start('use.mjs', { BRIKC_NO_CACHE: '1' })]).toEqual(['none', 'taken', 'none']);
  const entry = join(cache, fs.readdirSync(cache)[0]);
  const bytes = fs.readFileSync(entry);
  bytes[bytes.length >> 2] ^= 1;
  fs.writeFileSync(entry, bytes);
  expect(start()).toBe('none');
});

test('an uncaught mistake in a call does not print pages of the bundle', () => {
  const script = `import { compile } from './dist/host/node/embedding.js'; compile(1);`;
  const options = { cwd: ROOT, encoding: 'utf8', env: { BRIKC_NO_CACHE: '1' } };
  const { stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], options);
  expect(stderr).toContain('TypeError: a program must be a string');
  expect(Math.max(...stderr.split('\n').map((line) => line.length))).toBeLessThan(400);
});

test('nothing is written outside the installation', () => {
  const { root, start, cache } = install();
  fs.writeFileSync(cache, '');
  start();
  expect(fs.readdirSync(root).sort()).toEqual(['node_modules', 'spy.cjs', 'use.mjs']);
});

test.each([
  ['out.cjs', { format: 'cjs' }, ''],
  ['out.mjs', { format: 'esm' }, ''],
  ['out.cjs', { format: 'cjs', conditions: [] }, 'none'],
  ['out.mjs', { format: 'esm', conditions: [] }, 'none'],
])("it works in a user's bundle %s, with %j", (file, options, bytecode) => {
  const { root, start } = install();
  const common = { bundle: true, platform: 'node', logLevel: 'silent', absWorkingDir: root };
  buildSync({ ...common, ...options, entryPoints: ['use.mjs'], outfile: file });
  fs.rmSync(join(root, 'node_modules'), { recursive: true });
  expect(start(file)).toBe(bytecode);
});

test('under a test runner with a realm of its own, results belong to that realm', () => {
  const script = `import * as fs from 'node:fs';
    import * as vm from 'node:vm';
    import { createRequire } from 'node:module';
    const context = vm.createContext({ process, Buffer, TextEncoder, TextDecoder, URL });
    const entry = new vm.SourceTextModule(fs.readFileSync('dist/host/node/embedding.js', 'utf8'), { context });
    await entry.link(() =>
      new vm.SyntheticModule(['createRequire'], function () { this.setExport('createRequire', createRequire); }, { context }));
    await entry.evaluate();
    const { value } = entry.namespace.compile('PC p { OUTPUT [1]; }').program.run();
    process.stdout.write(String(value instanceof vm.runInContext('Array', context)));`;
  const flags = ['--experimental-vm-modules', '--input-type=module', '-e', script];
  expect(spawnSync(process.execPath, flags, { cwd: ROOT, encoding: 'utf8' }).stdout).toBe('true');
});

test('the example that makes the bytecode compiles and runs', async () => {
  const [{ rehearse }, api] = await Promise.all([
    import('../../../dist/host/node/embedding-start.js'),
    import('../../../dist/index.js'),
  ]);
  expect(rehearse(api).map(({ kind }) => kind)).toEqual(['value', 'value']);
});
