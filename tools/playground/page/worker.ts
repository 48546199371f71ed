// The entry of a worker. The compiler and the VM run only here, so the page stays responsive and can always end them.
import { messageOf } from '../../../host/embed/exchange.js';
import { UsageError } from '../../../host/errors.js';
import { completions, fixed, formatted, hover, inspect } from '../engine/editing.js';
import { birOf, certificateOf } from '../engine/program.js';
import { rebuild } from '../engine/rebuild.js';
import { decide, run } from '../engine/run.js';

const JOBS = { inspect, hover, completions, formatted, fixed, birOf, certificateOf, run, decide, rebuild };

export type Jobs = typeof JOBS;

export interface Request {
  id: number;
  job: keyof Jobs;
  args: unknown[];
}

export type Reply = { id: number } & ({ progress: unknown } | { result: unknown } | { problem: string });

function reply(message: Reply): void {
  postMessage(message);
}

// A job that reports its progress takes the function for that as its last argument.
onmessage = async ({ data: { id, job, args } }: MessageEvent<Request>) => {
  const report = (progress: unknown): void => reply({ id, progress });
  try {
    reply({ id, result: await (JOBS[job] as (...args: unknown[]) => unknown)(...args, report) });
  } catch (error) {
    reply({ id, problem: `${error instanceof UsageError ? '' : 'Internal error: '}${messageOf(error)}` });
  }
};
