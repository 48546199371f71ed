// Runs one workload of workloads/ on every contender.
import { type Contender, DEFAULT_ENGINE } from './contenders.js';
import type { Measurement, WorkloadResult } from './results.js';
import { timeInTurns } from './timing.js';

/** Each takes Lua 5.4 about a tenth of a second. */
export const SIZES: Readonly<Record<string, number>> = {
  calls: 60,
  integers: 1_000_000,
  products: 8_000_000,
  xorshift: 5_000_000,
  fnv: 10_000,
  sieve: 2_000_000,
  nbody: 50_000,
  quicksort: 300_000,
  sort: 200_000,
  table: 1000,
  grid: 1500,
  trees: 200,
  closures: 3000,
  strings: 300_000,
  maps: 600_000,
  state: 1_500_000,
  json: 100,
  queens: 150,
  heap: 100_000,
  particles: 2000,
  groups: 50_000,
};

export interface Effort {
  readonly rounds: number;
  /** Of the full size. */
  readonly share: number;
  readonly scratch: string;
}

/** Everyone gets one warm-up run at full size, and every run must give the same result as every other. */
async function race(
  name: string,
  size: number,
  contenders: readonly Contender[],
  { rounds, scratch }: Effort,
): Promise<Measurement[]> {
  const runners = contenders.map((contender) => contender.start(name, scratch));
  try {
    // The smallest size only waits for each to have started.
    for (const runner of runners) await runner.run(2);
    let expected: string | undefined;
    const tasks = runners.map((runner, index) => async () => {
      const result = await runner.run(size);
      if (result !== (expected ??= result))
        throw new Error(
          `${name}: ${contenders[index].name} gives ${result}, but ${contenders[0].name} gave ${expected}`,
        );
    });
    const firsts = await timeInTurns(tasks, 1);
    const timings = await timeInTurns(tasks, rounds);
    return timings.map((timing, index) => ({ ...timing, firstMs: firsts[index].ms, peakMb: runners[index].peakMb() }));
  } finally {
    for (const runner of runners) runner.stop();
  }
}

export async function measureWorkload(
  name: string,
  contenders: readonly Contender[],
  effort: Effort,
): Promise<WorkloadResult> {
  const size = Math.ceil(SIZES[name] * effort.share);
  const measurements = await race(name, size, contenders, effort);
  const [tenfold] = await race(name, size * 10, [DEFAULT_ENGINE], effort);
  return {
    name,
    size,
    measured: Object.fromEntries(contenders.map((each, index) => [each.name, measurements[index]])),
    tenfold,
  };
}
