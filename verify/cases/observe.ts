// Runs one input on the VM, for what a test is to expect of it.
import { decodeMarked } from '../../vm/io/encoding.js';
import { type Datum, everythingIn, sourceOf } from '../data.js';
import type { Prover } from '../examination.js';
import type { Inputs } from '../runner.js';
import type { Unit } from '../subject.js';
import type { Expected, TestCase } from './suite.js';

/** Characters of an argument, a result or an output. */
const MAX_CASE_LENGTH = 20_000;

export type Observed = Pick<TestCase, 'expected' | 'stdout'>;

/** A test cannot name a struct or enum that is private, or whose name is used twice. */
function isPortable({ subject }: Prover, datum: Datum): boolean {
  const isAmbiguous = (symbol: string): boolean =>
    [...subject.program.shapes.keys()].some((other) => other.startsWith(`${symbol.split(/#|::/)[0]}#`));
  const isNameless = (each: Datum): boolean =>
    'symbol' in each && (each.symbol.startsWith('_') || isAmbiguous(each.symbol));
  return !everythingIn(datum).some(isNameless) && sourceOf(datum).length <= MAX_CASE_LENGTH;
}

/** Undefined for a run that a test cannot repeat, or whose arguments it cannot build. */
export function observe(prover: Prover, { fn, gate, decl }: Unit, inputs: Inputs, steps: number): Observed | undefined {
  const written: Uint8Array[] = [];
  const outcome = prover.runner.call(fn, inputs, steps, written);
  let expected: Expected;
  if (outcome.kind === 'fault') {
    const { code, stack } = outcome.fault;
    const isInArguments =
      stack.some(({ name }) => name.endsWith('.where')) && prover.runner.call(gate, inputs, steps).kind === 'fault';
    if (code === 'F_LIMIT' || code === 'F_DENIED' || code === 'F_TYPE' || isInArguments) return undefined;
    expected = { kind: 'fault', code };
  } else if (decl.kind === 'function' && prover.traits.of(fn).mayEnd) return undefined;
  else if (outcome.kind !== 'output') expected = { kind: 'status', status: outcome.status };
  else if (outcome.value && isPortable(prover, outcome.value)) expected = { kind: 'value', value: outcome.value };
  else return undefined;
  const stdout = decodeMarked(
    Uint8Array.from([0xef, 0xbb, 0xbf, ...written.flatMap((bytes) => [...bytes.subarray(0, MAX_CASE_LENGTH + 1)])]),
  );
  const fits = stdout !== undefined && written.reduce((size, { length }) => size + length, 0) <= MAX_CASE_LENGTH;
  return fits && inputs.args.every((arg) => isPortable(prover, arg)) ? { expected, stdout } : undefined;
}
