// The clock and the heap figures that the meter (vm/meter.ts) reads on Node.
import type * as V8 from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Gauges } from '../../vm/host.js';
import { loadLater } from './load-later.js';

/** `node:v8` gives the same figures faster, but takes longer to load than a short run lasts. */
const LOOKS_WITHOUT_V8 = 200;

let looks = 0;
let v8Module: typeof V8 | undefined;
let collectGarbage: (() => void) | undefined;

function v8(): typeof V8 {
  return (v8Module ??= loadLater<typeof V8>('node:v8'));
}

/** Node hands out the collector only to a context that is made while this flag is on. */
function collector(): () => void {
  if (typeof globalThis.gc === 'function') return globalThis.gc;
  v8().setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  v8().setFlagsFromString('--no-expose-gc');
  return collect;
}

export const NODE_GAUGES: Gauges = {
  now: () => Number(process.hrtime.bigint()) / 1e6,
  memoryInUse(exact) {
    if (exact) (collectGarbage ??= collector())();
    if (v8Module === undefined && ++looks <= LOOKS_WITHOUT_V8) {
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    }
    const heap = v8().getHeapStatistics();
    return heap.used_heap_size + heap.external_memory;
  },
  memoryCapacity: () => v8().getHeapStatistics().heap_size_limit,
};
