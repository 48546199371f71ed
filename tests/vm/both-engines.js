import { expect } from 'vitest';
import { compileSource, runBir as runOnOneEngine } from '../support/run.js';

/** Runs BIR on both engines, and on the two together with each loop handed over early, expects them to agree in everything, and gives what happened. */
export function runBir(bir, limits) {
  const reference = runOnOneEngine(bir, { engine: 'interp', limits });
  expect(runOnOneEngine(bir, { engine: 'jit', limits })).toEqual(reference);
  for (const coldRounds of [0, 2])
    expect(runOnOneEngine(bir, { tiers: { coldSteps: 0, coldRounds }, limits })).toEqual(reference);
  return reference;
}

/** Ill-typed programs are run too: the engines must agree on them as well. */
export function runSource(source, limits) {
  const { bir, errors } = compileSource(source, { allowOpen: true });
  expect(errors).toEqual([]);
  return runBir(bir, limits);
}
