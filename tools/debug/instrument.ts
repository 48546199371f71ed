// Adds instructions to a function that is loaded and has not run. Its steps were counted when it was loaded, so they
// cost none. Only the interpreter can run a probe.
import {
  bodiesOf,
  type BirFunction,
  forEachInstruction,
  type Instruction,
  type Operand,
} from '../../vm/bir/program.js';
import { define, type Operation } from '../../vm/operations/operation.js';
import type { Value } from '../../vm/values/value.js';

export type Probe = (first: never, second: never) => Value | void;

const [PROBE] = define('library', [{ usage: 'probe()', types: '-> any', doc: '', run: null, touchesHost: true }]);

export function probeInstruction(probe: Probe, target: number, args: readonly Operand[], line: number): Instruction {
  const run = (first: never, second: never): Value => probe(first, second) ?? 0;
  const operation = Object.create(PROBE, { run: { value: run }, unchecked: { value: run } }) as Operation;
  return { op: 'operate', operation, target, args, line };
}

/** Replaces each instruction of the function, without looking at the replacements. */
export function rewrite(fn: BirFunction, replace: (instruction: Instruction) => Instruction[]): void {
  const lists = [fn.body];
  forEachInstruction(fn.body, (instruction) => lists.push(...bodiesOf(instruction)));
  // Inner lists first, so that what `replace` adds to the bodies of a construct stays as it is.
  for (const list of lists.reverse()) for (const each of list.splice(0).flatMap(replace)) list.push(each);
}

export function newRegister(fn: BirFunction, name: string): number {
  return fn.registers.push(`%.${name}`) - 1;
}
