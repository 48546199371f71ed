// `MC_47.TRIM` reads the ends of a long string in pieces.
import { expect, test } from 'vitest';
import { meter } from '../../dist/vm/meter.js';
import { operationNamed } from '../../dist/vm/operations/table.js';
import { concat, toStr, unitsOf } from '../../dist/vm/values/text.js';
import { runSource } from './both-engines.js';

test.each(['', '😀', 'a 😀 b'])('the result and the steps do not depend on where a piece ends, around "%s"', (core) => {
  const counts = [0, 1, 2, 3, 6, 7, 63, 64, 510, 511, 600];
  for (const [before, after] of counts.flatMap((first) => counts.map((second) => [first, second]))) {
    const text = concat(toStr(' '.repeat(before) + core), toStr('\u3000'.repeat(after)));
    const { fuel } = meter;
    const trimmed = operationNamed('MC_47.TRIM').run(text);
    expect([unitsOf(trimmed), fuel - meter.fuel]).toEqual([core, (before + after) >>> 6]);
  }
});

test('a limit stops it before it has read all the white space', () => {
  const program = (result) => `PC p { let s = " "; loop(20) { let s = s + s; } OUTPUT len(${result}); }`;
  const limit = runSource(program('s')).steps + 100;
  const { fault, steps } = runSource(program('MC_47.TRIM(s)'), { steps: limit });
  expect(fault.code).toBe('F_LIMIT');
  expect(steps).toBeLessThan(limit + 1024);
});
