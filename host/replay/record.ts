// `brikc run --record`.
import type { Host } from '../../vm/host.js';
import type { Outcome } from '../../vm/run.js';
import { jsonLog } from '../node/json-log.js';
import type { Loaded } from '../node/load-program.js';
import { endingOf, type Header, interceptedWorld, noted, RECORD_VERSION, type Setting } from './format.js';
import { identityOf } from './identity.js';
import { recordingResponder } from './requests.js';

/** Gives `run` a host that notes every call in the file at `path` as it happens. */
export async function recorded<T>(
  path: string,
  program: Loaded,
  { args, inputs, limits }: Setting,
  host: Host,
  run: (host: Host) => Outcome<T> | Promise<Outcome<T>>,
): Promise<Outcome<T>> {
  const write = jsonLog(path, 'w');
  write({
    brikc_record: RECORD_VERSION,
    ...identityOf(program, host.algorithms),
    args,
    inputs: Object.fromEntries(inputs),
    // JSON writes `Infinity` as null.
    limits: {
      steps: limits.steps,
      memory_bytes: limits.memoryBytes,
      output_bytes: limits.outputBytes,
      calls: limits.calls,
    },
    interactive: host.interactive,
  } satisfies Header);
  const world = interceptedWorld(args, (call, asked, given) => noted(host.world, call, asked, given, write));
  const outcome = await run({ ...host, world, responder: host.responder && recordingResponder(host.responder, write) });
  write(endingOf(outcome));
  return outcome;
}
