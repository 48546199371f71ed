// Slow: it starts many processes.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { DiskCache } from '../../dist/host/node/cache.js';
import { ROOT } from '../support/cases.js';
import { scratch } from '../support/cli.js';

afterEach(() => vi.unstubAllEnvs());

const onlyFileIn = (folder) => {
  expect(fs.readdirSync(folder)).toHaveLength(1);
  return join(folder, fs.readdirSync(folder)[0]);
};

function flip(path, at) {
  const bytes = fs.readFileSync(path);
  bytes[at(bytes.length)] ^= 1;
  fs.writeFileSync(path, bytes);
}

describe('the cache on disk', () => {
  const CONTENT = Buffer.from('some content');

  function filled() {
    const dist = scratch();
    vi.stubEnv('XDG_CACHE_HOME', join(dist, 'user'));
    const cache = new DiskCache(dist);
    expect(cache.write('entry', 'key', CONTENT)).toBe(true);
    return { dist, cache, file: join(dist, 'cache/entry') };
  }

  test('gives an entry for its own key alone, and keeps it private', () => {
    const { dist, cache, file } = filled();
    expect(['key', 'ke', 'key2'].map((key) => cache.read('entry', key))).toEqual([CONTENT, undefined, undefined]);
    expect([file, join(dist, 'cache')].map((path) => fs.statSync(path).mode & 0o077)).toEqual([0, 0]);
  });

  test('misses if any byte is changed or lost', () => {
    const { cache, file } = filled();
    const whole = fs.readFileSync(file);
    for (let at = 0; at < whole.length; at++) {
      for (const damaged of [whole.with(at, whole[at] ^ 1), whole.subarray(0, at)]) {
        fs.writeFileSync(file, damaged);
        expect(cache.read('entry', 'key')).toBeUndefined();
      }
    }
  });

  test('misses at once if the entry is a named pipe', () => {
    const { cache, file } = filled();
    fs.rmSync(file);
    expect(spawnSync('mkfifo', ['-m', '600', file]).status).toBe(0);
    expect(cache.read('entry', 'key')).toBeUndefined();
  });

  test.each(['cache', 'cache/entry'])('misses if others can write %s', (path) => {
    const { dist, cache } = filled();
    fs.chmodSync(join(dist, path), 0o770);
    expect(cache.read('entry', 'key')).toBeUndefined();
  });

  test("neither reads nor writes another user's folder", () => {
    const { cache } = filled();
    const user = vi.spyOn(process, 'geteuid').mockReturnValue(process.geteuid() + 1);
    expect([cache.read('entry', 'key'), cache.write('entry', 'key', CONTENT)]).toEqual([undefined, false]);
    user.mockRestore();
  });

  test('drops old entries, and can be turned off', () => {
    const { dist, cache, file } = filled();
    fs.utimesSync(file, 0, 0);
    cache.write('newer', 'key', CONTENT);
    expect(fs.readdirSync(join(dist, 'cache'))).toEqual(['newer']);
    vi.stubEnv('BRIKC_NO_CACHE', '1');
    expect(new DiskCache(dist).read('newer', 'key')).toBeUndefined();
  });
});

describe('bytecode', () => {
  /** Tells on standard error whether V8 was given bytecode, and took it. */
  const SPY = `const vm = require('node:vm');
    vm.Script = class extends vm.Script {
      constructor(...given) {
        super(...given);
        require('node:fs').writeSync(2, ({ false: 'taken', true: 'rejected' })[this.cachedDataRejected] ?? 'none');
      }
    };`;

  function install() {
    const root = scratch({ 'spy.cjs': SPY });
    for (const file of ['dist/cli/launch.cjs', 'dist/quick', 'examples/agent_policy.pcd', 'examples/hello.pcd'])
      fs.cpSync(join(ROOT, file), join(root, file), { recursive: true });
    const start = (command = 'run', before = '') => {
      fs.writeFileSync(join(root, 'spy.cjs'), SPY + before);
      const env = { HOME: root, NODE_OPTIONS: '--require ./spy.cjs', NODE_V8_COVERAGE: '' };
      const args = ['dist/cli/launch.cjs', command, command === 'run' ? 'examples/hello.pcd' : '--help'];
      const { status, stderr } = spawnSync(process.execPath, args, { cwd: root, env, encoding: 'utf8' });
      expect(status).toBe(0);
      return stderr;
    };
    return { root, start };
  }

  test.each(['guard', 'check'])('of %s is made by the first start, and taken by the second', (command) => {
    const { start } = install();
    expect([start(command), start(command)]).toEqual(['none', 'taken']);
  });

  test('is made anew after damage, a change of the bundle or an upgrade of Node', () => {
    const { root, start } = install();
    start();
    flip(onlyFileIn(join(root, 'dist/cache')), (length) => length >> 2);
    expect([start(), start()]).toEqual(['none', 'taken']);
    flip(join(root, 'dist/quick/run.js'), () => 10);
    expect(start()).toBe('none');
    expect(start('run', `Object.defineProperty(process.versions, 'node', { value: '20.99.0' });`)).toBe('none');
  });

  test("goes to the user's folder if the installation cannot take it, and else nowhere", () => {
    const { root, start } = install();
    // Unlike a mode, a file in the way stops root too.
    fs.writeFileSync(join(root, 'dist/cache'), '');
    expect([start(), start()]).toEqual(['none', 'taken']);
    fs.rmSync(onlyFileIn(join(root, '.cache')), { recursive: true });
    fs.writeFileSync(join(root, '.cache/brikc'), '');
    expect([start(), start()]).toEqual(['none', 'none']);
  });
});
