// The parts of a run's inputs that can be changed one at a time. Standard input that is JSON counts as its value.
import type { Datum } from './data.js';
import { datumOfJson, jsonOf } from './models/json.js';
import type { Inputs, Surroundings } from './runner.js';

export function readJson(source: string): Datum | undefined {
  try {
    return datumOfJson(JSON.parse(source));
  } catch {
    return undefined;
  }
}

/** A part of the inputs, and the inputs with something else in its place. */
export interface Slot {
  readonly datum: Datum;
  /** Whether a value of another kind would do. */
  readonly isJson: boolean;
  put(datum: Datum): Inputs;
}

/** The slot and all inside it. */
export function slotsIn(slot: Slot): Slot[] {
  const { datum, isJson, put } = slot;
  const inner = (part: Datum, replace: (part: Datum) => Datum): Slot[] =>
    slotsIn({ datum: part, isJson, put: (other) => put(replace(other)) });
  if ('items' in datum)
    return [
      slot,
      ...datum.items.flatMap((item, at) => inner(item, (other) => ({ ...datum, items: datum.items.with(at, other) }))),
    ];
  if (datum.kind !== 'map') return [slot];
  const { entries } = datum;
  return [
    slot,
    ...entries.flatMap(([key, value], at) =>
      inner(value, (other) => ({ kind: 'map', entries: entries.with(at, [key, other]) })),
    ),
  ];
}

/** The words of the command line, and the values of the environment. */
function wordsOf(inputs: Inputs): Slot[] {
  const { args, env } = inputs.surroundings;
  const slot = (value: string, change: (other: string) => Partial<Surroundings>): Slot => ({
    datum: { kind: 'string', value },
    isJson: false,
    // No process can be given a NUL.
    put: (other) =>
      other.kind === 'string' && !other.value.includes('\0')
        ? { ...inputs, surroundings: { ...inputs.surroundings, ...change(other.value) } }
        : inputs,
  });
  return [
    ...args.map((word, at) => slot(word, (other) => ({ args: args.with(at, other) }))),
    ...env.map(([name, value], at) => slot(value, (other) => ({ env: env.with(at, [name, other]) }))),
  ];
}

/** The arguments, the command line, the environment and, if it is read, standard input. */
export function rootsOf(inputs: Inputs, readsStdin: boolean): Slot[] {
  const { args, surroundings } = inputs;
  const roots = args.map((datum, at): Slot => ({
    datum,
    isJson: false,
    put: (other) => ({ ...inputs, args: args.with(at, other) }),
  }));
  roots.push(...wordsOf(inputs));
  if (!readsStdin) return roots;
  const json = readJson(surroundings.stdin || '{}');
  const put = (other: Datum): Inputs => ({
    args,
    surroundings: {
      ...surroundings,
      stdin: json === undefined && other.kind === 'string' ? other.value : jsonOf(other),
    },
  });
  return [...roots, { datum: json ?? { kind: 'string', value: surroundings.stdin }, isJson: json !== undefined, put }];
}
