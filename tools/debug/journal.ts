// What the host has answered the live run, so that the run can be repeated without touching the world again.
// Unlike a record (host/replay/), it is read while it still grows, and leaves out what was
// printed, which a repetition drops.
import { CALLS, type Call } from '../../host/replay/format.js';
import { replyOf, type Response } from '../../host/replay/requests.js';
import { storedValue } from '../../host/replay/stored-data.js';
import { Fault } from '../../vm/fault.js';
import type { Host, Reply, Responder, World } from '../../vm/host.js';

type Kind = Call | 'ask' | 'next';
type Entry = { readonly kind: Kind } & ({ readonly result: unknown } | { readonly thrown: unknown });

/** A fault gathers the calls that it leaves, and a buffer may be used again, so each run gets its own. */
function copyOf(answer: unknown): unknown {
  if (answer instanceof Fault) return new Fault(answer.code, answer.message);
  return answer instanceof Uint8Array ? new Uint8Array(answer) : answer;
}

/** As data, since an update moves the elements of an array, and no run may do that to one that another is reading. */
function responseOf(reply: Reply): Response {
  return 'value' in reply
    ? { answer: reply.id, result: storedValue(reply.value) }
    : { answer: reply.id, fault: reply.fault };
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
    const responder = this.host.responder && {
      ask: () => void answer('ask'),
      next: () => replyOf(answer('next') as Response),
    };
    return { ...this.host, world: worldOf(() => this.host.world.args(), answer), responder };
  }

  private noted<T>(kind: Kind, perform: () => T): T {
    try {
      const result = perform();
      // Without an answer the live run is suspended, and asks again. A repetition never has to wait.
      if (kind !== 'next' || result !== undefined)
        this.entries.push({ kind, result: kind === 'next' ? responseOf(result as Reply) : copyOf(result) });
      return result;
    } catch (thrown) {
      this.entries.push({ kind, thrown: copyOf(thrown) });
      throw thrown;
    }
  }
}
