// What stands in for the body of a library function that is not followed.
import type { Term } from '../smt/term.js';
import type { Form } from '../values/form.js';
import type { Sym } from '../values/symbolic.js';
import type { Results, Universe } from '../values/universe.js';
import { agreeOnLiterals, type Compute } from './literals.js';

export interface Trusted {
  readonly result: Sym;
  /** When it raises a fault that is no obligation. Never, if missing. */
  readonly raises?: Term;
  readonly fact?: Term;
  /** It calls a function value with an argument like this one, if `when` holds. */
  readonly calls?: { callee: Sym; argument: Sym; when: Term };
}

export type Opaque = Required<Pick<Trusted, 'result' | 'raises'>>;

export interface LibraryCall {
  readonly universe: Universe;
  /** Of which nothing is known, except that equal arguments give equal ones. */
  results(args: readonly Sym[]): Results;
  readonly compute: Compute;
  /** Runs a private function that this one calls, so that a literal is read just as the library reads it. */
  helper(name: string): Compute;
  /** Of the function's declared result. */
  readonly form: Form;
}

/** The arguments have passed the function's annotations. Undefined means that the body must be followed after all. */
export type LibrarySummary = (call: LibraryCall, args: readonly Sym[]) => Trusted | undefined;

/** Some function of the arguments that may throw, and that agrees with the VM on the program's literals. */
export function opaque(call: LibraryCall, args: readonly Sym[], form = call.form): Opaque {
  const results = call.results(args);
  const trusted = { result: results.value(form), raises: results.holds('raises') };
  agreeOnLiterals(call.universe, args, trusted, call.compute);
  return trusted;
}
