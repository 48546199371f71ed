// `brikc run --record`.
import type { Host } from '../../vm/host.js';
import type { Outcome } from '../../vm/run.js';
import { jsonLog } from '../node/json-log.js';
import type { Loaded } from '../node/load-program.js';
import { answerOf, endingOf, type Header, interceptedWorld, RECORD_VERSION, type Setting, stored } from './format.js';
import { identityOf } from './identity.js';

/** Gives `run` a host that notes every call in the file at `path` as it happens. */
export function recorded<T>(
  path: string,
  program: Loaded,
  { args, inputs, limits }: Setting,
  host: Host,
  run: (host: Host) => Outcome<T>,
): Outcome<T> {
  const write = jsonLog(path, 'w');
  write({
    brikc_record: RECORD_VERSION,
    ...identityOf(program),
    args,
    inputs: Object.fromEntries(inputs),
    // JSON writes `Infinity` as null.
    limits: { steps: limits.steps, memory_bytes: limits.memoryBytes, output_bytes: limits.outputBytes },
    interactive: host.interactive,
  } satisfies Header);
  const world = interceptedWorld(args, (call, asked, given) => {
    let result: unknown;
    try {
      result = Reflect.apply(host.world[call], host.world, given);
    } catch (thrown) {
      const answer = answerOf(thrown);
      if (answer) write({ call, args: asked, ...answer });
      throw thrown;
    }
    write({ call, args: asked, result: stored(result) });
    return result;
  });
  const outcome = run({ ...host, world });
  write(endingOf(outcome));
  return outcome;
}
