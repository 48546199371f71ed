// The session as the terminal sees it: in another thread, one request at a time.
import { Worker } from 'node:worker_threads';
import type { Completion } from './complete.js';
import { INTERRUPTED, type Request, type Response, type Settings, UNSHOWN, type WorkerData } from './protocol.js';
import { errorReply, type Reply } from './reply.js';

/** Output is shown in batches, since each costs a redraw. */
const BATCH_MILLISECONDS = 25;

/** As much as the main thread has, which the compiler and the JIT count on, with room to spare. */
const STACK_MB = 8;

export class RemoteSession {
  /** Gets what an entry prints. */
  onOutput: (text: string) => void = () => {};
  private readonly cells = new Int32Array(new SharedArrayBuffer(8));
  /** As it was at the start, whatever the terminal's thread sets later. */
  private readonly env = { ...process.env };
  private worker: Worker | null = null;
  private waiting: { resolve(answer: Reply | Completion): void; reject(reason: Error): void } | null = null;
  private unshown = '';
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly settings: Settings) {
    this.start();
  }

  submit(text: string, columns: number): Promise<Reply> {
    return this.ask<Reply>({ kind: 'submit', text, columns }).catch(({ message }: Error) =>
      errorReply(`${message}; the session has started anew, without its bindings`),
    );
  }

  complete(before: string): Promise<Completion> {
    return this.ask<Completion>({ kind: 'complete', text: before }).catch(() => ({ typed: '', candidates: [] }));
  }

  /** The entry ends at its next look at the meter, and the bindings stay. */
  interrupt(): void {
    Atomics.store(this.cells, INTERRUPTED, 1);
  }

  /** The last resort for an entry that does not heed `interrupt`. */
  close(reason = new Error('the entry was ended by force')): void {
    void this.worker?.removeAllListeners('message').terminate();
    this.worker?.unref();
    this.worker = null;
    this.flush();
    this.waiting?.reject(reason);
  }

  private start(): Worker {
    const workerData: WorkerData = { ...this.settings, cells: this.cells };
    const options = { workerData, env: this.env, resourceLimits: { stackSizeMb: STACK_MB } };
    const worker = new Worker(new URL('./worker.js', import.meta.url), options);
    worker.on('message', (response: Response) => this.receive(response));
    worker.on('error', (error: Error) => worker === this.worker && this.close(error));
    return (this.worker = worker);
  }

  private ask<T extends Reply | Completion>(request: Request): Promise<T> {
    Atomics.store(this.cells, INTERRUPTED, 0);
    (this.worker ?? this.start()).postMessage(request);
    return new Promise((resolve, reject) => (this.waiting = { resolve: (answer) => resolve(answer as T), reject }));
  }

  private receive(response: Response): void {
    if (response.kind === 'answer') {
      this.flush();
      return this.waiting?.resolve(response.answer);
    }
    this.unshown += response.text;
    this.timer ??= setTimeout(() => this.flush(), BATCH_MILLISECONDS);
  }

  private flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unshown !== '') this.onOutput(this.unshown);
    this.unshown = '';
    Atomics.store(this.cells, UNSHOWN, 0);
    Atomics.notify(this.cells, UNSHOWN);
  }
}
