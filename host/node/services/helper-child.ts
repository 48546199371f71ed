// The child's side of helper.ts.
import { Worker } from 'node:worker_threads';
import { Fault } from '../../../vm/fault.js';
import type { HelperReply } from './helper.js';

/** Ends this process if its parent was killed. It has a thread of its own, since foreign code may never return. */
const ORPHAN_WATCH = `
  const { workerData: parent } = require('node:worker_threads');
  setInterval(() => process.ppid === parent || process.kill(process.pid, 'SIGKILL'), 250);
`;

export function serve<Request>(answer: (request: Request) => unknown): void {
  new Worker(ORPHAN_WATCH, { eval: true, workerData: Number(process.argv[2]) }).unref();
  process.on('message', (request) => {
    let reply: HelperReply;
    try {
      reply = { result: answer(request as Request) };
    } catch (error) {
      reply = { code: error instanceof Fault ? error.code : 'F_IO', message: (error as Error).message };
    }
    process.send?.(reply);
  });
}

/** As vm/operations/foreign.ts reads it. */
export function wrappedFloat(value: number): object {
  return { $f64: Object.is(value, -0) ? '-0' : String(value) };
}

/** Foreign code would silently round or wrap a number that does not fit. */
export function integerArgument(value: unknown, least: bigint, most: bigint, index: number): bigint {
  const whole = typeof value === 'bigint' || Number.isSafeInteger(value) ? BigInt(value as number) : undefined;
  if (whole !== undefined && whole >= least && whole <= most) return whole;
  throw new Error(`argument ${index + 1} must be an integer from ${least} to ${most}`);
}

export function floatArgument(value: unknown, index: number): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  throw new Error(`argument ${index + 1} must be a number`);
}

export function checkArity(name: string, takes: number, given: number): void {
  if (takes !== given) throw new Error(`${name} takes ${takes} argument${takes === 1 ? '' : 's'}, not ${given}`);
}
