// Slow: it runs each pattern at two sizes.
// Ten times the work must cost about ten times the steps, and ten times the copying. Every copy is announced to the
// meter, so the bytes that it has counted stand in for time.
import { describe, expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { currentRun } from '../../dist/vm/meter.js';
import { ENGINES, runCircuit } from '../../dist/vm/run.js';
import { capturingHost, compileSource } from '../support/run.js';
import { GROWTH, growthProgram } from './growth.js';

const ROUNDS = 2000;
/** What a round may copy. A single copy of its value would be 20 KB or more. */
const BYTES_PER_ROUND = 1500;

function cost(body, rounds, engine) {
  const { bir, errors } = compileSource(growthProgram(body, rounds));
  expect(errors).toEqual([]);
  const announced = () => currentRun().earlierBytes + currentRun().recentBytes;
  const outcome = runCircuit(loadBir(bir).circuit, () => [], { host: capturingHost().host, engine }, announced);
  expect(outcome.fault).toBeUndefined();
  return { steps: outcome.steps, bytes: outcome.value };
}

describe.each(ENGINES)('on %s', (engine) => {
  test.each(Object.entries(GROWTH))('%s is linear', (_name, body) => {
    const [small, large] = [cost(body, ROUNDS, engine), cost(body, ROUNDS * 10, engine)];
    expect(large.steps / small.steps).toBeLessThan(11);
    expect(large.bytes / (ROUNDS * 10)).toBeLessThan(BYTES_PER_ROUND);
  });
});
