// Ties a function that is not modelled exactly to the VM, at the literals that the program compares its argument with:
// where `name == "BASH"`, `lower(name)` is what the VM makes of "BASH".
import { type Datum, everythingIn } from '../data.js';
import { and, attach, FALSE, implies, not, type Term, TRUE } from '../smt/term.js';
import { constantsOf, lift } from '../values/concrete.js';
import type { Sym } from '../values/symbolic.js';
import type { Universe } from '../values/universe.js';

/** The VM's result. `raises` is a fault that the program could catch; undefined means that the run told nothing. */
export type Compute = (args: readonly Datum[]) => Datum | 'raises' | undefined;

/** The terms of which a query mentions one if it depends on the value. */
function anchorsOf(universe: Universe, { options }: Sym): Term[] {
  return options.flatMap(({ when, is }) => [
    when,
    ...('term' in is ? [is.term] : 'length' in is ? [is.length] : []),
    ...(is.kind === 'string' ? [universe.identities.ofText(is)] : []),
  ]);
}

/** Does nothing unless one argument is a string and all others are constants. */
export function agreeOnLiterals(
  universe: Universe,
  args: readonly Sym[],
  { result, raises = FALSE }: { result: Sym; raises?: Term },
  compute: Compute,
): void {
  const constants = args.map((arg) => constantsOf([arg])?.[0]);
  const open = args.filter((_, at) => constants[at] === undefined);
  const text = open.length === 1 ? open[0].only : undefined;
  if (text?.kind !== 'string') return;
  const anchors = [raises, ...anchorsOf(universe, result)];
  universe.identities.forLiterals(text, (literal, isIt) => {
    const outcome = compute(constants.map((constant) => constant ?? { kind: 'string', value: literal }));
    if (outcome === 'raises') attach(anchors, implies(isIt, raises));
    else if (outcome) attach(anchors, implies(isIt, and(not(raises), isSame(universe, result, outcome))));
  });
}

/** `==` but for NaN, of which nothing is said. */
function isSame(universe: Universe, value: Sym, datum: Datum): Term {
  return everythingIn(datum).some((each) => 'value' in each && Number.isNaN(each.value))
    ? TRUE
    : universe.equal(value, lift(universe, datum));
}
