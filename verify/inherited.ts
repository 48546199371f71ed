// An input that breaks a function's `ensures` is the best lead to one that makes its callers fail, and following it
// takes a few runs where the solver takes seconds. The leads are guesses: each is run before anything is claimed.
import { type Datum, everythingIn } from './data.js';
import { eventsWith } from './models/agents.js';
import type { Inputs } from './runner.js';
import { samplesFor } from './samples.js';
import type { Unit } from './subject.js';
import type { Start } from './variations.js';

const SAMPLES = 3;

const typeOf = (datum: Datum): string => ('symbol' in datum ? datum.symbol.split('::')[0] : datum.kind);

/** Inputs of `caller`, made of the parts of a counterexample to a function that it calls. */
export function startsFrom({ args }: Inputs, caller: Unit): Start[] {
  const parts = args.flatMap(everythingIn);
  const texts = parts.flatMap((part) => (part.kind === 'string' ? [part.value] : []));
  const examples = eventsWith(args);
  return samplesFor(caller, SAMPLES).map((sample, at) => {
    const inherited = sample.args.map((arg) => parts.find((part) => typeOf(part) === typeOf(arg)) ?? arg);
    return { inputs: at === 0 ? { ...sample, args: inherited } : sample, texts, examples };
  });
}
