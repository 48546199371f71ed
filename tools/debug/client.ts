// The engine as a front sees it. It runs in another thread, so the front stays alive while the program computes.
import { Worker } from 'node:worker_threads';
import { UsageError } from '../../host/errors.js';
import {
  type Message,
  type Move,
  type Opened,
  OPENING,
  type Question,
  type Questions,
  type Request,
  SENT,
  type Stop,
  type Stream,
  UNSHOWN,
  type WorkerData,
} from './protocol.js';

export type Print = (stream: Stream, text: string) => void;

/** The engine's no. `status` is set if the program was rejected, and its errors have been printed. */
export class Refusal extends UsageError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** As much as the main thread has, which the compiler counts on, with room to spare. */
const STACK_MB = 8;
/** How long a run gets to close its files and servers. */
const QUIT_MILLISECONDS = 1000;

export class Client {
  onOutput: Print = () => {};
  /** The program waits for `input`, until it gets some or its move is paused. */
  onReading: () => void = () => {};
  /** Set once the engine's thread is gone. */
  failure: Error | undefined;
  readonly opened: Promise<Opened>;
  private readonly cells = new Int32Array(new SharedArrayBuffer(8));
  private readonly worker: Worker;
  private readonly exited: Promise<void>;
  private readonly waiting = new Map<number, { resolve(result: unknown): void; reject(reason: Error): void }>();
  private requests = OPENING;
  private release: NodeJS.Immediate | undefined;

  /** `script` gets `launch` in its `WorkerData`, and connects an engine to this end. */
  constructor(script: URL, launch: unknown) {
    const workerData: WorkerData<unknown> = { launch, cells: this.cells };
    this.worker = new Worker(script, { workerData, resourceLimits: { stackSizeMb: STACK_MB } });
    this.opened = this.answerTo(OPENING);
    this.worker.on('message', (message: Message) => this.receive(message));
    this.worker.on('error', (error: unknown) => this.fail(String((error as Partial<Error> | null)?.message ?? error)));
    this.exited = new Promise((resolve) => this.worker.on('exit', () => resolve(this.fail('its thread has exited'))));
  }

  ask<Name extends Question>(name: Name, ...args: Parameters<Questions[Name]>): Promise<ReturnType<Questions[Name]>> {
    this.send({ kind: 'question', id: ++this.requests, name, args });
    return this.answerTo(this.requests);
  }

  move(move: Move): Promise<Stop> {
    this.send({ kind: 'move', id: ++this.requests, move });
    return this.answerTo(this.requests);
  }

  /** Stops the move or the evaluation in progress. */
  pause(): void {
    this.send({ kind: 'pause' });
  }

  /** An empty text is the end of the program's input. */
  input(text: string): void {
    this.send({ kind: 'input', text });
  }

  async close(): Promise<void> {
    this.send({ kind: 'quit' });
    const timer = setTimeout(() => void this.worker.terminate(), QUIT_MILLISECONDS);
    await this.exited;
    clearTimeout(timer);
  }

  private send(request: Request): void {
    this.worker.postMessage(request);
    Atomics.add(this.cells, SENT, 1);
    Atomics.notify(this.cells, SENT);
  }

  private answerTo<T>(id: number): Promise<T> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => this.waiting.set(id, { resolve, reject }));
  }

  private receive(message: Message): void {
    if (message.kind === 'reading') return this.onReading();
    if (message.kind === 'output') {
      this.onOutput(message.stream, message.text);
      // In a later turn, so that a flood of output leaves room for the user's keys.
      this.release ??= setImmediate(() => this.makeRoom());
      return;
    }
    const waiter = this.waiting.get(message.id);
    this.waiting.delete(message.id);
    if (message.kind === 'answer') waiter?.resolve(message.result);
    else waiter?.reject(new Refusal(message.message, message.status));
  }

  private makeRoom(): void {
    this.release = undefined;
    Atomics.store(this.cells, UNSHOWN, 0);
    Atomics.notify(this.cells, UNSHOWN);
  }

  private fail(reason: string): void {
    this.failure ??= new Refusal(`the run is lost: ${reason}`);
    for (const { reject } of this.waiting.values()) reject(this.failure);
    this.waiting.clear();
  }
}
