// Slow: it waits for the solver.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { sharedTools, verifyText } from './support.js';

const tools = sharedTools();

describe.each(['ordinary', 'traps', 'textbook', 'policies'])('%s.pcd', (name) => {
  const text = readFileSync(new URL(`programs/${name}.pcd`, import.meta.url), 'utf8');
  let report;
  beforeAll(async () => {
    report = await verifyText(tools, text);
    expect(report.diagnostics).toEqual([]);
  }, 600_000);

  const names = [...text.matchAll(/^(?:fn|PC) (\w+)/gm)].map(([, each]) => each);
  test.each(names)('%s', (each) => {
    const found = report.functions.find((fn) => fn.name === each);
    expect(found.status, JSON.stringify(found.obligations, null, 1)).toBe(/[a-z]+/.exec(each)[0]);
  });

  if (name !== 'traps') return;
  test('an ensures that rests on something unproved is not proved', () => {
    const reasonOf = (each) =>
      report.functions.find((fn) => fn.name === each).obligations.find(({ kind }) => kind === 'ensures').reason;
    expect(reasonOf('refuted_believer')).toContain('the `ensures` of `refuted_liar`');
    expect(reasonOf('unknown_from_nothing')).toContain('nothing was found that shrinks');
    expect(reasonOf('unknown_endless')).toContain('never returns');
    expect(reasonOf('unknown_not_a_number')).toContain('write `a: i64`');
    expect(reasonOf('unknown_far_round')).toContain('may need a stronger invariant');
  });
});
