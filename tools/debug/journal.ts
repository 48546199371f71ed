// What the host has answered the live run, so that the run can be repeated without touching the world again.
// Unlike a record (host/replay/), it is read while it still grows, holds values as they are, and leaves out what was
// printed, which a repetition drops.
import { CALLS, type Call } from '../../host/replay/format.js';
import { Fault } from '../../vm/fault.js';
import type { Host, Reply, Responder, World } from '../../vm/host.js';

type Kind = Call | 'ask' | 'next';
type Entry = { readonly kind: Kind } & ({ readonly result: unknown } | { readonly thrown: unknown });

/** A fault gathers the calls that it leaves, and a buffer may be used again, so each run gets its own. */
function copyOf(answer: unknown): unknown {
  if (answer instanceof Fault) return new Fault(answer.code, answer.message);
  if (answer instanceof Uint8Array) return new Uint8Array(answer);
  const { id, fault } = (answer ?? {}) as { id?: number; fault?: Fault };
  return fault ? { id, fault: copyOf(fault) } : answer;
}

function worldOf(args: World['args'], handle: (call: Call, given: unknown[]) => unknown): World {
  const methods = (Object.keys(CALLS) as Call[]).map((call) => [call, (...given: unknown[]) => handle(call, given)]);
  return { ...(Object.fromEntries(methods) as World), args };
}

export class Journal {
  private readonly entries: Entry[] = [];

  constructor(private readonly host: Host) {}

  /** For the live run. */
  recordingHost(): Host {
    const { world, responder } = this.host;
    const noting: Responder | undefined = responder && {
      ask: (request) => this.noted('ask', () => responder.ask(request)),
      next: () => this.noted('next', () => responder.next()),
      release: (handle) => responder.release?.(handle),
    };
    const handle = (call: Call, given: unknown[]): unknown => {
      const perform = (): unknown => Reflect.apply(world[call], world, given);
      return call === 'writeOutput' ? perform() : this.noted(call, perform);
    };
    return { ...this.host, world: worldOf(() => world.args(), handle), responder: noting };
  }

  /** For one repetition. Once that `isAbandoned`, it only closes its files, and gets no answer. */
  repeatingHost(isAbandoned: () => boolean): Host {
    let next = 0;
    const answer = (kind: Kind): unknown => {
      if (kind === 'writeOutput' || isAbandoned()) return undefined;
      const entry = this.entries.at(next++);
      if (entry?.kind !== kind) throw new Error('the run went another way when it was repeated');
      if ('thrown' in entry) throw copyOf(entry.thrown);
      return copyOf(entry.result);
    };
    const responder = this.host.responder && { ask: () => void answer('ask'), next: () => answer('next') as Reply };
    return { ...this.host, world: worldOf(() => this.host.world.args(), answer), responder };
  }

  private noted<T>(kind: Kind, perform: () => T): T {
    try {
      const result = perform();
      // Without an answer the live run is suspended, and asks again. A repetition never has to wait.
      if (kind !== 'next' || result !== undefined) this.entries.push({ kind, result: copyOf(result) });
      return result;
    } catch (thrown) {
      this.entries.push({ kind, thrown: copyOf(thrown) });
      throw thrown;
    }
  }
}
