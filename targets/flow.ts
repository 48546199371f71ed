// Liveness analysis over the steps of a function: what may still be read later, at each step. Sets are bit masks, and
// the caller decides what a bit stands for, such as a variable or a field.
import type { Operand } from '../vm/bir/program.js';
import type { Label, Step } from './steps.js';

export type Bits = bigint;

/** What a step reads and writes, and where control can go from it. */
export interface Flow {
  readonly reads: Bits;
  readonly writes: Bits;
  readonly goesOn: boolean;
  readonly branch: Label | undefined;
  readonly handler: Label | undefined;
}

export function bit(variable: number | undefined): Bits {
  return variable === undefined ? 0n : 1n << BigInt(variable);
}

export function operandsOf(step: Step): readonly Operand[] {
  if (step.is === 'test' || step.is === 'start') return step.region.construct.args;
  return 'instruction' in step ? step.instruction.args : [];
}

function branchOf(step: Step): Label | undefined {
  if (step.is === 'goto' || step.is === 'jump') return step.label;
  if (step.is === 'test') return step.region.second;
  return step.is === 'round' && step.region.construct.op !== 'while' ? step.region.end : undefined;
}

export function flowOf(step: Step, reads: Bits, writes: Bits): Flow {
  const faults = 'handler' in step && !(step.is === 'ending' && step.instruction.op === 'return');
  const goesOn = step.is !== 'goto' && step.is !== 'jump' && step.is !== 'ending';
  return { reads, writes, goesOn, branch: branchOf(step), handler: faults ? step.handler?.second : undefined };
}

/** By label, the index of its step. */
export function placesOf(steps: readonly Step[]): number[] {
  const places: number[] = [];
  steps.forEach((step, at) => step.is === 'label' && (places[step.label] = at));
  return places;
}

/** What is still to be read, before each step. */
export function solve(flows: readonly Flow[], places: readonly number[]): Bits[] {
  const live = new Array<Bits>(flows.length + 1).fill(0n);
  for (let changed = true; changed;) {
    changed = false;
    for (let at = flows.length - 1; at >= 0; at--) {
      const { reads, writes, goesOn, branch, handler } = flows[at];
      let found = goesOn ? reads | (live[at + 1] & ~writes) : reads;
      if (branch !== undefined) found |= live[places[branch]];
      if (handler !== undefined) found |= live[places[handler]];
      changed ||= found !== live[at];
      live[at] = found;
    }
  }
  return live;
}
