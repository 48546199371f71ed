// Checks that the self-hosted compiler reproduces itself (the fixpoint). Gen0, the compiler in TypeScript, compiles
// selfhost/brikc.pcd to Gen1. Gen1 compiles the same source to Gen2, and so on to Gen4; all four must be the same
// bytes. All I/O goes through the host.
import { encodeUtf8, toHex } from '../vm/io/encoding.js';
import { buildWith, buildWithGen0, type Workshop } from './generations.js';

export const GENERATIONS = 4;

/** How many lines of each side a mismatch shows. */
const LINES_SHOWN = 3;

export interface Generation {
  /** From 1. */
  readonly number: number;
  readonly bir: string;
  readonly bytes: number;
  readonly milliseconds: number;
  readonly sha256: string;
}

/** Where two texts first differ, from 1, and the lines of each from there on. */
export interface Difference {
  readonly line: number;
  readonly earlier: string[];
  readonly later: string[];
}

/** A failure names the generation that differs from the one before it, or that could not be built. */
export type Verdict =
  | { readonly kind: 'fixpoint'; readonly sha256: string }
  | ({ readonly kind: 'mismatch'; readonly generation: number } & Difference)
  | { readonly kind: 'failure'; readonly generation: number; readonly problem: string };

export interface BootstrapOptions extends Workshop {
  /** A Gen1 that was built elsewhere, to be put to the test instead of Gen0's. */
  readonly gen1?: string;
  readonly onStart?: (number: number) => void;
  readonly onBuilt?: (generation: Generation) => void;
}

function differenceOf(earlier: string, later: string): Difference {
  const [before, after] = [earlier.split('\n'), later.split('\n')];
  const differing = before.findIndex((line, at) => line !== after[at]);
  const at = differing < 0 ? before.length : differing;
  return { line: at + 1, earlier: before.slice(at, at + LINES_SHOWN), later: after.slice(at, at + LINES_SHOWN) };
}

/** Stops at the first generation that fails or differs. */
export function bootstrap(options: BootstrapOptions): { generations: Generation[]; verdict: Verdict } {
  const { gauges, algorithms } = options.host;
  const buildFirst = (): ReturnType<typeof buildWithGen0> =>
    options.gen1 === undefined ? buildWithGen0(options) : { bir: options.gen1 };
  const generations: Generation[] = [];
  for (let number = 1; number <= GENERATIONS; number++) {
    options.onStart?.(number);
    const [previous, started] = [generations.at(-1), gauges.now()];
    const built = previous ? buildWith(previous.bir, options) : buildFirst();
    const milliseconds = Math.round(gauges.now() - started);
    if ('problem' in built) return { generations, verdict: { kind: 'failure', generation: number, ...built } };

    const { bir } = built;
    const encoded = encodeUtf8(bir);
    const generation = { number, bir, bytes: encoded.length, milliseconds, sha256: toHex(algorithms.sha256(encoded)) };
    generations.push(generation);
    options.onBuilt?.(generation);
    if (previous && previous.bir !== bir) {
      return { generations, verdict: { kind: 'mismatch', generation: number, ...differenceOf(previous.bir, bir) } };
    }
  }
  return { generations, verdict: { kind: 'fixpoint', sha256: generations[0].sha256 } };
}
