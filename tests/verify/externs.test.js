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

test.each([
  ['result == 10 / n', false],
  ['result == positive(n)', false],
  ['result == half(n)', false],
  ['n == 0 || result == 10 / n', true],
])('the host answers for its result, but not for a fault in `ensures { %s }`', async (clause, isProved) => {
  const text = `fn positive(n: i64) requires { n > 0 } { n }
    type Even = i64 requires { self % 2 == 0 };
    fn half(n: Even) { n / 2 }
    extern fn ask(n: i64) -> i64 ensures { ${clause} };
    PC p(n: i64) { OUTPUT ask(n); }`;
  expect((await verifyText(tools, text)).status === 'proved').toBe(isProved);
});
