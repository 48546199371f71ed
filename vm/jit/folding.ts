// Works out the constants that are plain arithmetic on literals, so that generated code can have them as literals.
import type { BirFunction, Literal, Operand } from '../bir/program.js';
import { Fault } from '../fault.js';
import { kindOf } from '../values/kind-of.js';
import { NUMBER } from '../values/kinds.js';

/** Constants defined by other constants are followed this far. */
const MAX_DEPTH = 16;

const known = new WeakMap<BirFunction, Literal | undefined>();

export function foldedResult(fn: BirFunction, depth = 0): Literal | undefined {
  if (!known.has(fn) && depth < MAX_DEPTH) known.set(fn, fold(fn, depth));
  return known.get(fn);
}

function fold(fn: BirFunction, depth: number): Literal | undefined {
  const registers = new Map<number, Literal | undefined>();
  const literalOf = (operand: Operand): Literal | undefined =>
    typeof operand === 'number' ? registers.get(operand) : operand;
  for (const instruction of fn.body) {
    const [a, b] = instruction.args.map(literalOf);
    if (instruction.op === 'return') return a;
    if (instruction.op === 'once') registers.set(instruction.target, foldedResult(instruction.callee, depth + 1));
    else if (instruction.op === 'check' && a && instruction.type.admits(a.value)) registers.set(instruction.target, a);
    else if (instruction.op === 'operate' && instruction.operation.group === 'operator') {
      if (![a, b].slice(0, instruction.args.length).every((each) => each && kindOf(each.value) & NUMBER))
        return undefined;
      try {
        const value = instruction.operation.run?.(a?.value, b?.value);
        registers.set(instruction.target, value === undefined ? undefined : { value });
      } catch (thrown) {
        if (thrown instanceof Fault) return undefined;
        throw thrown;
      }
    } else return undefined;
  }
  return undefined;
}
