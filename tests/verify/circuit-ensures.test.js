// Slow: it waits for the solver.
import { expect, test } from 'vitest';
import { obligationsOf, sharedTools, verifyText } from './support.js';

const tools = sharedTools();

const HELPERS = `fn give(n: i64) { if n == 7 { OUTPUT 7; } }
fn stop(n: i64) { if n > 0 { MC_29.HALT(0); } }`;

test.each([
  ['give(0); OUTPUT n - n;', { status: 'proved' }],
  ['if n == 3 { return 2; } OUTPUT 1;', { status: 'proved' }],
  ['stop(n); OUTPUT 1;', { status: 'proved', leaves: [{ file: 'case.pcd', line: 2 }] }],
  ['give(n); OUTPUT 1;', { status: 'refuted', counterexample: expect.objectContaining({ inputs: { n: '7' } }) }],
  ['stop(1); OUTPUT n;', { status: 'unknown', reason: 'no run gets to an `OUTPUT`' }],
  ['let _ = MC_112.SPAWN(|| give(n)); OUTPUT 1;', { status: 'refuted', counterexample: expect.anything() }],
  [
    'let _ = MC_112.SPAWN(|| give(n - 123456 * 1001)); OUTPUT 1;',
    { status: 'unknown', reason: expect.stringContaining('line 4') },
  ],
])("a circuit's `ensures` has a verdict of its own: %s", async (body, verdict) => {
  const report = await verifyText(tools, `${HELPERS}\nPC p(n: i64) ensures { result != 7 }\n{ ${body} }`);
  expect(obligationsOf(report).filter(({ kind }) => kind === 'ensures')).toEqual([
    { kind: 'ensures', line: 3, text: 'ensures result != 7', ...verdict },
  ]);
});
