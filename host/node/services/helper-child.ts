// The child's side of helper.ts.
import { Fault } from '../../../vm/fault.js';
import type { HelperReply } from './helper.js';

export function serve<Request>(answer: (request: Request) => unknown): void {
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
