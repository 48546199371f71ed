// What can be said of a function, and all that it reaches, without executing it.
import { reachableFrom, reachableUses } from '../../vm/analysis/reach.js';
import { type BirFunction, forEachInstruction, type Instruction } from '../../vm/bir/program.js';
import { isPure, type Operation } from '../../vm/operations/operation.js';
import { applyOperation } from '../operations/apply.js';
import type { Mishap } from '../operations/operation.js';
import type { Runner } from '../runner.js';
import { FALSE } from '../smt/term.js';
import { Universe } from '../values/universe.js';
import { librarySummary } from './library.js';

export interface Traits {
  /** The same arguments always give the same run. */
  readonly isPure: boolean;
  /** As `isPure`, unless it is given a function value. */
  readonly hasPureCode: boolean;
  /** It may end the whole run. */
  readonly mayEnd: boolean;
  /** It calls a function value, which may do what none of its own code does. */
  readonly mayApply: boolean;
  /** Something in it could break an obligation. */
  readonly mayFail: boolean;
}

export const endsRun = (op: Instruction['op']): boolean => op === 'output' || op === 'status' || op === 'halt';

function instructionsOf(functions: Iterable<BirFunction>): Instruction[] {
  const all: Instruction[] = [];
  for (const { body } of functions) forEachInstruction(body, (instruction) => all.push(instruction));
  return all;
}

/** Like `reachableFrom`, but it stops at the library functions that are taken on trust. */
function examinedFrom(root: BirFunction): Set<BirFunction> {
  const reached = new Set(librarySummary(root) ? [] : [root]);
  for (const fn of reached) for (const callee of fn.references) if (!librarySummary(callee)) reached.add(callee);
  return reached;
}

export class TraitTable {
  private readonly traits = new Map<BirFunction, Traits>();
  private readonly mishaps = new Map<string, Set<Mishap>>();

  constructor(
    private readonly runner: Runner,
    readonly checksOverflow: boolean,
  ) {}

  of(fn: BirFunction): Traits {
    let traits = this.traits.get(fn);
    if (traits === undefined) this.traits.set(fn, (traits = this.workOut(fn)));
    return traits;
  }

  private workOut(fn: BirFunction): Traits {
    const ops = new Set(instructionsOf(reachableFrom([fn])).map(({ op }) => op));
    const mayRun = ops.has('apply') ? fn.program.functions : [fn];
    const mayFail = (instruction: Instruction): boolean =>
      instruction.op === 'fail' ||
      instruction.op === 'apply' ||
      // Of a map, a field is a key, which may be missing.
      instruction.op === 'field' ||
      (instruction.op === 'operate' && this.obligationsOf(fn, instruction.operation, instruction.args.length).size > 0);
    return {
      isPure: reachableUses(mayRun).every(({ operation }) => isPure(operation)),
      hasPureCode: reachableUses([fn]).every(({ operation }) => isPure(operation)),
      mayEnd: [...ops].some(endsRun),
      mayApply: ops.has('apply'),
      mayFail: instructionsOf(examinedFrom(fn)).some(mayFail),
    };
  }

  /** Asks the operation's own model, with operands of any kind. */
  obligationsOf({ program }: BirFunction, operation: Operation, count: number): ReadonlySet<Mishap> {
    const key = `${operation.name} ${count}`;
    let kinds = this.mishaps.get(key);
    if (kinds === undefined) {
      const universe = new Universe(program);
      const operands = Array.from({ length: count }, () => universe.unknown('any'));
      const { mishaps } = applyOperation(universe, this.runner, operation, operands);
      kinds = new Set(mishaps.filter(([, when]) => when !== FALSE).map(([kind]) => kind));
      kinds.delete('other');
      if (!this.checksOverflow) kinds.delete('overflow');
      this.mishaps.set(key, kinds);
    }
    return kinds;
  }
}
