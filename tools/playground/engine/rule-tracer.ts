// Finds the rule that made a policy's decision, by following the decision back from the `OUTPUT`.
//
// Each register of the user's functions gets a second one for its "origin": the line that chose its value, or 0. A line
// chooses only if its function has branched before it. So a helper that just words a decision is no rule, and the line
// that calls it is. Copies and returns keep the origin. A decision that passes through a collection, a parameter or the
// library is recognised by its text when it comes back, unless that text has had several origins.
import {
  type Assignment,
  type BirFunction,
  type Instruction,
  type Operand,
  type Program,
  walk,
} from '../../../vm/bir/program.js';
import { Kind } from '../../../vm/values/kinds.js';
import { isStr, unitsOf } from '../../../vm/values/text.js';
import type { Value } from '../../../vm/values/value.js';
import { newRegister, type Probe, probeInstruction, rewrite } from '../../debug/instrument.js';
import { ENTRY } from '../sketch.js';

const DECISION = /^(ALLOW$|ASK:|BLOCK:)/;

/** A contract's test is no branch, since its other way only fails. */
function afterBranching(fn: BirFunction): Set<Instruction> {
  const found = new Set<Instruction>();
  let hasBranched = false;
  walk(fn.body, {
    enter(each) {
      if (hasBranched) found.add(each);
      hasBranched ||= each.op === 'if' && [...each.body, ...each.otherwise].some(({ op }) => op !== 'fail');
    },
    turn: ({ op }) => void (hasBranched ||= op === 'try'),
  });
  return found;
}

/** Whether its operands may come back later by another way. A comparison keeps nothing. */
function mayKeep(instruction: Assignment): boolean {
  if (instruction.op === 'operate') return instruction.operation.signatures.some(({ result }) => result !== Kind.bool);
  return instruction.op !== 'move' && instruction.op !== 'check';
}

export class RuleTracer {
  /** Its line once the circuit has given its output, and 0 until then. */
  rule = 0;
  /** The origin of the value that was returned last. */
  private returned = 0;
  private readonly origins = new Map<string, number>();

  /** Changes the program, which only the interpreter can then run. */
  constructor(program: Program) {
    for (const fn of program.functions) if (fn.file === ENTRY) this.addProbes(fn);
  }

  private remember(value: Value, origin: number): void {
    const text = isStr(value) ? unitsOf(value) : '';
    if (DECISION.test(text)) this.origins.set(text, (this.origins.get(text) ?? origin) === origin ? origin : 0);
  }

  private recall(value: Value): number {
    return (isStr(value) && this.origins.get(unitsOf(value))) || 0;
  }

  private addProbes(fn: BirFunction): void {
    const choosing = afterBranching(fn);
    const origins = [...fn.registers].map((_, register) => newRegister(fn, `origin.${register}`));
    const unused = newRegister(fn, 'unused');

    rewrite(fn, (instruction) => {
      const { line, args } = instruction;
      const here = choosing.has(instruction) ? line : 0;
      const originOf = (operand: Operand): Operand =>
        typeof operand === 'number' ? origins[operand] : { value: here };
      const observe = (probe: Probe, operand: Operand): Instruction =>
        probeInstruction(probe, unused, [operand, originOf(operand)], line);
      const recognise = (register: number): Instruction =>
        probeInstruction((value: Value) => this.recall(value) || here, origins[register], [register], line);

      if ('counter' in instruction) instruction.body.unshift(recognise(instruction.counter));
      if (instruction.op === 'output')
        return [observe((_, origin: number) => void (this.rule = origin || line), args[0]), instruction];
      if (instruction.op === 'return') {
        const leave = (value: Value, origin: number): void => this.remember(value, (this.returned = origin || here));
        return [observe(leave, args[0]), instruction];
      }
      if (!('target' in instruction)) return [instruction];

      const set = (probe: Probe, ...given: Operand[]): Instruction =>
        probeInstruction(probe, origins[instruction.target], given, line);
      const { op } = instruction;
      let after: Instruction;
      if (op === 'move') after = set((origin: number) => origin || here, originOf(args[0]));
      else if (op === 'check') after = set((origin: number) => origin, originOf(args[0]));
      else if (op === 'call' && instruction.callee.file === ENTRY) after = set(() => this.returned || here);
      else if (op === 'once' || (op === 'operate' && instruction.operation.name === 'add')) after = set(() => here);
      else after = recognise(instruction.target);
      const keep = (value: Value, origin: number): void => this.remember(value, origin);
      return [...(mayKeep(instruction) ? args : []).map((operand) => observe(keep, operand)), instruction, after];
    });

    const starts = origins.map((target, register): Instruction =>
      register < fn.params + fn.captures
        ? probeInstruction((value: Value) => this.recall(value), target, [register], fn.line)
        : { op: 'move', target, args: [{ value: 0 }], line: fn.line },
    );
    fn.body.unshift(...starts);
  }
}
