// Finds where each value is used for the last time, for the targets that count references.
//
// An array or a map can be updated in place only while a single reference holds it. So in `xs = push(xs, x)` the
// variable must give its reference to `push` (a move) instead of sharing it, and a variable that will not be read again
// must be cleared at once. This file solves liveness over the steps (flow.ts), and then says for each step which
// operands it may move and which variables to clear. A value that a `catch` may still read is not moved.
//
// That makes updating in place the usual case. When the old value is still held, by a struct, an outer array or a
// `catch`, the runtime avoids a copy with a version log (`versions` in each runtime, like vm/values/list.ts).
import type { BirFunction, Operand } from '../vm/bir/program.js';
import { bit, type Bits, type Flow, flowOf, operandsOf, placesOf, solve } from './flow.js';
import type { Region, Step } from './steps.js';

/** The target's variables that can hold a counted value, numbered from 0 and best kept few. */
export interface Variables {
  /** Undefined for a register that is not counted. Registers may share a variable as `slotsOf` allows. */
  ofRegister(register: number): number | undefined;
  /** Where a `for` keeps its sequence. */
  ofSequence(region: Region): number | undefined;
}

export interface Lifetime {
  /**
   * By operand: whether the step may take the value out of its variable, even if it then faults. A `field`, `part` or
   * `index` may likewise take the element out of such an operand, if nothing else holds the operand.
   */
  readonly moves: readonly boolean[];
  /** Variables whose values are dead once the step has read them, moved ones and the old value of its target included. */
  readonly spent: readonly number[];
  /** Variables to clear after the step, when control goes on to the next. Some may be clear already. */
  readonly released: readonly number[];
}

export interface Lifetimes {
  /** By step. A target that clears all that these name holds nothing but the result at a `return`. */
  readonly steps: readonly Lifetime[];
  /** Parameters and captures that are never read. */
  readonly unread: readonly number[];
}

function members(bits: Bits): number[] {
  if (bits === 0n) return [];
  const digits = bits.toString(2);
  return [...digits.matchAll(/1/g)].map(({ index }) => digits.length - 1 - index).reverse();
}

function flowAt(step: Step, variables: Variables): Flow {
  const of = (operand: Operand): Bits => (typeof operand === 'number' ? bit(variables.ofRegister(operand)) : 0n);
  let reads = operandsOf(step).reduce((bits: Bits, operand) => bits | of(operand), 0n);
  let writes = step.is === 'assign' ? of(step.instruction.target) : step.is === 'caught' ? of(step.message) : 0n;
  if (step.is === 'start' || step.is === 'round') {
    const loop = step.region.construct;
    const sequence = loop.op === 'for' ? bit(variables.ofSequence(step.region)) : 0n;
    if (step.is === 'start') writes = sequence;
    else if (loop.op !== 'while') [reads, writes] = [sequence, of(loop.counter)];
  }
  return flowOf(step, reads, writes);
}

export function lifetimesOf(fn: BirFunction, steps: readonly Step[], variables: Variables): Lifetimes {
  const places = placesOf(steps);
  const flows = steps.map((step) => flowAt(step, variables));
  const live = solve(flows, places);
  /** By label: what may be held on arriving there. */
  const arriving = places.map(() => 0n);
  flows.forEach(({ branch, handler }, at) => {
    for (const label of [branch, handler]) if (label !== undefined) arriving[label] |= live[at];
  });

  function lifetimeAt(step: Step, at: number): Lifetime {
    const { writes, goesOn, branch, handler } = flows[at];
    if (step.is === 'label') return { moves: [], spent: [], released: members(arriving[step.label] & ~live[at]) };
    const next = goesOn ? live[at + 1] : 0n;
    const elsewhere = branch === undefined ? 0n : live[places[branch]];
    const computes = step.is === 'assign' || step.is === 'start' || step.is === 'ending';
    const spent = live[at] & (computes ? ~(next & ~writes) : writes);
    const movable = computes ? spent & ~elsewhere & ~(handler === undefined ? 0n : live[places[handler]]) : 0n;
    const held = operandsOf(step).map((operand) =>
      typeof operand === 'number' ? variables.ofRegister(operand) : undefined,
    );
    const counts = new Map<number | undefined, number>();
    for (const variable of held) counts.set(variable, (counts.get(variable) ?? 0) + 1);
    return {
      moves: held.map((variable) => counts.get(variable) === 1 && (movable & bit(variable)) !== 0n),
      spent: members(spent),
      released: goesOn ? members(((live[at] & ~spent) | writes) & ~next) : [],
    };
  }

  let given = 0n;
  for (let register = 0; register < fn.params + fn.captures; register++) given |= bit(variables.ofRegister(register));
  return { steps: steps.map(lifetimeAt), unread: members(given & ~live[0]) };
}
