// The ways to run an untrusted script inside Node that are compared. Each is loaded alone, so that a cold start pays
// for no other.

export interface Sandbox {
  /** A report on some orders, in about 20 lines. Each seed gives another text, so nothing can be cached by it. */
  script(seed: number): string;
  /** From source to result, sharing no state with an earlier script. */
  evaluate(source: string): string;
  /** Runs a new script that adds up `await next(i)` for each `i` below `count`. */
  sumOfCalls(count: number, next: (index: number) => Promise<number>): Promise<number>;
}

export const SANDBOXES = {
  brikc: () => import('./brikc.js'),
  'quickjs-emscripten': () => import('./quickjs.js'),
  '@pydantic/monty': () => import('./monty.js'),
} satisfies Record<string, () => Promise<Sandbox>>;

export type SandboxName = keyof typeof SANDBOXES;
