// Runs pieces of a program on the VM, cut off from the world: for constants, replays, samples and expected values.
import { adapt } from '../vm/adapt.js';
import type { BirFunction, Circuit, Program } from '../vm/bir/program.js';
import { Fault } from '../vm/fault.js';
import type { Host, World } from '../vm/host.js';
import { encodeUtf8 } from '../vm/io/encoding.js';
import type { Limits } from '../vm/limits.js';
import type { Operation } from '../vm/operations/operation.js';
import { type Invoke, type Outcome, runExport } from '../vm/run.js';
import { invoke, metered } from '../vm/session.js';
import type { Value } from '../vm/values/value.js';
import { type Datum, datumOf, valueOf } from './data.js';

/** What the verifier borrows from the platform. */
export type Platform = Pick<Host, 'algorithms' | 'gauges'>;

/** What a run finds outside. There are no files, and what it writes goes nowhere. */
export interface Surroundings {
  readonly args: readonly string[];
  readonly env: readonly (readonly [string, string])[];
  readonly stdin: string;
}

export const NO_SURROUNDINGS: Surroundings = { args: [], env: [], stdin: '' };

/** A counterexample or a sample. */
export interface Inputs {
  readonly args: readonly Datum[];
  readonly surroundings: Surroundings;
}

/** Steps for a run that is worth waiting for, and for one of many. */
export const LONG_RUN = 20_000_000;
export const SHORT_RUN = 100_000;

function limitsOf(steps: number): Limits {
  return { steps, milliseconds: Infinity, memoryBytes: 2 ** 28, outputBytes: 2 ** 26, calls: Infinity };
}

function worldOf({ args, env, stdin }: Surroundings, written: Uint8Array[] | undefined): World {
  const pending = [encodeUtf8(stdin)];
  const missing = (): never => {
    throw new Fault('F_DENIED', 'there are no files or processes during verification');
  };
  let state = 1;
  return {
    args: () => args,
    env: (name) => env.find(([known]) => known === name)?.[1] ?? '',
    readInput: () => pending.pop() ?? new Uint8Array(),
    writeOutput: (stream, bytes) => void (stream === 1 && written?.push(bytes.slice())),
    writeFile: () => {},
    fileSize: () => -1,
    open: () => -1,
    randomBytes: (count) => Uint8Array.from({ length: count }, () => (state = (state * 48_271) % 2_147_483_647) >> 8),
    readFile: missing,
    read: missing,
    write: missing,
    seek: missing,
    sync: missing,
    close: missing,
    exec: missing,
    kill: missing,
    ignoreSignal: () => false,
  };
}

export class Runner {
  constructor(
    private readonly program: Program,
    private readonly platform: Platform,
  ) {}

  private hostOf(surroundings: Surroundings, written?: Uint8Array[]): Host {
    const { algorithms, gauges } = this.platform;
    return { algorithms, gauges, world: worldOf(surroundings, written), interactive: false };
  }

  /** The value is undefined if it is no datum. `fn` may belong to another load of the same BIR. `written` gets standard output. */
  call(
    fn: BirFunction,
    { args, surroundings }: Inputs,
    steps: number,
    written?: Uint8Array[],
  ): Outcome<Datum | undefined> {
    const options = { host: this.hostOf(surroundings, written), limits: limitsOf(steps), engine: 'interp' } as const;
    return runExport(fn, (call) => args.map((arg) => valueOf(arg, fn.program, call)), options, datumOf);
  }

  /** Runs the circuit on inputs that are JSON values, each of which is first given the form of its declared type. */
  runCircuit({ args, surroundings }: Inputs, steps: number): Outcome<Datum | undefined> {
    const { program } = this;
    const { fn, inputs } = program.circuit as Circuit;
    const options = { host: this.hostOf(surroundings), limits: limitsOf(steps), engine: 'interp' } as const;
    const values = (call: Invoke): Value[] =>
      inputs.map(({ name, type }, at) => adapt(valueOf(args[at], program, call), type, name, program, call));
    return runExport(fn, values, options, datumOf);
  }

  /** Undefined if it faults. */
  compute({ run }: Operation, operands: readonly Datum[]): Datum | undefined {
    const { program } = this;
    const start = (): Value => {
      const values = operands.map((operand) => valueOf(operand, program, (fn, args) => invoke(fn, args, false)));
      return (run as NonNullable<typeof run>)(...values);
    };
    const outcome = metered(program.functions[0], this.hostOf(NO_SURROUNDINGS), limitsOf(SHORT_RUN), start, datumOf);
    return outcome.kind === 'output' ? outcome.value : undefined;
  }
}
