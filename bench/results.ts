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
}

/** A workload at ten times its size, from the start of the process to its end. */
export interface WholeProcess {
  readonly name: string;
  readonly ms: number;
  readonly luaMs: number;
}

/** The cost at ten times `size`, over that at `size`. */
export interface Growth {
  readonly name: string;
  readonly size: number;
  readonly time: number;
  readonly steps: number;
}

/** A part that gave no figures. */
export interface Failure {
  readonly part: string;
  readonly message: string;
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
  readonly wholeProcesses: readonly WholeProcess[];
  readonly growth: readonly Growth[];
  readonly toolchain: readonly Comparison[];
  readonly policies: readonly PolicyRow[];
  /** The first row is the peer. */
  readonly service: readonly ServiceRow[];
  readonly failures: readonly Failure[];
}
