// `brikc compile --emit-tests` without `-o`, and the usual runner of each language on what it writes.
// Slow: it waits for the solver and for cargo.
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { manifestFor } from '../../dist/targets/driver/cargo-manifest.js';
import { ROOT } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';
import { describeWith, execute } from './harness.js';

// Without inputs, the solver is not needed.
const SOURCE = 'fn fee() -> i64 { 7777 }\nPC main { OUTPUT f"fee {fee()}"; }';

const project = (files = {}) => scratch({ 'src/main.pcd': SOURCE, ...files });
const emit = (cwd, target, ...flags) =>
  brikc(['compile', 'src/main.pcd', '--target', target, '--emit-tests', ...flags], { cwd });

/** Each command passes both tests, and fails once the output gives a wrong result. */
function expectTelling(cwd, output, commands, env = {}) {
  const runs = () => commands.map((command) => execute(command, { cwd, env: { NO_COLOR: '1', ...env } }));
  for (const { status, stdout, stderr } of runs())
    expect([status, stdout + stderr]).toEqual([0, expect.stringMatching(/2 passed|pass 2/)]);
  const path = join(cwd, output);
  writeFileSync(path, readFileSync(path, 'utf8').replaceAll('7777', '7'));
  for (const { status, stdout, stderr } of runs())
    expect([status === 0, stdout + stderr]).toEqual([false, expect.stringMatching(/2 failed|fail 2/)]);
}

test.each(['{}', '{ "type": "module" }'])('js, under node and vitest, in a project of %s', (manifest) => {
  const cwd = project({ 'package.json': manifest });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  expect(emit(cwd, 'js').stdout).toContain('build/main.spec.js');
  const node = (...args) => [process.execPath, ...args];
  const user = 'import { fee } from "./build/main.js"; console.log(fee());';
  expect(execute(node('build/main.js'), { cwd }).stdout).toBe('fee 7777\n');
  expect(execute(node('--input-type=module', '-e', user), { cwd }).stdout).toBe('7777\n');
  expectTelling(cwd, 'build/main.js', [node('--test'), node('node_modules/vitest/vitest.mjs', 'run', '--no-cache')]);
});

describeWith('pytest', [['pytest', '--version']], () => {
  test('runs the tests of py', () => {
    const cwd = project();
    expect(emit(cwd, 'py').status).toBe(0);
    expectTelling(cwd, 'build/main.py', [['pytest', 'build']], { PYTEST_DISABLE_PLUGIN_AUTOLOAD: '1' });
  });
});

describeWith('cargo', [['cargo', '--version']], () => {
  test('runs the tests of rs, inside a workspace too', () => {
    const cwd = project({ 'Cargo.toml': '[workspace]\n' });
    expect(emit(cwd, 'rs').status).toBe(0);
    expect(readdirSync(join(cwd, 'build')).sort()).toEqual(['Cargo.toml', 'main.rs', 'main_spec.rs']);
    expectTelling(cwd, 'build/main.rs', [['cargo', 'test', '--manifest-path', 'build/Cargo.toml']]);
  });
});

test.each([
  ['rs', 'Cargo.toml'],
  ['rs', 'main.rs'],
  ['js', 'main.d.ts'],
  ['js', 'main.spec.js'],
])("%s writes nothing over the user's own %s", (target, name) => {
  const cwd = project({ [`build/${name}`]: '# mine\n' });
  expect(emit(cwd, target)).toMatchObject({ status: 2, stderr: expect.stringContaining(`build/${name}`) });
  expect(readdirSync(join(cwd, 'build'))).toEqual([name]);
  expect(readFileSync(join(cwd, 'build', name), 'utf8')).toBe('# mine\n');
});

test('its own files are replaced', () => {
  const cwd = project();
  expect([emit(cwd, 'py').status, emit(cwd, 'py').status]).toEqual([0, 0]);
});

test('a manifest is only added to, and not at all if it lists the tests', () => {
  const folder = scratch();
  const [{ path, content }] = manifestFor(join(folder, 'a_spec.rs'));
  const edited = `${content}\n[dependencies]\n`;
  writeFileSync(path, edited);
  expect(manifestFor(join(folder, 'a_spec.rs'))).toEqual([]);
  expect(manifestFor(join(folder, 'b_spec.rs'))[0].content).toBe(
    `${edited}\n[[test]]\nname = "b_spec"\npath = "b_spec.rs"\n`,
  );
  writeFileSync(path, '[[test]]\nname = "mine"\npath = "./a_spec.rs"\n');
  expect(manifestFor(join(folder, 'a_spec.rs'))).toEqual([]);
});

test('with -o, the tests go beside the output, in a folder that is made', () => {
  const cwd = project();
  expect(emit(cwd, 'rs', '-o', 'out/deep/shop.rs')).toMatchObject({ status: 0, stdout: '' });
  expect(readdirSync(join(cwd, 'out/deep')).sort()).toEqual(['shop.rs', 'shop_test.rs']);
  expect(existsSync(join(cwd, 'build'))).toBe(false);
});
