// The verifier takes two calls of a pure operation for equal. So whatever touches the host must not count as pure.
import { expect, test } from 'vitest';
import { loadBir } from '../../dist/vm/bir/load.js';
import { NO_LIMITS } from '../../dist/vm/limits.js';
import { currentRun } from '../../dist/vm/meter.js';
import { isPure } from '../../dist/vm/operations/operation.js';
import { OPERATIONS } from '../../dist/vm/operations/table.js';
import { metered } from '../../dist/vm/session.js';
import { Kind } from '../../dist/vm/values/kinds.js';
import { List } from '../../dist/vm/values/list.js';
import { makeMap } from '../../dist/vm/instructions.js';
import { compile } from '../../dist/compiler/compile.js';
import { platform } from './support.js';

const [fn] = loadBir(compile({ path: 'case.pcd', content: 'PC main { OUTPUT 1; }' }).bir).functions;

const SAMPLES = [
  [Kind.i64, () => 1],
  [Kind.string, () => '00'.repeat(32)],
  [Kind.array, () => new List([1])],
  [Kind.map, () => makeMap([])],
];

/** Whether it asks the host for more than algorithms and gauges, or gets hold of the run's descriptors. */
function touchesHost(operation, operands) {
  let isTouched = false;
  const touch = () => {
    isTouched = true;
    throw new Error('touched');
  };
  const host = { ...platform, world: new Proxy({}, { get: () => touch }), askRunner: touch };
  const start = () => {
    try {
      operation.run(...operands);
    } catch {
      // A fault says nothing about purity.
    }
    isTouched ||= Boolean(currentRun().descriptors);
    currentRun().descriptors = undefined;
    currentRun().tasks = undefined;
    return 0;
  };
  metered(fn, host, NO_LIMITS, start, () => 0);
  return isTouched;
}

test('no operation that touches the host counts as pure', () => {
  const operandsOf = ({ params }) => params.map((mask) => SAMPLES.find(([kind]) => kind & mask)?.[1]() ?? 1);
  const touching = [...OPERATIONS.values()].filter(
    (each) => each.run !== null && each.signatures.some((signature) => touchesHost(each, operandsOf(signature))),
  );
  expect(touching.map(({ name }) => name)).toEqual(expect.arrayContaining(['MC_23.FENCE', 'MC_36.SEEK', 'MC_63.ENV']));
  expect(touching.filter(isPure).map(({ name }) => name)).toEqual([]);
});
