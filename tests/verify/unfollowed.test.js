// What the verifier does not look into must not pass for proved.
// Slow: it waits for the solver.
import { expect, test } from 'vitest';
import { sharedTools, verifyText } from './support.js';

const tools = sharedTools();

test.each(['m.b', 'm["b"]', '1 / (depth - 50)'])('%s, deep in an imported recursion', async (fault) => {
  const content = `fn dig(m, depth: i64) { if depth == 50 { ${fault} } else { dig(m, depth + 1) } }`;
  const text = 'import "dig.pcd"; PC p(n: i64) { OUTPUT dig(#{"a": n}, 0); }';
  expect((await verifyText(tools, text, { read: () => ({ content }) })).status).toMatch(/refuted|unknown/);
});

test('a program whose BIR is too large gets a diagnostic', async () => {
  const [name, times] = ['S'.repeat(999), (text) => text.repeat(999)];
  const text = `struct ${name} { a } type T = (${times(`${name},`)}); fn f(x) { ${times('let x: T = x;')} x }`;
  expect(await verifyText(tools, text)).toMatchObject({ status: 'error', diagnostics: [{ code: 'E_TOO_LARGE' }] });
});
