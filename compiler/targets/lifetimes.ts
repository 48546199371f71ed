// Where each value is used for the last time, so that a target which counts references can move a value instead of
// sharing it, and lets go of it at once. That is what makes an update in place the usual case. Where the old value is
// still held (by a struct, an outer array or a `catch`), the runtime must hand over as vm/values/list.ts does.
import type { BirFunction, Operand } from '../../vm/bir/program.js';
import type { Label, Region, Step } from './steps.js';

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

type Bits = bigint;

interface Node {
  readonly operands: readonly Operand[];
  readonly reads: Bits;
  readonly writes: Bits;
  readonly goesOn: boolean;
  readonly branch: Label | undefined;
  readonly handler: Label | undefined;
}

function bit(variable: number | undefined): Bits {
  return variable === undefined ? 0n : 1n << BigInt(variable);
}

function members(bits: Bits): number[] {
  if (bits === 0n) return [];
  const digits = bits.toString(2);
  return [...digits.matchAll(/1/g)].map(({ index }) => digits.length - 1 - index).reverse();
}

function operandsOf(step: Step): readonly Operand[] {
  if (step.is === 'test' || step.is === 'start') return step.region.construct.args;
  return 'instruction' in step ? step.instruction.args : [];
}

function branchOf(step: Step): Label | undefined {
  if (step.is === 'goto' || step.is === 'jump') return step.label;
  if (step.is === 'test') return step.region.second;
  return step.is === 'round' && step.region.construct.op !== 'while' ? step.region.end : undefined;
}

function nodeOf(step: Step, variables: Variables): Node {
  const of = (operand: Operand): Bits => (typeof operand === 'number' ? bit(variables.ofRegister(operand)) : 0n);
  const operands = operandsOf(step);
  let reads = operands.reduce((bits: Bits, operand) => bits | of(operand), 0n);
  let writes = step.is === 'assign' ? of(step.instruction.target) : step.is === 'caught' ? of(step.message) : 0n;
  if (step.is === 'start' || step.is === 'round') {
    const loop = step.region.construct;
    const sequence = loop.op === 'for' ? bit(variables.ofSequence(step.region)) : 0n;
    if (step.is === 'start') writes = sequence;
    else if (loop.op !== 'while') [reads, writes] = [sequence, of(loop.counter)];
  }
  const faults = 'handler' in step && !(step.is === 'ending' && step.instruction.op === 'return');
  const goesOn = step.is !== 'goto' && step.is !== 'jump' && step.is !== 'ending';
  return {
    operands,
    reads,
    writes,
    goesOn,
    branch: branchOf(step),
    handler: faults ? step.handler?.second : undefined,
  };
}

/** What is still to be read, before each step. */
function solve(nodes: readonly Node[], places: readonly number[]): Bits[] {
  const live = new Array<Bits>(nodes.length + 1).fill(0n);
  for (let changed = true; changed;) {
    changed = false;
    for (let at = nodes.length - 1; at >= 0; at--) {
      const { reads, writes, goesOn, branch, handler } = nodes[at];
      let found = goesOn ? reads | (live[at + 1] & ~writes) : reads;
      if (branch !== undefined) found |= live[places[branch]];
      if (handler !== undefined) found |= live[places[handler]];
      changed ||= found !== live[at];
      live[at] = found;
    }
  }
  return live;
}

export function lifetimesOf(fn: BirFunction, steps: readonly Step[], variables: Variables): Lifetimes {
  const places: number[] = [];
  steps.forEach((step, at) => step.is === 'label' && (places[step.label] = at));
  const nodes = steps.map((step) => nodeOf(step, variables));
  const live = solve(nodes, places);
  /** By label: what may be held on arriving there. */
  const arriving = places.map(() => 0n);
  nodes.forEach(({ branch, handler }, at) => {
    for (const label of [branch, handler]) if (label !== undefined) arriving[label] |= live[at];
  });

  function lifetimeAt(step: Step, at: number): Lifetime {
    const { operands, writes, goesOn, branch, handler } = nodes[at];
    if (step.is === 'label') return { moves: [], spent: [], released: members(arriving[step.label] & ~live[at]) };
    const next = goesOn ? live[at + 1] : 0n;
    const elsewhere = branch === undefined ? 0n : live[places[branch]];
    const computes = step.is === 'assign' || step.is === 'start' || step.is === 'ending';
    const spent = live[at] & (computes ? ~(next & ~writes) : writes);
    const movable = computes ? spent & ~elsewhere & ~(handler === undefined ? 0n : live[places[handler]]) : 0n;
    const held = operands.map((operand) => (typeof operand === 'number' ? variables.ofRegister(operand) : undefined));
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
