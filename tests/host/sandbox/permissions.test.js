// Slow: it starts many processes.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { faulted, programOf, valued } from '../embed/support.js';
import { brikc, scratch } from '../../support/cli.js';

const program = programOf(`
  fn read(path) { try { return MC_56.READ(path); } catch (e) { return e; } }
  fn write(path) { try { return MC_57.WRITE_FILE(path, "new"); } catch (e) { return e; } }
  fn open(path, mode) { MC_34.OPEN(path, mode) }
  fn size(path) { MC_38.STAT(path) }
  fn env(name) { MC_63.ENV(name) }
  fn exec() { MC_60.EXEC("echo ran") }
  fn kill(pid) { MC_61.KILL(pid, 0) }
  fn ignore() { MC_62.SIGNAL(28) }
  fn descriptor(fd) { MC_32.READ(fd, 1) }`);

const DENIED = faulted('F_DENIED');
let root;
const at = (path) => `${root}/${path}`;

beforeEach(() => {
  root = scratch({
    'project/a.txt': 'inside',
    'project/sub/b.txt': '',
    'project-old/a.txt': 'old',
    'other/deep/c': '',
  });
  const links = {
    'project/out': '../project-old/a.txt',
    'project/deep': at('other/deep'),
    'project/dangling': '../other/new.txt',
    'project/chain': 'dangling',
    'project/twisted': 'deep/../new.txt',
    'project/loop': 'loop',
    'project/in': 'sub/../a.txt',
    'project/later': 'sub/later.txt',
    alias: 'project',
  };
  for (const [link, target] of Object.entries(links)) symlinkSync(target, at(link));
});

const inProject = (name, ...args) =>
  program.call(name, args, { allow: { read: [at('project')], write: [at('project')] } });

test('nothing is granted by default, and catch does not see the refusal', () => {
  const path = at('project/a.txt');
  const calls = { read: [path], write: [path], open: [path, 0], size: [path], env: ['PATH'], kill: [process.pid] };
  for (const allow of [undefined, {}]) {
    for (const [name, args] of Object.entries({ ...calls, exec: [], ignore: [] }))
      expect(program.call(name, args, { allow }), name).toEqual(DENIED);
  }
  expect(program.call('descriptor', [3])).toEqual(faulted('F_IO', 'not an open file'));
});

test.each([
  'project-old/a.txt',
  'project/../project-old/a.txt',
  'project/out',
  'project/deep/c',
  'project/deep/../a.txt',
  'project/dangling',
  'project/chain',
  'project/twisted',
  'project/missing/../out',
  'project/a.txt/../out',
  'project/loop',
  'project/a.txt\0',
  'other/missing.txt',
  '',
])('%j is outside the project', (name) => {
  for (const call of ['read', 'write', 'size']) expect(inProject(call, at(name)), call).toEqual(DENIED);
  for (const mode of [0, 1, 2, 3]) expect(inProject('open', at(name), mode)).toEqual(DENIED);
  expect(readdirSync(at('other'))).toEqual(['deep']);
  expect(readFileSync(at('project-old/a.txt'), 'utf8')).toBe('old');
});

test.each(['project/a.txt', 'project//sub/.././a.txt', 'project/in', 'alias/a.txt', 'other/../project/a.txt'])(
  '%s is inside the project',
  (name) => {
    expect(inProject('read', at(name))).toEqual(valued('inside'));
    expect(inProject('write', at(name))).toEqual(valued(0));
    expect(readFileSync(at('project/a.txt'), 'utf8')).toBe('new');
  },
);

test('inside, a dangling link is written through and a missing file is an ordinary failure', () => {
  expect(inProject('read', at('project/later')).value).toBe(
    `cannot read "${at('project/later')}": no such file or folder`,
  );
  expect(inProject('write', at('project/later'))).toEqual(valued(0));
  expect(readFileSync(at('project/sub/later.txt'), 'utf8')).toBe('new');
  expect(inProject('write', at('project/folder/')).value).toContain('cannot write');
});

test('reading and writing are granted apart', () => {
  const path = at('project/a.txt');
  const opens = (allow) => [0, 1, 2, 3].map((mode) => program.call('open', [path, mode], { allow }).kind === 'value');
  expect(opens({ read: [at('alias')] })).toEqual([true, false, false, false]);
  expect(opens({ write: [at('project/')] })).toEqual([false, true, false, true]);
  expect(opens({ read: [path], write: [root] })).toEqual([true, true, true, true]);
});

test.skipIf(process.platform === 'win32')('a named pipe in a granted folder is refused', () => {
  execFileSync('mkfifo', [at('project/fifo')]);
  expect(inProject('read', at('project/fifo'))).toEqual(faulted('F_DENIED', 'not a regular file'));
});

test('a folder that does not exist cannot be granted', () => {
  for (const folder of [at('missing'), ''])
    expect(() => program.call('env', ['A'], { allow: { read: [folder] } })).toThrow('cannot grant');
});

test('variables are granted by name, and processes as a whole', () => {
  vi.stubEnv('BRIKC_GRANTED', 'yes');
  const allow = { env: ['BRIKC_GRANTED', 'constructor'], process: true };
  expect(program.call('env', ['BRIKC_GRANTED'], { allow })).toEqual(valued('yes'));
  expect(program.call('env', ['constructor'], { allow })).toEqual(valued(''));
  expect(program.call('env', ['PATH'], { allow })).toEqual(DENIED);
  expect(program.call('exec', [], { allow })).toEqual(valued('ran\n'));
});

describe('brikc run', () => {
  const FILES = {
    'app/read.pcd': 'PC a { OUTPUT MC_56.READ(MC_63.ENV("ARGV_1")) + MC_59.READ_LINE(); }',
    'app/import.pcd': 'import "../data/lib.pcd"; PC a { OUTPUT one(); }',
    'data/lib.pcd': 'fn one() { 1 }',
    'data/a.txt': 'a',
  };
  const run = (...args) => brikc(['run', ...args], { cwd: scratch(FILES), stdin: 'b' });

  test('--sandbox denies files until they are granted, and keeps arguments and standard input', () => {
    expect(run('app/read.pcd', '--sandbox', '--', 'data/a.txt')).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('F_DENIED: reading "data/a.txt" needs --allow read=DIR'),
    });
    expect(run('app/read.pcd', '--sandbox', '--allow', 'read=data', '--', 'data/a.txt').stdout).toBe('ab\n');
  });

  test('granting one folder closes the others', () => {
    expect(run('app/read.pcd', '--allow', 'read=app', '--', 'data/a.txt').status).toBe(3);
  });

  test('imports stay in the folder of the program and those that may be read', () => {
    expect(run('app/import.pcd', '--sandbox')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('E_IMPORT'),
    });
    expect(run('app/import.pcd', '--sandbox', '--allow', 'read=data').stdout).toBe('1\n');
  });

  test.each(['read', 'net', 'net=x:port', 'disk=x', `read=${join('no', 'such')}`])(
    '--allow %s is a usage error',
    (permission) => {
      expect(run('app/import.pcd', '--allow', permission)).toMatchObject({ status: 2, stdout: '' });
    },
  );
});
