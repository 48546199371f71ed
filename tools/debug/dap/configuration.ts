// The editor's breakpoints and exception filters. They may come before there is an engine to give them to.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Client } from '../client.js';
import type { BreakpointRequest, Faults } from '../protocol.js';
import type { Locate } from './view.js';

/** A breakpoint as the editor knows it. `set` is its id in the engine. */
interface Wanted {
  readonly id: number;
  readonly request: BreakpointRequest;
  set?: number;
}

export class Configuration {
  private client: Client | undefined;
  private faults: Faults = { uncaught: true, caught: false };
  /** By file. Those of functions are under `undefined`. */
  private readonly breakpoints = new Map<string | undefined, Wanted[]>();
  private count = 0;

  constructor(private readonly locate: Locate) {}

  /** Gives what has become of the breakpoints so far. */
  async applyTo(client: Client): Promise<Dap.Breakpoint[]> {
    this.client = client;
    await this.stopOnFaults(this.faults);
    return Promise.all([...this.breakpoints.values()].flat().map((wanted) => this.set(wanted)));
  }

  async stopOnFaults(faults: Faults): Promise<void> {
    this.faults = faults;
    await this.client?.ask('stopOnFaults', faults);
  }

  async replace(path: string | undefined, requests: BreakpointRequest[]): Promise<{ breakpoints: Dap.Breakpoint[] }> {
    const old = this.breakpoints.get(path) ?? [];
    const all = requests.map((request) => ({ id: ++this.count, request }));
    this.breakpoints.set(path, all);
    // The new ones first, or a running program could pass one that stays.
    const breakpoints = await Promise.all(all.map((wanted) => this.set(wanted)));
    for (const { set } of old) if (set !== undefined) await this.client?.ask('removeBreakpoint', set);
    return { breakpoints };
  }

  /** The editor's ids for one of the engine's. */
  idsOf(breakpoint: number | undefined): number[] {
    return [...this.breakpoints.values()]
      .flat()
      .flatMap(({ id, set }) => (set !== undefined && set === breakpoint ? id : []));
  }

  private async set(wanted: Wanted): Promise<Dap.Breakpoint> {
    const { id, request } = wanted;
    const { path = '', at } = request;
    const asked = { id, verified: false, line: typeof at === 'number' ? this.locate(path, at).line : undefined };
    if (this.client === undefined) return { ...asked, reason: 'pending' };
    try {
      const set = await this.client.ask('addBreakpoint', request);
      wanted.set = set.id;
      const { source, line } = this.locate(set.path, set.line);
      return { id, verified: true, source, line };
    } catch (error) {
      return { ...asked, reason: 'failed', message: (error as Error).message };
    }
  }
}
