// Closure analysis: every input is used, every name is bound, and every path ends in a result. It needs no types.
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { NameExpr } from '../../syntax/ast.js';
import { frameOf, type NamedRoutine } from '../routines.js';
import { followPaths, type Paths } from './paths.js';
import { type ClosureCounts, ClosureReport } from './report.js';

export interface ClosureFacts {
  diagnostics: Diagnostic[];
  counts: ClosureCounts;
  /** The functions whose every path ends in OUTPUT, `throw`, or a call of another of them. */
  neverReturning: ReadonlySet<object>;
  unboundReads: ReadonlySet<NameExpr>;
  /** The bodies that can end without the value that they owe. */
  open: ReadonlySet<object>;
}

function callersOf(routines: NamedRoutine[]): Map<object, NamedRoutine[]> {
  const callers = new Map<object, NamedRoutine[]>(routines.map((routine) => [routine, []]));
  for (const routine of routines) for (const used of frameOf(routine).uses) callers.get(used)?.push(routine);
  return callers;
}

export function analyzeClosure(routines: NamedRoutine[]): ClosureFacts {
  const neverReturning = new Set<object>();
  const found = new Map<NamedRoutine, Paths>();
  let callers: Map<object, NamedRoutine[]> | undefined;
  // Functions wait their turn first: no other routine can turn out to end its callers' paths.
  const pending = new Set(routines.filter(({ kind }) => kind === 'function'));
  for (const routine of pending) {
    pending.delete(routine);
    const paths = followPaths(routine, neverReturning);
    found.set(routine, paths);
    if (neverReturning.has(routine) || paths.exits.some(({ gives }) => gives !== 'stop')) continue;
    neverReturning.add(routine);
    for (const caller of (callers ??= callersOf(routines)).get(routine) ?? []) {
      if (caller.kind === 'function') pending.add(caller);
    }
  }
  const report = new ClosureReport();
  for (const routine of routines)
    report.add(found.get(routine) ?? followPaths(routine, neverReturning), routine.source);
  const { diagnostics, counts, unboundReads, open } = report;
  return { diagnostics, counts, neverReturning, unboundReads, open };
}
