import type * as V8 from 'node:v8';
import type * as Vm from 'node:vm';
import type { Gauges } from '../../vm/host.js';
import { loadLater } from './load-later.js';

let v8Module: typeof V8 | undefined;
let collectGarbage: (() => void) | undefined;

function v8(): typeof V8 {
  return (v8Module ??= loadLater<typeof V8>('node:v8'));
}

/** Node hands out the collector only to a context that is made while this flag is on. */
function collector(): () => void {
  if (typeof globalThis.gc === 'function') return globalThis.gc;
  v8().setFlagsFromString('--expose-gc');
  const collect = loadLater<typeof Vm>('node:vm').runInNewContext('gc') as () => void;
  v8().setFlagsFromString('--no-expose-gc');
  return collect;
}

export const NODE_GAUGES: Gauges = {
  now: () => Number(process.hrtime.bigint()) / 1e6,
  memoryInUse(exact) {
    if (exact) (collectGarbage ??= collector())();
    const heap = v8().getHeapStatistics();
    return heap.used_heap_size + heap.external_memory;
  },
  memoryCapacity: () => v8().getHeapStatistics().heap_size_limit,
};
