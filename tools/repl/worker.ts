// The thread that holds the session, so that the terminal stays alive while an entry runs.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { complete } from './complete.js';
import { replHost } from './host.js';
import { INTERRUPTED, type Request, type Response, UNSHOWN, type WorkerData } from './protocol.js';
import { Session } from './session.js';

/** An entry that prints faster than the terminal shows waits, or Ctrl-C would queue behind its output. */
const MAX_UNSHOWN = 1 << 16;
const COST_OF_MESSAGE = 32;

const { cells, allowProcess, limits, color } = workerData as WorkerData;
const port = parentPort as MessagePort;
const send = (response: Response): void => port.postMessage(response);
const cancelled = (): boolean => Atomics.load(cells, INTERRUPTED) === 1;
const decoder = new TextDecoder();

function writeOutput(_stream: 1 | 2, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length && !cancelled(); at += MAX_UNSHOWN) {
    const piece = bytes.subarray(at, at + MAX_UNSHOWN);
    const cost = piece.length + COST_OF_MESSAGE;
    const unshown = Atomics.add(cells, UNSHOWN, cost) + cost;
    send({ kind: 'output', text: decoder.decode(piece, { stream: true }) });
    if (unshown > MAX_UNSHOWN) Atomics.wait(cells, UNSHOWN, unshown);
  }
}

const host = replHost(allowProcess, writeOutput);
const session = new Session({
  host: { ...host, gauges: { ...host.gauges, cancelled }, interactive: true },
  limits,
  color,
});

port.on('message', (request: Request) => {
  if (request.kind === 'complete') return send({ kind: 'answer', answer: complete(session.scope, request.text) });
  session.columns = request.columns;
  send({ kind: 'answer', answer: session.submit(request.text) });
});
