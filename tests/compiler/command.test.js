import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { brikc, scratch } from '../support/cli.js';

const FILES = {
  'app/main.pcd': 'import "../app/one.pcd"; PC main { OUTPUT one(); }',
  'app/one.pcd': 'fn one() { 1 }',
  'broken.pcd': 'import "app"; import "none.pcd";',
  'out.bir': 'old',
};

test('the BIR is the same from any folder, on standard output or in a file', () => {
  const cwd = scratch(FILES);
  const { stdout } = brikc(['compile', 'app/main.pcd'], { cwd });
  expect(stdout).toContain('in "one.pcd"');
  expect(brikc(['compile', 'main.pcd', '--emit', 'bir', '-o', '../out.bir'], { cwd: join(cwd, 'app') }).stdout).toBe(
    '',
  );
  expect(readFileSync(join(cwd, 'out.bir'), 'utf8')).toBe(stdout);
});

test('a failed compile leaves the output file as it was', () => {
  const cwd = scratch(FILES);
  const { status, stderr } = brikc(['compile', 'broken.pcd', '-o', 'out.bir'], { cwd });
  expect(status).toBe(1);
  expect(stderr).toMatch(/it is a folder.*broken\.pcd:1:8.*no such file/s);
  expect(readFileSync(join(cwd, 'out.bir'), 'utf8')).toBe('old');
});

test('the source may come from standard input', () => {
  expect(brikc(['compile', '/dev/stdin'], { stdin: 'PC main { OUTPUT 7; }' }).stdout).toContain('output 7');
});

test.each([
  [['none.pcd'], 'cannot read none.pcd: no such file'],
  [['app'], 'cannot read app: it is a folder'],
  [['app/main.pcd', '-o', 'app/main.pcd/new/out.bir'], 'cannot write app/main.pcd/new/out.bir'],
  [['app/main.pcd', '-o', './app/main.pcd'], 'would overwrite'],
])('compile %j is a usage error', (args, message) => {
  const result = brikc(['compile', ...args], { cwd: scratch(FILES) });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
