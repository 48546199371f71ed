// Both compilers give up at the same point, and Gen0 and the formatter do so within a small heap.
// Slow: it compiles very large programs.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/cases.js';
import { expectAgreement } from './support.js';

const verdictOn = (text) => expectAgreement('main.pcd', text);

/** Covers every value, but only the last column shows it. */
function wideMatch(width, last = '') {
  const arm = (cells) => `(${Array.from({ length: width }, (_, at) => cells[at] ?? '_')}) => 1,`;
  const arms = Array.from({ length: width - 1 }, (_, at) =>
    ['true', 'false'].map((value) => arm({ [at]: value, [width - 1]: 'true' })),
  );
  return `fn f(x) { match x { ${arms.flat().join('')} ${arm({ [width - 1]: 'false' })} ${last} } }`;
}

test('a match is decided, or refused, alike', () => {
  const verdicts = [6, 9, 10, 11, 16].map((width) => verdictOn(wideMatch(width)));
  expect([verdicts[0], verdicts.at(-1)]).toEqual(['accepted', 'E_TOO_LARGE']);
  expect(verdictOn(wideMatch(30, '_ => 2'))).toBe('accepted');
});

test('the size is counted alike, to the token', () => {
  // 9 tokens and a declaration, then a closure around one token.
  const sized = (size) => `fn f() { || 1 };${'/**/'.repeat(size - (9 + 8 + 16 + 1))}`;
  expect([400_000, 400_001].map(sized).map(verdictOn)).toEqual(['accepted', 'E_TOO_LARGE']);
});

test('names and lines', () => {
  const named = (length) => `fn ${'a'.repeat(length)}() { 1 }`;
  const texts = [named(1024), named(1025), named(1) + '\n'.repeat(1_000_000)];
  expect(texts.map(verdictOn)).toEqual(['accepted', 'E_TOO_LARGE', 'E_TOO_LARGE']);
});

test('nothing aborts a process with a heap of 256 MB', () => {
  const script = join(ROOT, 'tests/selfhost/oversized.js');
  const { stdout, stderr } = spawnSync(process.execPath, ['--max-old-space-size=256', script], { encoding: 'utf8' });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    statements: 'E_TOO_LARGE',
    formatted: 'E_TOO_LARGE',
    closures: 'E_TOO_LARGE',
    captures: 'E_TOO_LARGE',
    aliases: 'E_TOO_LARGE',
    escapes: 'accepted',
    lines: 'E_TOO_LARGE',
    junk: 'E_SYNTAX',
  });
}, 240_000);
