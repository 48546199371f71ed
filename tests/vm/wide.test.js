// Slow: it runs generated programs on both engines.
import { expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { translate } from '../../dist/vm/jit/translate.js';
import { joinHalves, highHalf, splitInt } from '../../dist/vm/values/halves.js';
import { saturate } from '../../dist/vm/values/integer.js';
import { seeds } from '../support/effort.js';
import { compileSource } from '../support/run.js';
import { runSource } from './both-engines.js';
import { COUNTS, EDGES, wideProgram } from './wide-programs.js';

const codeOf = (source) => translate(loadBir(compileSource(source).bir), false);

test('an integer comes back from its halves in its one form', () => {
  for (const n of EDGES.map(saturate)) expect(joinHalves(splitInt(n), highHalf[0])).toBe(n);
});

test.each(seeds(60))('the engines agree on wide program %i, and where a step limit cuts it short', (seed) => {
  const source = wideProgram(seed);
  const { steps } = runSource(source);
  expect(runSource(source, { steps: steps >> 1 }).fault.code).toBe('F_LIMIT');
});

const BINARY = ['+', '-', '&', '|', '^', '<<', '>>', '%', '<', '<=', '>', '>=', '==', '!='];

test.each([
  ...BINARY.map((symbol) => `a ${symbol} b`),
  'wrapping_add(a, b)',
  'wrapping_mul(a, b)',
  '(-a, ~b, to_float(a), a && b)',
])('the engines agree on %s with halves at every edge', (expression) => {
  const edges = [...EDGES, ...COUNTS];
  const shown = (text) => `try { MC_31.YIELD(${text}); } catch (e) { MC_31.YIELD(e); }`;
  const literals = edges.map((edge) => shown(expression.replace(/\bb\b/g, `(${edge})`)));
  const source = `PC p { let edges = [${edges}]; for x in edges { let a = x ^ 0; ${literals.join('\n')}
    for y in edges { let b = y ^ 0; ${shown(expression)} MC_31.YIELD(a ^ b); } } OUTPUT (); }`;
  expect(codeOf(source)).toMatch(/\bh\d+ = /);
  expect(runSource(source).status).toBe(0);
});

test('halves pass through calls that are too deep for generated code', () => {
  const source = `fn down(x, n) { if (n == 0) { x ^ 1 } else { down(x ^ (x << 7), n - 1) ^ (x >> 3) } }
    PC p { OUTPUT down(88172645463325252, 4000) ^ 5; }`;
  const down = (x, n) => (n === 0 ? x ^ 1n : down(BigInt.asIntN(64, x ^ (x << 7n)), n - 1) ^ (x >> 3n));
  expect(runSource(source).stdout).toBe(`${down(88172645463325252n, 4000) ^ 5n}\n`);
});

test('a step function and its loop join no halves, and a binary search has none', () => {
  const generator = codeOf(`fn step(x) { wrapping_add(wrapping_mul(x, 6364136223846793005), 1) }
    PC p { let x = 1; loop(100) { let x = step(x); } OUTPUT x & 255; }`);
  // The one join is in the entry through which the interpreter calls `step`.
  expect(generator.match(/joinHalves\(/g)).toHaveLength(1);
  const search = codeOf(`PC p { let low = 0; let high = 1000;
    loop(10) { let middle = (low + high) >> 1; if (middle < 77) { let low = middle + 1; } else { let high = middle; } }
    OUTPUT low; }`);
  expect(search).not.toMatch(/\bh\d+ = /);
});
