// The memory limit of a run that waits. The meter takes a run's memory to be the growth of the heap, but while a run
// waits, the host and other runs use that heap too. So the meter starts afresh after each wait, and this file bounds
// what is carried over: a waiting run has all its values in frames on the heap, where they can be counted.
import { Thread } from '../interpreter/thread.js';
import { FIRST_HEADROOM, memoryUsedUp, meter, type Run } from '../meter.js';
import { Shape } from '../values/record.js';
import { Type } from '../values/type.js';
import { Float } from '../values/value.js';
import type { Tasks } from './tasks.js';

const OBJECT_BYTES = 16;
const WORD_BYTES = 8;
const BYTES_PER_STEP = 16;
/** Below the size at which a `Set` overflows. */
const MOST_IN_SET = 2 ** 23;

export function restartMemoryCount(run: Run, tasks: Tasks): void {
  run.headroom = Math.min(run.headroom, FIRST_HEADROOM);
  const limit = run.limits.memoryBytes;
  if (limit === Infinity) return;
  run.memoryAtStart = undefined;
  run.collectAbove = 0;
  const allocated = run.earlierBytes + run.recentBytes + (run.granted - meter.fuel) * BYTES_PER_STEP;
  if (allocated - tasks.allocatedAtCensus < limit / 4) return;
  tasks.allocatedAtCensus = allocated;
  // Without a gauge the meter counts all that the run allocates, which no wait disturbs.
  if ((run.host.gauges.memoryInUse(false) ?? 0) > limit && holdsMore([tasks, run.constants], limit))
    throw memoryUsedUp(limit);
}

function partsOf(holder: object): readonly unknown[] {
  if (Array.isArray(holder)) return holder;
  if (holder instanceof Map) return [...holder.keys(), ...holder.values()];
  if (!(holder instanceof Thread)) return Object.values(holder);
  const parts: unknown[] = [];
  for (let frame: Thread['frame'] | null = holder.frame; frame !== null; frame = frame.caller) parts.push(frame.slots);
  return parts;
}

/** Whether what `roots` reach takes more than `limit` bytes, by an estimate. Shapes and types are the program's. */
function holdsMore(roots: unknown[], limit: number): boolean {
  const seen = [new Set<unknown>()];
  const isNew = (part: unknown): boolean => {
    if (seen.some((set) => set.has(part))) return false;
    if (seen[0].add(part).size === MOST_IN_SET) seen.unshift(new Set());
    return true;
  };
  const unvisited: object[] = [roots];
  let bytes = 0;
  for (let holder = unvisited.pop(); holder !== undefined && bytes <= limit; holder = unvisited.pop()) {
    const parts = partsOf(holder);
    bytes += OBJECT_BYTES + parts.length * WORD_BYTES;
    for (const part of parts) {
      if (typeof part === 'string') bytes += isNew(part) ? OBJECT_BYTES + part.length : 0;
      else if (typeof part === 'bigint' || part instanceof Float) bytes += OBJECT_BYTES;
      else if (typeof part !== 'object' || part === null || part instanceof Shape || part instanceof Type) continue;
      else if (ArrayBuffer.isView(part)) bytes += isNew(part) ? part.byteLength : 0;
      else if (isNew(part)) unvisited.push(part);
    }
  }
  return bytes > limit;
}
