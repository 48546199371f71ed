// Slow: it starts a process for each example.
import { expect, test } from 'vitest';
import { CATALOGUE } from '../../dist/compiler/diagnostics/catalogue.js';
import { errorsPage } from '../../dist/compiler/diagnostics/explain.js';
import { readExpectations } from '../support/cases.js';
import { brikc, scratch } from '../support/cli.js';
import { build } from './support.js';

const NEIGHBOURS = { 'limits.pcd': 'fn max(a, _b) { a }' };

function run(text, savedAs) {
  const name = savedAs === 'bir' ? 'main.bir' : 'main.pcd';
  return brikc(['run', name], { cwd: scratch({ [name]: text }) });
}

test.each(Object.entries(CATALOGUE))('the wrong example of %s gives that code alone', (code, { wrong, savedAs }) => {
  const line = readExpectations(wrong).error?.line;
  if (code.startsWith('F_') || savedAs === 'bir') {
    const { status, stderr } = run(wrong, savedAs);
    expect(stderr).toContain(code);
    expect(stderr).toContain(savedAs === 'bir' ? 'main.bir:' : `main.pcd:${line}`);
    expect(status).toBe(savedAs === 'bir' ? 1 : 3);
  } else {
    const { diagnostics } = build(savedAs === 'latin1' ? Buffer.from(wrong, 'latin1') : wrong, { files: NEIGHBOURS });
    expect(diagnostics.map((each) => [each.code, each.source.lineAt(each.span.start)])).toEqual([[code, line]]);
  }
});

test.each(Object.entries(CATALOGUE))('the right example of %s runs clean', (_code, { right, savedAs }) => {
  if (savedAs !== 'bir') expect(build(right).diagnostics).toEqual([]);
  const stdout = savedAs === 'bir' ? '1\n' : readExpectations(right).stdout;
  expect(run(right, savedAs)).toEqual({ status: 0, stdout, stderr: '' });
});

test('the manual page is up to date', async () => {
  await expect(errorsPage()).toMatchFileSnapshot('../../docs/errors.md');
});

test('brikc explain describes a code, lists them all, and names a near miss', () => {
  expect(brikc(['explain', 'e_field']).stdout).toMatch(/^E_FIELD: .*Wrong:.*Right:/s);
  expect(JSON.parse(brikc(['explain', 'F_INDEX', '--json']).stdout)).toMatchObject({ code: 'F_INDEX', kind: 'fault' });
  expect(brikc(['explain']).stdout.trimEnd().split('\n')).toHaveLength(Object.keys(CATALOGUE).length);
  expect(brikc(['explain', 'E_TYPO'])).toMatchObject({ status: 2, stderr: expect.stringContaining('E_TYPE') });
});
