// What one run of the benchmark finds. `--json` prints it, and the tables and the chart are made from it.
import type { PolicyRow } from './policy.js';
import type { ServiceRow } from './service.js';

export interface Timing {
  /** The median. */
  readonly ms: number;
  /** The median absolute deviation, in percent of the median. */
  readonly spread: number;
}

export interface Measurement extends Timing {
  /** The warm-up run, which is not among the samples. */
  readonly firstMs: number;
  /** Null where the system does not tell. */
  readonly peakMb: number | null;
}

export interface WorkloadResult {
  readonly name: string;
  readonly size: number;
  /** By contender; a missing one has no entry. */
  readonly measured: Readonly<Partial<Record<string, Measurement>>>;
  /** The default engine at ten times the size. */
  readonly tenfold: Measurement;
}

/** Something of ours beside what it is compared with. */
export interface Comparison {
  readonly name: string;
  readonly value: number;
  readonly peer: string;
  readonly peerValue: number;
  readonly unit: 'ms' | 'lines/s';
}

export interface Results {
  readonly machine: string;
  /** By contender, its version; null if it is missing. */
  readonly versions: Readonly<Record<string, string | null>>;
  readonly workloads: readonly WorkloadResult[];
  readonly toolchain: readonly Comparison[];
  readonly policies: readonly PolicyRow[];
  /** The first row is the peer. */
  readonly service: readonly ServiceRow[];
}
