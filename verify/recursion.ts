// Shows that a recursion ends, since only then may a recursive call rely on the function's own `ensures`. It tries
// measures of the arguments, such as the size of one or the difference of two. Each measure is an integer in a finite
// range, so the recursion ends if there is one measure that falls at every recursive call.
import type { Examination } from './examination.js';
import type { Execution } from './execute/execution.js';
import { hasSize, sizeOf } from './execute/guesses.js';
import { magnitude } from './smt/integers.js';
import { and, anyOf, below, FALSE, int, minus, not, same, scale, sum, type Term } from './smt/term.js';
import { satisfies, type Sym } from './values/symbolic.js';

type Measure = (args: readonly Sym[]) => Term;

/** Parameters that a measure is looked for among. */
const MAX_PARAMETERS = 5;

function measuresOf(inputs: readonly Sym[]): Measure[] {
  const places = [...inputs.keys()].filter((at) => hasSize(inputs[at])).slice(0, MAX_PARAMETERS);
  const sizes = places.map(
    (at): Measure =>
      (args) =>
        sizeOf(args[at]),
  );
  return [
    ...sizes,
    ...sizes.map(
      (size): Measure =>
        (args) =>
          magnitude(size(args)),
    ),
    ...sizes.map(
      (size): Measure =>
        (args) =>
          scale(-1n, size(args)),
    ),
    ...sizes.flatMap((a) =>
      sizes
        .filter((b) => b !== a)
        .map(
          (b): Measure =>
            (args) =>
              minus(a(args), b(args)),
        ),
    ),
    (args) => sum(sizes.map((size) => [1n, size(args)])),
  ];
}

export async function recursionEnds(examination: Examination, execution: Execution): Promise<boolean> {
  const { inputs, events } = execution;
  const isPartOf = (part: Sym, whole: Sym): Term =>
    satisfies(part, (is) => (is.kind === 'record' ? same(is.whole, int(whole.id)) : FALSE));
  const descents = [
    ...inputs.map(
      (input, at): Measure =>
        (args) =>
          isPartOf(args[at], input),
    ),
    ...measuresOf(inputs).map(
      (measure): Measure =>
        (args) =>
          below(measure(args), measure(inputs)),
    ),
  ];
  const calls = events.filter((event) => event.type === 'induction');
  for (const descends of descents) {
    const goal = anyOf(calls.map(({ when, args }) => and(when, not(descends(args)))));
    const { verdict } = await examination.ask(execution, { goal, milliseconds: examination.prover.timeout / 8 });
    if (verdict === 'unsat') return true;
  }
  return false;
}
