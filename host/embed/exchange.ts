// Answers the requests of one run (vm/waiting/) with JavaScript functions: the embedder's host functions, and the
// platform's services. An answer is queued as it comes, and is converted only while the run computes, so that the work
// is charged to that run.
import { Fault } from '../../vm/fault.js';
import type { Reply, Request, Responder } from '../../vm/host.js';
import { currentRun } from '../../vm/meter.js';
import { UNIT } from '../../vm/values/record.js';
import { Queue } from '../../vm/waiting/queue.js';
import { cannotWait, notSupplied } from '../../vm/waiting/requests.js';
import type { Data, HostFunctions } from './api.js';
import { fromJs } from './from-js.js';
import { Resources } from './resources.js';
import type { Services } from './services.js';
import { toJs } from './to-js.js';

const MAX_MESSAGE_LENGTH = 10_000;

type Settled = { readonly id: number; readonly name: string } & ({ result: unknown } | { error: unknown });

/** A call that the embedder answers by hand. */
export interface OpenCall {
  readonly id: number;
  readonly name: string;
  readonly args: Data[];
}

export interface ExchangeOptions {
  readonly functions?: HostFunctions;
  readonly services?: () => Services;
  /**
   * - `direct`: every function answers at once.
   * - `async`: a function may give a promise.
   * - `stepped`: as `direct`, and a call of a function that is not supplied stays open.
   */
  readonly mode: 'direct' | 'async' | 'stepped';
}

/** A method of a class counts, but not what every object inherits, such as `toString`. */
export function hostFunction(functions: HostFunctions | undefined, name: string): HostFunctions[string] | undefined {
  if (functions === undefined || (name in Object.prototype && !Object.hasOwn(functions, name))) return undefined;
  return typeof functions[name] === 'function' ? functions[name] : undefined;
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

export function messageOf(error: unknown): string {
  try {
    const { message = error } = (error ?? {}) as { message?: unknown };
    return String(message)
      .slice(0, MAX_MESSAGE_LENGTH)
      .replace(/\p{Surrogate}/gu, '\uFFFD');
  } catch {
    return 'the host failed with something that is not text';
  }
}

function faultOf(error: unknown): Fault {
  return new Fault(error instanceof Fault ? error.code : 'F_IO', messageOf(error));
}

export class Exchange implements Responder {
  /** Oldest first. */
  readonly openCalls = new Queue<OpenCall>();
  /** Called when an answer comes in. */
  onAnswer: (() => void) | undefined = undefined;
  private readonly settled = new Queue<Settled>();
  /** Converted ahead of their turn, and older than all of `settled`. */
  private readonly converted = new Queue<Reply>();
  /** The pauses that last until an open call is answered. */
  private readonly pauses: number[] = [];
  /** The names of the requests whose promises have not settled, oldest first. */
  private readonly promised = new Map<number, string>();
  private resources: Resources | undefined = undefined;
  private services: Services | undefined = undefined;

  constructor(private readonly options: ExchangeOptions) {}

  ask({ id, kind, name, args }: Request): void {
    if (kind === 'pause') return this.pause(id);
    // This call may change an object that an earlier one answered with.
    for (let reply; (reply = this.convertOldest()) !== undefined;) this.converted.add(reply);
    const { functions, mode } = this.options;
    const data = args.map((arg) => toJs(arg, `an argument of ${name}`));
    if (kind === 'service') {
      const service = (this.services ??= this.options.services?.() ?? {})[name];
      if (mode !== 'async' && !service?.isImmediate) throw cannotWait(name);
      if (service === undefined) throw new Fault('F_DENIED', `${name} is not available on this platform`);
      const context = (this.resources ??= new Resources(currentRun().limits.memoryBytes));
      return this.perform(id, name, service, undefined, [context, ...data]);
    }
    const fn = hostFunction(functions, name);
    if (fn !== undefined) this.perform(id, name, fn, functions, data);
    else if (mode === 'stepped') this.openCalls.add({ id, name, args: data });
    else throw notSupplied(name);
  }

  next(): Reply | undefined {
    return this.converted.take() ?? this.convertOldest();
  }

  release(handle: number): void {
    this.resources?.release(handle);
  }

  /** The end of the run. Answers that come later are dropped. */
  close(): Promise<void> | undefined {
    this.onAnswer = undefined;
    return this.resources?.close();
  }

  settle(settled: Settled): void {
    this.settled.add(settled);
    for (const id of this.pauses.splice(0)) this.pause(id, true);
    this.onAnswer?.();
  }

  /** Fails the request that has waited longest. */
  giveUp(faultFor: (name: string) => Fault): void {
    const [[id, name] = [0, '']] = this.promised;
    if (this.promised.delete(id)) this.settle({ id, name, error: faultFor(name) });
  }

  private convertOldest(): Reply | undefined {
    const settled = this.settled.take();
    if (settled === undefined) return undefined;
    const { id, name } = settled;
    if ('error' in settled) return { id, fault: faultOf(settled.error) };
    try {
      return { id, value: settled.result === undefined ? UNIT : fromJs(settled.result, `the answer of ${name}`) };
    } catch (error) {
      return { id, fault: faultOf(error) };
    }
  }

  private pause(id: number, isOver = false): void {
    const over = { id, name: 'a pause', result: null };
    if (this.options.mode === 'async') setTimeout(() => this.settle(over));
    else if (isOver || this.openCalls.isEmpty) this.settled.add(over);
    else this.pauses.push(id);
  }

  private perform(id: number, name: string, fn: (...args: never[]) => unknown, self: unknown, args: unknown[]): void {
    try {
      const result: unknown = Reflect.apply(fn, self, args);
      if (!isThenable(result)) return this.settle({ id, name, result });
      const promise = Promise.resolve(result);
      if (this.options.mode !== 'async') {
        promise.catch(() => {});
        throw new Fault(
          'F_DENIED',
          `the host function ${name} answers with a promise, which only runAsync and callAsync wait for`,
        );
      }
      this.promised.set(id, name);
      promise.then(
        (result) => this.promised.delete(id) && this.settle({ id, name, result }),
        (error: unknown) => this.promised.delete(id) && this.settle({ id, name, error }),
      );
    } catch (error) {
      this.settle({ id, name, error });
    }
  }
}
