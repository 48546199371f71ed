// The result of a verification, as `brikc verify --json` prints it.
import type { DiagnosticJson } from '../compiler/diagnostics/diagnostic.js';

export const REPORT_VERSION = 1;

export type Status = 'proved' | 'refuted' | 'unknown';

/** `call` is all that could go wrong inside a callee that is not proved by itself; `body`, in a function too large to read. */
export type ObligationKind =
  'ensures' | 'requires' | 'refinement' | 'invariant' | 'assert' | 'division' | 'index' | 'overflow' | 'call' | 'body';

/** A run of the VM that broke an obligation. */
export interface Counterexample {
  /** Each parameter's value, as a PCD expression. */
  inputs: Record<string, string>;
  /** Those without an annotation that were given something other than an integer: they may be meant to be narrower. */
  unannotated?: string[];
  /** What the run read from outside, where it read anything. */
  args?: string[];
  env?: Record<string, string>;
  stdin?: string;
  /** The code is null for saturation, which is no fault. */
  fault: { code: string | null; message: string; file: string; line: number };
}

export interface Place {
  file: string;
  line: number;
}

/** `leaves`: the proof speaks only of the runs that get to the obligation, and others end at these places instead. */
export type Verdict =
  | { status: 'proved'; leaves?: Place[] }
  | { status: 'refuted'; counterexample: Counterexample }
  | { status: 'unknown'; reason: string };

export type Obligation = { kind: ObligationKind; line: number; text: string } & Verdict;

export interface FunctionReport {
  name: string;
  kind: 'function' | 'circuit';
  line: number;
  /** The worst of its obligations, so `proved` if it has none. */
  status: Status | 'error';
  /** Why its contract makes no sense. */
  error: string | null;
  obligations: Obligation[];
  /** What was taken for granted of its arguments, beyond their annotations and its `requires`. */
  assumes?: string;
}

export interface Report {
  version: typeof REPORT_VERSION;
  file: string;
  /** `error` if the program does not compile, or a contract makes no sense. */
  status: Status | 'error';
  counts: Record<Status, number>;
  diagnostics: DiagnosticJson[];
  functions: FunctionReport[];
}

export function worstOf<T extends Status | 'error'>(all: readonly { status: T }[]): T | 'proved' {
  const statuses = new Set<string>(all.map(({ status }) => status));
  return (['error', 'refuted', 'unknown'].find((status) => statuses.has(status)) as T | undefined) ?? 'proved';
}
