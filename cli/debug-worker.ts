// The thread in which `brikc debug` runs the program. Whatever is printed here, by a host module too, goes to the front.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { UsageError } from '../host/errors.js';
import { Quit } from '../tools/debug/engine.js';
import { Link } from '../tools/debug/link.js';
import { OPENING, type WorkerData } from '../tools/debug/protocol.js';
import { debugDecision } from './debug-decision.js';
import type { Launch } from './debug-options.js';
import { debugRun } from './debug-run.js';

const { launch, cells } = workerData as WorkerData<Launch>;
const link = new Link(parentPort as MessagePort, cells);

// A thread's own streams deliver only when its event loop turns, which it does not while the run is stopped.
for (const stream of ['stdout', 'stderr'] as const) {
  process[stream].write = (data: string | Uint8Array, ...rest: unknown[]): boolean => {
    link.write(stream, data);
    const done = rest.at(-1);
    if (typeof done === 'function') queueMicrotask(done as () => void);
    return true;
  };
}

try {
  const { log, decision } = launch.options;
  if (log === undefined && decision !== undefined) throw new UsageError('--decision needs --log');
  await (log === undefined ? debugRun(launch, link) : debugDecision(launch, log, link));
  link.send({
    kind: 'refusal',
    id: OPENING,
    message: `${launch.file} does not compile`,
    status: Number(process.exitCode),
  });
} catch (thrown) {
  if (thrown instanceof UsageError) link.send({ kind: 'refusal', id: link.openRequest, message: thrown.message });
  else if (!(thrown instanceof Quit)) throw thrown;
}
process.exit();
