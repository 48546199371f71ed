// The page's end of a worker. It is started by the first job, and again by the first one after it was ended.
import type { Jobs, Reply, Request } from './worker.js';

/** Also for a compilation, on top of the time that a run may take. */
export const PATIENCE_MILLISECONDS = 30_000;

interface Open {
  resolve(result: unknown): void;
  reject(error: unknown): void;
  report: ((progress: unknown) => void) | undefined;
}

export class Engine {
  private worker: Worker | undefined;
  private readonly open = new Map<number, Open>();
  private lastId = 0;

  /** Rejects with a message for the user. The signal and the time limit end the worker, with all of its jobs. */
  call<Job extends keyof Jobs>(
    job: Job,
    args: Parameters<Jobs[Job]>,
    { signal, milliseconds = PATIENCE_MILLISECONDS }: { signal?: AbortSignal; milliseconds?: number } = {},
  ): Promise<Awaited<ReturnType<Jobs[Job]>>> {
    const id = ++this.lastId;
    const stop = (): void => this.end('Stopped.');
    const timer = setTimeout(
      () => this.end(`The work took more than ${milliseconds / 1000} s, and was stopped.`),
      milliseconds,
    );
    signal?.addEventListener('abort', stop);
    return new Promise<Awaited<ReturnType<Jobs[Job]>>>((resolve, reject) => {
      signal?.throwIfAborted();
      const data: unknown[] = [...args];
      const report = typeof data.at(-1) === 'function' ? (data.pop() as Open['report']) : undefined;
      this.open.set(id, { resolve, reject, report });
      (this.worker ??= this.start()).postMessage({ id, job, args: data } satisfies Request);
    }).finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
      this.open.delete(id);
    });
  }

  private start(): Worker {
    const worker = new Worker('worker.js');
    worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      const open = this.open.get(reply.id);
      if ('progress' in reply) open?.report?.(reply.progress);
      else if ('result' in reply) open?.resolve(reply.result);
      else open?.reject(new Error(reply.problem));
    };
    worker.onerror = () => this.end('worker.js could not be loaded, or failed. Is the server still running?');
    return worker;
  }

  private end(reason: string): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.open.values()) reject(new Error(reason));
  }
}
