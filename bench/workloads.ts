// Runs one workload of workloads/ on every contender.
import type { Contender } from './contenders.js';
import type { WorkloadResult } from './results.js';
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

export function isQuick({ share }: Effort): boolean {
  return share < 1;
}

/** The rounds for what takes seconds. */
export function fewer({ rounds }: Effort): number {
  return Math.min(rounds, 3);
}

/** The runs of some contenders, each of which throws unless it gives the same result as every other. */
export function agreeing(
  workload: string,
  names: readonly string[],
  runs: readonly (() => Promise<string>)[],
): (() => Promise<void>)[] {
  let expected: string | undefined;
  return runs.map((run, index) => async () => {
    const result = await run();
    if (result !== (expected ??= result))
      throw new Error(`${workload}: ${names[index]} gives ${result}, but ${names[0]} gave ${expected}`);
  });
}

/** Everyone gets one warm-up run at full size. */
export async function measureWorkload(
  name: string,
  contenders: readonly Contender[],
  { rounds, share, scratch }: Effort,
): Promise<WorkloadResult> {
  const size = Math.ceil(SIZES[name] * share);
  const names = contenders.map((contender) => contender.name);
  const runners = contenders.map((contender) => contender.start(name, scratch));
  try {
    // The smallest size only waits for each to have started.
    for (const runner of runners) await runner.run(2);
    const tasks = agreeing(
      name,
      names,
      runners.map((runner) => () => runner.run(size)),
    );
    const firsts = await timeInTurns(tasks, 1);
    const timings = await timeInTurns(tasks, rounds);
    const measured = timings.map(
      (timing, at) => [names[at], { ...timing, firstMs: firsts[at].ms, peakMb: runners[at].peakMb() }] as const,
    );
    return { name, size, measured: Object.fromEntries(measured) };
  } finally {
    for (const runner of runners) runner.stop();
  }
}
