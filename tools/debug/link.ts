// The engine's end of the connection. A run stops in the middle of JavaScript's stack, so this end reads without
// returning to the event loop.
import { type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { type Message, OPENING, type Request, SENT, type Stream, UNSHOWN } from './protocol.js';

/** A run that prints faster than the front shows waits, or a pause would queue behind its output. */
const MAX_UNSHOWN = 1 << 16;
const COST_OF_MESSAGE = 128;

export class Link {
  /** Is told of a request that comes while the run waits for its host. */
  onRequest: () => void = () => {};
  /** The request that the next stop answers. */
  openRequest = OPENING;
  private readonly inbox: Request[] = [];
  private readonly decoders = { stdout: new TextDecoder(), stderr: new TextDecoder() };

  constructor(
    private readonly port: MessagePort,
    private readonly cells: Int32Array,
  ) {
    port.on('message', (request: Request) => {
      this.inbox.push(request);
      this.onRequest();
    });
    // A run notices a promise that nothing can settle by the event loop running empty.
    port.unref();
  }

  send(message: Message): void {
    this.port.postMessage(message);
  }

  write(stream: keyof Link['decoders'], data: string | Uint8Array): void {
    this.print(stream, typeof data === 'string' ? data : this.decoders[stream].decode(data, { stream: true }));
  }

  print(stream: Stream, text: string): void {
    const cost = Math.min(text.length, MAX_UNSHOWN) + COST_OF_MESSAGE;
    const unshown = Atomics.add(this.cells, UNSHOWN, cost) + cost;
    this.send({ kind: 'output', stream, text });
    if (unshown > MAX_UNSHOWN) Atomics.wait(this.cells, UNSHOWN, unshown);
  }

  poll(): Request | undefined {
    return this.inbox.shift() ?? (receiveMessageOnPort(this.port)?.message as Request | undefined);
  }

  /** Whether a pause or the end has been asked for. The request stays to be read. */
  isInterrupted(): boolean {
    for (let read; (read = receiveMessageOnPort(this.port));) this.inbox.push(read.message as Request);
    return this.inbox.some(({ kind }) => kind === 'pause' || kind === 'quit');
  }

  take(): Request {
    for (;;) {
      const sent = Atomics.load(this.cells, SENT);
      const request = this.poll();
      if (request) return request;
      Atomics.wait(this.cells, SENT, sent);
    }
  }
}
