// Finds where a field of a struct is read for the last time, though others are still to be read, as `log` is in
// `State { log: push(state.log, x), ..state }`. If nothing else holds the struct then, the value can be taken out of
// it, and so be updated in place.
import { slotsOf } from '../vm/analysis/slots.js';
import type { Assignment, BirFunction } from '../vm/bir/program.js';
import { Kind } from '../vm/values/kinds.js';
import { bit, type Bits, type Flow, flowOf, operandsOf, placesOf, solve } from './flow.js';
import type { Step } from './steps.js';

function isStructCheck(step: Step): step is Step & { instruction: Assignment } {
  return step.is === 'assign' && step.instruction.op === 'check' && step.instruction.type.kind === Kind.struct;
}

/** The `field` instructions after which nothing reads that field through their register, not even after a fault. */
export function lastFieldReads(fn: BirFunction, steps: readonly Step[]): Set<Assignment> {
  const { reads: readCounts } = slotsOf(fn);
  const bits = new Map<number, Map<string, Bits>>();
  const fieldReads = new Map<number, number>();
  const own = new Map<Step, Bits>();
  let count = 0;
  for (const step of steps) {
    if (step.is !== 'assign' || step.instruction.op !== 'field') continue;
    const { name, args } = step.instruction;
    if (typeof args[0] !== 'number') continue;
    const fields = bits.get(args[0]) ?? new Map<string, Bits>();
    if (!fields.has(name)) bits.set(args[0], fields.set(name, bit(count++)));
    own.set(step, fields.get(name) as Bits);
    fieldReads.set(args[0], (fieldReads.get(args[0]) ?? 0) + 1);
  }
  if (count === 0) return new Set();

  function fieldsOf(register: unknown, among?: ReadonlyMap<string, Bits>): Bits {
    const fields = [...(bits.get(register as number) ?? [])];
    return fields.reduce((found, [name, each]) => (among === undefined || among.has(name) ? found | each : found), 0n);
  }

  function flowAt(step: Step): Flow {
    const operands = operandsOf(step);
    let reads = own.get(step) ?? operands.reduce((found: Bits, operand) => found | fieldsOf(operand), 0n);
    if (isStructCheck(step)) {
      const { target } = step.instruction;
      if (target === operands[0]) return flowOf(step, 0n, 0n);
      // `..state` checks into a register from which only the other fields are read.
      if ((fieldReads.get(target) ?? 0) === readCounts[target])
        reads = fieldsOf(operands[0], bits.get(target) ?? new Map());
    }
    return flowOf(step, reads, step.is === 'assign' ? fieldsOf(step.instruction.target) : 0n);
  }

  const flows = steps.map(flowAt);
  const live = solve(flows, placesOf(steps));
  const isLast = (step: Step, at: number): boolean =>
    (live[at + 1] & ~flows[at].writes & (own.get(step) as Bits)) === 0n;
  return new Set(
    steps.flatMap((step, at) => (step.is === 'assign' && own.has(step) && isLast(step, at) ? [step.instruction] : [])),
  );
}
