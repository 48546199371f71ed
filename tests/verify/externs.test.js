// Slow: it waits for the solver.
import { expect, test } from 'vitest';
import { obligationsOf, sharedTools, verifyText } from './support.js';

const tools = sharedTools();

const refunding = (amount) => `
type Cents = i64 requires { self >= 0 };
extern fn paid(id: i64) -> Cents;
extern fn refund(cents: i64, most: i64) requires { 0 <= cents && cents <= most };
PC back(id: i64) { let most = paid(id); OUTPUT refund(${amount}, most); }`;

test("a host function's `requires` is proved from the type of another's answer", async () => {
  const report = await verifyText(tools, refunding('most / 2'));
  expect(obligationsOf(report)).toContainEqual(expect.objectContaining({ kind: 'requires', status: 'proved' }));
  expect(report.status).toBe('proved');
});

test('two calls may answer differently', async () => {
  const report = await verifyText(tools, refunding('paid(id)'));
  expect(obligationsOf(report).find(({ kind }) => kind === 'requires').status).not.toBe('proved');
});
