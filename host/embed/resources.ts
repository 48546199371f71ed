// What the services have opened for one run. All of it is closed when the run ends.
import type { ServiceContext } from './services.js';

export class Resources implements ServiceContext {
  private readonly ending = new AbortController();
  private readonly open = new Map<number, { readonly resource: unknown; readonly close: () => unknown }>();
  private readonly closing = new Set<Promise<unknown>>();
  private handles = 0;

  constructor(readonly maxBytes: number) {}

  get signal(): AbortSignal {
    return this.ending.signal;
  }

  hold(resource: unknown, close: () => unknown): number {
    this.open.set(++this.handles, { resource, close });
    // A service may get as far as this only after its run has ended.
    if (this.signal.aborted) this.release(this.handles);
    return this.handles;
  }

  held(handle: number): unknown {
    return this.open.get(handle)?.resource;
  }

  /** A failure to close is dropped: the program has no use for the thing any more. */
  release(handle: number): void {
    const held = this.open.get(handle);
    if (held === undefined) return;
    this.open.delete(handle);
    const forget = (): boolean => this.closing.delete(closed);
    const closed: Promise<unknown> = new Promise((resolve) => resolve(held.close())).then(forget, forget);
    this.closing.add(closed);
  }

  async close(): Promise<void> {
    this.ending.abort();
    for (const handle of this.open.keys()) this.release(handle);
    await Promise.all(this.closing);
  }
}
