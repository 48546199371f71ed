// The ways to run an untrusted script inside Node that are compared. Each is loaded alone, so that a cold start pays
// for no other.
import { existsSync } from 'node:fs';

export interface Sandbox {
  /** A report on some orders, in about 20 lines. Each seed gives another text, so nothing can be cached by it. */
  script(seed: number): string;
  /** From source to result, sharing no state with an earlier script. */
  evaluate(source: string): string;
  /** Runs a new script that adds up `await next(i)` for each `i` below `count`. */
  sumOfCalls(count: number, next: (index: number) => Promise<number>): Promise<number>;
}

/** Monty is a native addon for a few platforms, so like Lua it is measured only where it has been installed. */
export const MONTY_PACKAGE: string = '@pydantic/monty';
const hasMonty = existsSync(new URL(`../../../node_modules/${MONTY_PACKAGE}`, import.meta.url));

export const SANDBOXES: Record<string, () => Promise<Sandbox>> = {
  brikc: () => import('./brikc.js'),
  'quickjs-emscripten': () => import('./quickjs.js'),
  wasmoon: () => import('./wasmoon.js'),
  ...(hasMonty && { [MONTY_PACKAGE]: () => import('./monty.js') }),
};
