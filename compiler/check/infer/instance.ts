// An instance is one body, inferred for one list of input types.
import type { Routine } from '../../syntax/symbols.js';
import type { Details } from '../../diagnostics/diagnostic.js';
import type { FunctionDecl } from '../../syntax/ast.js';
import type { Source, Span } from '../../syntax/source.js';
import type { Shape, Type } from '../types/type.js';

export interface Problem extends Details {
  message: string;
  code?: 'E_FIELD';
}

/** Where a run may raise F_TYPE. The problem is put into words only if it is shown. */
export interface Site {
  source: Source;
  span: Span;
  describe(): Problem;
}

/** An operation that fails whenever it is reached. With a cause, it is a call that is bound to reach such a one. */
export interface Failure extends Site {
  cause: Failure | null;
}

export type Finding =
  | { kind: 'guard'; site: Site }
  | { kind: 'failure'; site: Failure }
  | { kind: 'call'; callee: Instance }
  /** A call of a function whose annotations say all, so that its body can wait until guards are counted. */
  | { kind: 'annotated call'; callee: FunctionDecl }
  /** A function value is made. */
  | { kind: 'function'; value: Shape }
  /** A function value of which nothing is known is called. */
  | { kind: 'blind call' }
  /** A path ends, and `doom` is the first failure on it. */
  | { kind: 'exit'; doom: Failure | null };

export interface Summary {
  result: Type;
  /** Set if every path through the body meets a failure. */
  doom: Failure | null;
  findings: Finding[];
  /** Whether types have ruled out a path, here or in a callee. See uncertainty.ts. */
  hasPruned: boolean;
}

export interface Instance extends Summary {
  readonly routine: Routine;
  readonly source: Source;
  /** The parameters, then a closure's captures. */
  readonly inputs: readonly Type[];
  /** Instances are numbered as they are made. */
  readonly id: number;
  /** Those that are inferred again when its result changes. */
  readonly callers: Set<Instance>;
  changes: number;
  isStale: boolean;
}
