// Slow: it waits for the solver.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { brikc, scratch } from '../support/cli.js';

test('--emit-tests replaces its own suite, but not one that a person wrote', { timeout: 180_000 }, () => {
  const own = 'test "mine" { assert(true); }\n';
  const cwd = scratch({ 'one.pcd': 'PC one { OUTPUT 1; }', 'one.test.pcd': own });
  const emit = (output) => brikc(['compile', 'one.pcd', '-o', output, '--emit-tests'], { cwd });
  expect(emit('one.bir')).toMatchObject({ status: 2, stderr: expect.stringContaining('one.test.pcd') });
  expect(readFileSync(join(cwd, 'one.test.pcd'), 'utf8')).toBe(own);
  expect([emit('other.bir').status, emit('other.bir').status]).toEqual([0, 0]);
});
