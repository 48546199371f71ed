// The clock and the heap figures that the meter (vm/meter.ts) reads on Node and Bun.
import type * as Os from 'node:os';
import type * as V8 from 'node:v8';
import { runInNewContext } from 'node:vm';
import type * as Threads from 'node:worker_threads';
import type { Gauges } from '../../vm/host.js';
import { loadLater } from './load-later.js';

/** `node:v8` gives the same figures faster, but takes longer to load than a short run lasts. */
const LOOKS_WITHOUT_V8 = 200;

let looks = 0;
let v8Module: typeof V8 | undefined;
let capacity: number | undefined;
let collectGarbage: (() => void) | undefined;

function v8(): typeof V8 {
  return (v8Module ??= loadLater<typeof V8>('node:v8'));
}

/** The collector, if a new context gets one. */
function exposedCollector(): (() => void) | undefined {
  return runInNewContext('globalThis.gc') as (() => void) | undefined;
}

/** Node hands out the collector only to a context that is made while a flag is on. The flag is left as it was. */
function collector(): (() => void) | undefined {
  const exposed = globalThis.gc ?? exposedCollector();
  if (exposed !== undefined) return exposed;
  v8().setFlagsFromString('--expose-gc');
  try {
    return exposedCollector();
  } finally {
    v8().setFlagsFromString('--no-expose-gc');
  }
}

/** V8's limit includes the young generation, where nothing can stay. That is 48 MB before Node 24, and then 192 MB. */
function oldGenerationSize(): number {
  const limit = v8().getHeapStatistics().heap_size_limit;
  // Deno would ask for permission to read the variable.
  const flags = `${'Deno' in globalThis ? '' : process.env.NODE_OPTIONS} ${process.execArgv.join(' ')}`;
  const flagged = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1];
  const { maxOldGenerationSizeMb } = loadLater<typeof Threads>('node:worker_threads').resourceLimits ?? {};
  const given = (Number(flagged) || maxOldGenerationSizeMb || Infinity) * 2 ** 20;
  const young = (parseInt(process.versions.v8) < 13 ? 48 : 192) * 2 ** 20;
  // A small machine gets a smaller young generation too.
  return given < limit ? given : Math.max(limit - young, limit / 2);
}

const now = (): number => Number(process.hrtime.bigint()) / 1e6;

const V8_GAUGES: Gauges = {
  now,
  memoryInUse(exact) {
    if (exact) (collectGarbage ??= collector())?.();
    if (v8Module === undefined && ++looks <= LOOKS_WITHOUT_V8) {
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    }
    const heap = v8().getHeapStatistics();
    return heap.used_heap_size + heap.external_memory;
  },
  memoryCapacity: () => (capacity ??= oldGenerationSize()),
};

interface Bun {
  gc(wait: boolean): void;
}

/**
 * Bun's `node:v8` walks the whole heap, and its quick figure is that of the last collection. So the growth of the
 * process since then is added. Its heap has no limit but the machine's.
 */
function bunGauges(bun: Bun): Gauges {
  let collected = { heapUsed: -1, rss: 0 };
  return {
    now,
    memoryInUse(exact) {
      if (exact) bun.gc(true);
      const { heapUsed, rss } = process.memoryUsage();
      if (exact || heapUsed !== collected.heapUsed) collected = { heapUsed, rss };
      return heapUsed + Math.max(0, rss - collected.rss);
    },
    memoryCapacity: () =>
      (capacity ??= Math.min(process.constrainedMemory?.() || Infinity, loadLater<typeof Os>('node:os').totalmem())),
  };
}

const { Bun: bun } = globalThis as { Bun?: Bun };

export const NODE_GAUGES: Gauges = bun === undefined ? V8_GAUGES : bunGauges(bun);
