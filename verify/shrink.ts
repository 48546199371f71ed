// Makes inputs easier to read, by leaving out characters, elements and keys for as long as they still show the same.
// It goes from the outside in, so that no run is spent on a part that could be left out whole.
import type { Datum } from './data.js';
import type { Inputs } from './runner.js';
import { rootsOf } from './slots.js';

const MAX_RUNS = 400;

/** A shorter string or array is read at a glance, and a short string is often a word of the program. */
const LONG = 12;

type Accepts<T> = (candidate: T) => boolean;

class Shrinker {
  runs = 0;

  private get isOver(): boolean {
    return this.runs >= MAX_RUNS;
  }

  /** Cuts ever shorter stretches. A long input costs its length at each run, so a cut that works is repeated first. */
  private pruned<T>(all: readonly T[], accepts: Accepts<T[]>): readonly T[] {
    let parts = all;
    const cut = (from: number, size: number): boolean => {
      const fewer = parts.toSpliced(from, size);
      const isCut = fewer.length < parts.length && !this.isOver && accepts(fewer);
      if (isCut) parts = fewer;
      return isCut;
    };
    while (parts.length > 8 * LONG && cut(parts.length >> 3, Infinity));
    for (let size = Math.ceil(parts.length / 2); size > 0; size = size > 4 ? size >> 1 : size - 1)
      for (let from = parts.length - size; from >= 0 && !this.isOver; from -= size > 4 ? size : 1) cut(from, size);
    return parts;
  }

  private each<T>(all: readonly T[], accepts: Accepts<T[]>, shrink: (part: T, accepts: Accepts<T>) => T): T[] {
    const parts = [...all];
    for (let at = 0; at < parts.length && !this.isOver; at++)
      parts[at] = shrink(parts[at], (other) => accepts(parts.with(at, other)));
    return parts;
  }

  readonly shrink = (datum: Datum, accepts: Accepts<Datum>): Datum => {
    if (datum.kind === 'string' && datum.value.length > LONG) {
      const text = (parts: readonly string[]): Datum => ({ kind: 'string', value: parts.join('') });
      return text(this.pruned([...datum.value], (parts) => accepts(text(parts))));
    }
    if (datum.kind === 'map') {
      const fits: Accepts<typeof datum.entries> = (entries) => accepts({ kind: 'map', entries });
      const entries = this.each<readonly [Datum, Datum]>(
        this.pruned(datum.entries, fits),
        fits,
        ([key, value], acceptsEntry) => [key, this.shrink(value, (other) => acceptsEntry([key, other]))],
      );
      return { kind: 'map', entries };
    }
    if (!('items' in datum)) return datum;
    const fits: Accepts<Datum[]> = (items) => accepts({ ...datum, items });
    const items = datum.kind === 'array' && datum.items.length > LONG ? this.pruned(datum.items, fits) : datum.items;
    return { ...datum, items: this.each(items, fits, this.shrink) };
  };
}

/** Gives the last inputs that `showsTheSame` accepted, or `start`. */
export function shrunk(start: Inputs, showsTheSame: Accepts<Inputs>): Inputs {
  const shrinker = new Shrinker();
  const readsStdin = start.surroundings.stdin !== '';
  let inputs = start;
  for (const at of rootsOf(start, readsStdin).keys()) {
    const { datum, put } = rootsOf(inputs, readsStdin)[at];
    shrinker.shrink(datum, (other) => {
      shrinker.runs++;
      const fewer = put(other);
      if (!showsTheSame(fewer)) return false;
      inputs = fewer;
      return true;
    });
  }
  return inputs;
}
