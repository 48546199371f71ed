// The checker: closure analysis, then gradual type inference. It reads a resolved program and never changes it.
// docs/check.md defines what it rejects.
import { type Diagnostic, isError } from '../diagnostics/diagnostic.js';
import type { CompileOptions } from '../options.js';
import type { Program } from '../syntax/symbols.js';
import type { Span } from '../syntax/source.js';
import { analyzeClosure } from './closure/closure.js';
import type { ClosureCounts } from './closure/report.js';
import { generalInstances, typeErrors } from './infer/errors.js';
import { Solver } from './infer/solver.js';
import { Inference } from './inference.js';
import { ownRoutines } from './routines.js';
import { typesFrom } from './warnings/types.js';
import { findWarnings } from './warnings/warnings.js';

export interface Checked {
  /**
   * The errors that show within one function, then those that need inference across functions, then the warnings.
   * Each group is in the order of the modules and of their text.
   */
  diagnostics: Diagnostic[];
  /** The second of those groups, which the self-hosted compiler does not find. */
  acrossFunctions: ReadonlySet<Diagnostic>;
  closure: ClosureCounts;
  inference: Inference;
}

/** A field that does not exist is a wrong name, which no compiler is lax about. */
function softened(found: Diagnostic): Diagnostic {
  return found.code === 'E_FIELD' ? found : { ...found, severity: 'warning' };
}

/** `program` has resolved without errors. `allowOpen` turns type and closure errors into warnings. */
export function check(
  program: Program,
  { allowOpen, warnings = true, isPolicy = false }: CompileOptions = {},
): Checked {
  const routines = ownRoutines(program);
  const facts = analyzeClosure(routines);
  const reported = new Set<Span>();
  const localSolver = new Solver('local', facts);
  const locals = generalInstances(localSolver, routines);
  const local = typeErrors(locals, reported);
  const solver = new Solver('program', facts);
  const generals = generalInstances(solver, routines);
  const errors = [[...facts.diagnostics.filter(isError), ...local], typeErrors(generals, reported)];
  const inference = new Inference(program, solver, generals);
  const isTyped = errors.flat().every(({ code }) => code === 'E_UNUSED_INPUT');
  const types = isTyped ? typesFrom({ local: [localSolver, locals], program: [solver, generals] }, inference) : null;
  const groups = [
    ...errors,
    facts.diagnostics.filter((found) => !isError(found)).concat(warnings ? findWarnings(program, types, isPolicy) : []),
  ].map((group) => (allowOpen ? group.map(softened) : group));
  const order = new Map(program.modules.map(({ source }, at) => [source, at]));
  const byPlace = (a: Diagnostic, b: Diagnostic): number =>
    (order.get(a.source) ?? 0) - (order.get(b.source) ?? 0) || a.span.start - b.span.start;
  return {
    diagnostics: groups.flatMap((group) => group.sort(byPlace)),
    acrossFunctions: new Set(groups[1]),
    closure: facts.counts,
    inference,
  };
}
