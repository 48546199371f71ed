// Inputs that differ from a given one in one part.
import { type Datum, everythingIn, sourceOf } from '../data.js';
import type { Inputs } from '../runner.js';
import { rootsOf, type Slot, slotsIn } from '../slots.js';

/** Parts of one input that are changed, and values of its own that are put there. */
const MAX_SLOTS = 24;
const MAX_VALUES = 4;

const text = (value: string): Datum => ({ kind: 'string', value });

function slotsOf(inputs: Inputs): Slot[] {
  return rootsOf(inputs, inputs.surroundings.stdin !== '')
    .flatMap(slotsIn)
    .slice(0, MAX_SLOTS);
}

/** One argument's value turns up in another, or an array grows, as a look-up needs in order to find something. */
export function neighboursOf(inputs: Inputs): Inputs[] {
  const scalars = inputs.args.flatMap(everythingIn).filter((datum) => 'value' in datum);
  const values = [...new Map(scalars.map((datum) => [sourceOf(datum), datum])).values()].slice(-MAX_VALUES);
  const pairs = values.map((key): Datum => ({ kind: 'array', items: [key, text('a')] }));
  return slotsOf(inputs).flatMap(({ datum, put }) =>
    datum.kind === 'array'
      ? [...datum.items.slice(0, 1), ...pairs, ...values].map((item) =>
          put({ ...datum, items: [...datum.items, item] }),
        )
      : values.filter(({ kind }) => kind === datum.kind).map(put),
  );
}

/** The solver gives a JSON field any kind that will do. A reader expects a string, and one that says if it matters. */
export function withPlainJson(start: Inputs, showsTheSame: (inputs: Inputs) => boolean): Inputs {
  let inputs = start;
  const firstField = slotsOf(start).findIndex(({ isJson }) => isJson) + 1;
  for (let at = firstField, slots = slotsOf(inputs); at < slots.length; at++, slots = slotsOf(inputs)) {
    const { datum, isJson, put } = slots[at];
    const plainer = [text('other'), ...(datum.kind === 'array' ? datum.items.slice(0, 1) : [])];
    if (isJson) inputs = plainer.map(put).find(showsTheSame) ?? inputs;
  }
  return inputs;
}
