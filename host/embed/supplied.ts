import { reachableExterns } from '../../vm/analysis/reach.js';
import type { BirFunction, Extern } from '../../vm/bir/program.js';
import { Fault } from '../../vm/fault.js';
import type { HostFunctions } from './api.js';
import { hostFunction } from './exchange.js';

const reached = new WeakMap<BirFunction, readonly Extern[]>();

/** Raises `F_DENIED` if `fn` can reach a host function that is missing. `option` is how the user supplies them. */
export function checkSupplied(fn: BirFunction, functions: HostFunctions | undefined, option: string): void {
  if (fn.program.externs.length === 0) return;
  let externs = reached.get(fn);
  if (externs === undefined) reached.set(fn, (externs = reachableExterns(fn.program, [fn])));
  const missing = externs.map(({ name }) => name).filter((name) => hostFunction(functions, name) === undefined);
  if (missing.length === 0) return;
  const [subject, pronoun] =
    missing.length === 1 ? [`function ${missing[0]} is`, 'it'] : [`functions ${missing.join(', ')} are`, 'them'];
  throw new Fault('F_DENIED', `the host ${subject} not supplied: give ${pronoun} with ${option}`);
}
