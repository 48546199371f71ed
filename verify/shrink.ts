// Makes a counterexample easier to read, by leaving out characters and keys for as long as it still is one.
import type { Datum } from './data.js';
import type { Inputs } from './runner.js';
import { rootsOf, slotsIn } from './slots.js';

const MAX_RUNS = 400;

/** A shorter string is read at a glance, and is often a word of the program. */
const LONG_TEXT = 12;

export function shrunk(start: Inputs, stillFails: (inputs: Inputs) => boolean): Inputs {
  let [inputs, runs] = [start, 0];
  const slots = (): ReturnType<typeof slotsIn> => rootsOf(inputs, start.surroundings.stdin !== '').flatMap(slotsIn);
  for (let at = 0; at < slots().length && runs < MAX_RUNS; at++) {
    const { datum, put } = slots()[at];
    const prune = <T>(all: readonly T[], rebuild: (parts: T[]) => Datum): void => {
      let parts = [...all];
      for (let size = Math.ceil(parts.length / 2); size > 0; size = size > 4 ? size >> 1 : size - 1) {
        for (let from = parts.length - size; from >= 0 && runs++ < MAX_RUNS; from -= size > 4 ? size : 1) {
          const fewer = parts.toSpliced(from, size);
          if (fewer.length < parts.length && stillFails(put(rebuild(fewer))))
            [parts, inputs] = [fewer, put(rebuild(fewer))];
        }
      }
    };
    if (datum.kind === 'map') prune(datum.entries, (entries) => ({ kind: 'map', entries }));
    if (datum.kind === 'string' && datum.value.length > LONG_TEXT)
      prune([...datum.value], (parts) => ({ kind: 'string', value: parts.join('') }));
  }
  return inputs;
}
