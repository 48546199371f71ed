// Decides which failures are reported as type errors. A failure is an operation that faults whenever it is reached. It
// is an error if it shows in the body's general instance (see solver.ts), since then no caller is to blame. A failure
// that needs particular arguments is reported at the call instead, and only if that call cannot succeed.
import { type Diagnostic, diagnostic } from '../../diagnostics/diagnostic.js';
import type { Span } from '../../syntax/source.js';
import type { NamedRoutine } from '../routines.js';
import type { Callable } from '../types/type.js';
import { capturesOf } from './calls.js';
import type { Failure, Instance } from './instance.js';
import type { Solver } from './solver.js';

/** The general instance of each routine, and of each closure that is written in it. */
export function generalInstances(solver: Solver, routines: NamedRoutine[]): Instance[] {
  const instances = routines.map((routine) => solver.general(routine));
  for (const { findings } of instances) {
    for (const finding of findings) {
      if (finding.kind !== 'function') continue;
      const callee = finding.value.tag as Callable;
      if (callee.kind === 'closure') instances.push(solver.general(callee, capturesOf(finding.value)));
    }
  }
  return instances;
}

/** `reported` has the places that have an error already, and gains the new ones. */
export function typeErrors(instances: Instance[], reported: Set<Span>): Diagnostic[] {
  const failures: Failure[] = [];
  for (const { findings } of instances) {
    for (const finding of findings) {
      if (finding.kind !== 'failure' || reported.has(finding.site.span)) continue;
      reported.add(finding.site.span);
      failures.push(finding.site);
    }
  }
  return failures
    .filter((failure) => !isConsequence(failure, reported))
    .map(({ source, span, describe }) => {
      const { code = 'E_TYPE', message, ...details } = describe();
      return diagnostic(code, source, span, message, details);
    });
}

function isConsequence({ span, cause }: Failure, reported: Set<Span>): boolean {
  for (let inner = cause; inner; inner = inner.cause) if (inner.span !== span && reported.has(inner.span)) return true;
  return false;
}
