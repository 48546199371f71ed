// Installs the package outside the checkout, in each way that the README gives, and uses it there.
// Slow: it installs the package four times.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from './support/cases.js';

const IMPORTED_PACKAGE = /(?:^(?:import .*|\}) from |\bimport\()"((?:@[\w-]+\/)?[\w-]+)["/]/gm;

const base = mkdtempSync(join(tmpdir(), 'brikc-package-'));
const clone = join(base, 'clone');
const env = { ...process.env, FORCE_COLOR: undefined };

function run(cwd, [program, ...args], input = '') {
  return execFileSync(program, args, { cwd, env, input, encoding: 'utf8', stdio: 'pipe' });
}

function project(name) {
  const folder = join(base, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  writeFileSync(
    join(folder, 'a.pcd'),
    'import "stdlib/math.pcd";\nfn up(n: i64) ensures { result >= n } { max(n, 1) }\nPC a { OUTPUT up(41) + 1; }\n',
  );
  return folder;
}

const install = (folder, ...args) =>
  run(folder, ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args]);
let tarball;

// A copy, because packing rebuilds dist/ while other tests are using it.
beforeAll(() => {
  const files = run(ROOT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0');
  for (const file of files.filter((each) => each !== '' && existsSync(join(ROOT, each))))
    cpSync(join(ROOT, file), join(clone, file));
  run(clone, ['git', 'init', '-q']);
  run(clone, ['git', 'add', '.']);
  run(clone, ['git', '-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'Package']);
  run(clone, ['npm', 'ci', '--prefer-offline', '--no-audit', '--no-fund']);
  tarball = join(base, run(clone, ['npm', 'pack', '--silent', '--pack-destination', base]).trim().split('\n').at(-1));
}, 900_000);

afterAll(() => rmSync(base, { recursive: true, force: true }));

function expectCommandsToWork(folder, bin) {
  const brikc = (args, input) => run(folder, [bin, ...args], input);
  expect(brikc(['run', 'a.pcd'])).toBe('42\n');
  expect(JSON.parse(brikc(['check', '--json', 'a.pcd'])).certified).toBe(true);
  expect(brikc(['repl'], 'max(6, 7) * 6\n')).toContain('42');
  expect(brikc(['verify', 'a.pcd'])).toContain('proved');
  expect(brikc(['playground', '--out', 'site'])).toContain('Wrote');
  for (const target of ['js', 'py', 'rs', 'c'])
    expect(brikc(['compile', 'a.pcd', '--target', target])).toContain('a.pcd');
}

/** Every way of installing gives the same files, so one of them is enough for these long commands. */
function expectBootstrapToWork(folder, bin) {
  const hash = /[0-9a-f]{64}/.exec(run(folder, [bin, '--version']))[0];
  expect(run(folder, [bin, 'bootstrap', '--json'])).toContain(hash);
  expect(run(folder, [bin, 'check', '--self'])).toContain(hash);
}

/** A module that imports a development dependency works in a clone, and nowhere else. */
function expectImportsToResolve(folder) {
  const dist = join(folder, 'node_modules/brikc/dist');
  const names = readdirSync(dist, { recursive: true })
    .filter((file) => file.endsWith('.js'))
    .flatMap((file) => [...readFileSync(join(dist, file), 'utf8').matchAll(IMPORTED_PACKAGE)].map(([, name]) => name));
  expect(names).toContain('commander');
  expect(names.filter((name) => !existsSync(join(folder, 'node_modules', name)))).toEqual([]);
  const call = { jsonrpc: '2.0', id: 1, method: 'tools/list' };
  expect(run(folder, ['node_modules/.bin/brikc', 'mcp'], `${JSON.stringify(call)}\n`)).toContain('"inputSchema"');
}

/** The type checker must accept the right use and refuse the wrong one, which shows that the types are not `any`. */
function expectEmbeddingToWork(folder) {
  const use = `import { compile } from 'brikc';
    const compiled = compile('PC a { OUTPUT 6 * 7; }');
    // @ts-expect-error a failure has no program
    void (() => compiled.program);
    if (compiled.ok) console.log(JSON.stringify(compiled.program.run()));`;
  writeFileSync(join(folder, 'use.ts'), use);
  run(folder, [
    process.execPath,
    join(ROOT, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    'use.ts',
  ]);
  expect(JSON.parse(run(folder, [process.execPath, 'use.js'])).value).toBe(42);
}

describe('installed', { timeout: 900_000 }, () => {
  test('from npm pack', () => {
    const folder = project('local');
    install(folder, tarball);
    expectCommandsToWork(folder, join(folder, 'node_modules/.bin/brikc'));
    expectEmbeddingToWork(folder);
    expectImportsToResolve(folder);
  });

  test('from npm pack, globally', () => {
    const folder = project('global');
    install(folder, '-g', '--prefix', join(folder, 'prefix'), tarball);
    expectCommandsToWork(folder, join(folder, 'prefix/bin/brikc'));
    expectBootstrapToWork(folder, join(folder, 'prefix/bin/brikc'));
  });

  test('without the optional packages', () => {
    const folder = project('small');
    install(folder, '--omit=optional', tarball);
    const bin = join(folder, 'node_modules/.bin/brikc');
    expect(run(folder, [bin, 'run', 'a.pcd'])).toBe('42\n');
    expect(() => run(folder, [bin, 'verify', 'a.pcd'])).toThrow(/brikc: proofs need the optional package z3-solver/);
  });

  test('from a git URL', () => {
    const folder = project('git');
    install(folder, `git+file://${clone}`);
    expectCommandsToWork(folder, join(folder, 'node_modules/.bin/brikc'));
    expectEmbeddingToWork(folder);
  });
});

test('the lock file names no registry host', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
