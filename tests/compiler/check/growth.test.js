// Slow: it checks large generated programs.
import { expect, test } from 'vitest';
import { GROWTH } from '../../support/generate-growth.js';
import { analyzed } from './support.js';

/** How many expressions inference visits, which unlike its time is the same on every machine. */
function work(source) {
  const { diagnostics, checked } = analyzed(source);
  expect(diagnostics.filter(({ severity }) => severity === 'error').map(({ message }) => message)).toEqual([]);
  checked.inference.guards();
  return checked.inference.work;
}

test.each(Object.keys(GROWTH))('%s: four times the size is about four times the work', { timeout: 60_000 }, (name) => {
  expect(work(GROWTH[name](4000)) / work(GROWTH[name](1000))).toBeLessThan(5);
});

test.each(['else if', 'operators and methods', 'a chain of calls', 'a chain of constants'])(
  '%s: 10,000 links need no deep stack',
  { timeout: 60_000 },
  (name) => expect(work(GROWTH[name](10_000))).toBeGreaterThan(10_000),
);

test.each([
  ['loops', 'loop(n) { let a = [a]; ', '}'],
  ['tries', 'try { let a = (a, 1); ', '} catch (_e) { }'],
  ['matches', 'match n { 0 => 0, _ => ', '}'],
  ['closures', 'fn() { n; ', '}()'],
  ['operators', 'n || n + n * (', ')'],
])('the deepest nesting of %s, at the end of a chain of calls', (_name, open, close) => {
  const chain = Array.from({ length: 100 }, (_, i) => `fn f${i}(n) { f${i + 1}(n) }`).join('\n');
  const nested = `${open.repeat(250)} n ${close.repeat(250)}`;
  expect(work(`${chain} fn f100(n) { let a = 0; let _ = { ${nested} }; a } PC p { OUTPUT f0(1); }`)).toBeGreaterThan(
    500,
  );
});
