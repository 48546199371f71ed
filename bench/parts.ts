// Runs the parts of a benchmark one by one, so that one which fails or hangs loses only its own rows.
import type { Failure } from './results.js';
import { Conversation, PATIENCE_MILLISECONDS } from './timing.js';

export class Parts {
  readonly failures: Failure[] = [];

  constructor(
    private readonly filter: string,
    private readonly patience = PATIENCE_MILLISECONDS,
  ) {}

  /** The results of those that match the filter and succeed. A part is called by the prefix and its name. */
  async each<Result>(
    prefix: string,
    names: readonly string[],
    measure: (name: string) => Promise<Result>,
  ): Promise<Result[]> {
    const results: Result[] = [];
    for (const name of names) {
      const part = prefix + name;
      if (!part.includes(this.filter)) continue;
      const start = performance.now();
      try {
        results.push(await this.inTime(() => measure(name)));
        console.error(`measured ${part} in ${((performance.now() - start) / 1000).toFixed(1)} s`);
      } catch (error) {
        const { message } = error as Error;
        console.error(`bench: ${part} failed: ${message}`);
        this.failures.push({ part, message });
        Conversation.killAll();
      }
    }
    return results;
  }

  private inTime<Result>(measure: () => Promise<Result>): Promise<Result> {
    let timer: NodeJS.Timeout;
    return new Promise<Result>((resolve, reject) => {
      timer = setTimeout(() => reject(new Error(`no result after ${this.patience / 1000} s`)), this.patience);
      measure().then(resolve, reject);
    }).finally(() => clearTimeout(timer));
  }
}
