// Generated tests as data, for each target to render in its own language.
import type { FaultCode } from '../../vm/fault.js';
import type { Datum } from '../data.js';
import type { Inputs } from '../runner.js';

export type { Datum, Inputs };

/** What the VM did. */
export type Expected =
  /** The function's result, or the `OUTPUT`. */
  | { readonly kind: 'value'; readonly value: Datum }
  /** A circuit's exit status, from a status `OUTPUT` or `HALT`. */
  | { readonly kind: 'status'; readonly status: number }
  /** Never F_TYPE, F_LIMIT or F_DENIED. */
  | { readonly kind: 'fault'; readonly code: FaultCode };

/** The structs among the arguments keep their refinements. Only a circuit's cases have surroundings. */
export interface TestCase extends Inputs {
  /** Such as `path 2 gives ALLOW`: unique in its group, and plain ASCII without quotes or `#`. */
  readonly title: string;
  readonly expected: Expected;
  /** What the run itself wrote to standard output, without the printing of its `OUTPUT`. */
  readonly stdout: string;
}

/** The contracts are checked at run time, so the property is that no run on these inputs ends in any fault. */
export interface Property {
  /** The `ensures` clauses, as written. */
  readonly clauses: readonly string[];
  readonly inputs: readonly Inputs[];
}

export interface TestGroup {
  /** A function is a public one of the entry file. */
  readonly kind: 'function' | 'circuit';
  readonly name: string;
  readonly parameters: readonly string[];
  readonly cases: readonly TestCase[];
  /** Null without a contract, invariant or assertion. */
  readonly property: Property | null;
}

export interface TestSuite {
  readonly groups: readonly TestGroup[];
  /** What has no tests, or fewer than it should, and why. For the user to see. */
  readonly notes: readonly string[];
}
