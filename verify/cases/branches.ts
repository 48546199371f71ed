// Which branches a run really takes. The solver's word is not enough for that, since its models of the library are
// not exact. So the run is made on a copy of the program, in which each branch of the user's code starts with a probe.
import { reachableFrom } from '../../vm/analysis/reach.js';
import { loadBir } from '../../vm/bir/load.js';
import { type BirFunction, bodiesOf, forEachInstruction, type Instruction } from '../../vm/bir/program.js';
import type { Native, Operation } from '../../vm/operations/operation.js';
import { operationNamed } from '../../vm/operations/table.js';
import type { Context } from '../execute/machine.js';
import type { Inputs } from '../runner.js';
import { isInLibrary } from '../subject.js';

/** Probes that tell one path from another. */
const MAX_PATH_LENGTH = 2000;

export interface Trace {
  /** Equal for runs that take the same branches in the same order, and end alike. */
  readonly path: string;
  readonly branches: ReadonlySet<number>;
  readonly isFault: boolean;
  readonly steps: number;
}

export interface Branch {
  /** In the original program. */
  readonly fn: BirFunction;
  readonly line: number;
}

/** Empty bodies count too, as the `else` that is not written. What only breaks a contract is not meant to be taken. */
function waysOf(instruction: Instruction): Instruction[][] {
  if (instruction.op === 'block') return [];
  const ways = instruction.op === 'try' ? [instruction.handler] : bodiesOf(instruction);
  return ways.filter((way) => !way.some(({ op }) => op === 'fail' || op === 'unmatched'));
}

export class Branches {
  private readonly all: Branch[] = [];
  private readonly tested = new Set<number>();
  private readonly copies: readonly BirFunction[];
  private path: number[] = [];
  private taken = new Set<number>();

  constructor(private readonly context: Context) {
    const run: Native = (number = 0) => {
      if (this.path.length < MAX_PATH_LENGTH) this.path.push(number as number);
      this.taken.add(number as number);
      return number;
    };
    const operation = Object.create(operationNamed('neg'), {
      name: { value: 'probe' },
      run: { value: run },
    }) as Operation;
    this.copies = loadBir(context.subject.bir).functions;
    for (const copy of this.copies.filter((each) => !isInLibrary(each))) this.addProbes(copy, operation);
  }

  private addProbes({ index, body, registers }: BirFunction, operation: Operation): void {
    const [fn, target] = [this.context.subject.program.functions[index], registers.push('probe') - 1];
    forEachInstruction(body, (instruction) => {
      for (const way of waysOf(instruction)) {
        const { line } = way.at(0) ?? instruction;
        way.unshift({ op: 'operate', operation, args: [{ value: this.all.push({ fn, line }) - 1 }], target, line });
      }
    });
  }

  trace(fn: BirFunction, inputs: Inputs, limit: number): Trace {
    [this.path, this.taken] = [[], new Set()];
    const outcome = this.context.runner.call(this.copies[fn.index], inputs, limit);
    const ending =
      outcome.kind === 'fault' ? `${outcome.fault.code} ${outcome.fault.stack.at(-1)?.line}` : outcome.kind;
    return {
      path: `${this.path.join()} ${ending}`,
      branches: this.taken,
      isFault: outcome.kind === 'fault',
      steps: outcome.steps,
    };
  }

  /** Whether it takes a branch that no test takes yet. */
  isNew({ branches }: Trace): boolean {
    return [...branches].some((branch) => !this.tested.has(branch));
  }

  markTested({ branches }: Trace): void {
    for (const branch of branches) this.tested.add(branch);
  }

  /** In these functions and all that they can reach. */
  untested(roots: readonly BirFunction[]): Branch[] {
    const reached = new Set(reachableFrom(roots));
    return this.all.filter(({ fn }, number) => reached.has(fn) && !this.tested.has(number));
  }
}
