// A circuit's `ensures` holds at every `OUTPUT`, also at one inside a function, which does not see the inputs.
//
// So the circuit starts by making a closure of the clauses and its inputs, the "watcher", and applies it before each
// `output`. For every function that can reach an `OUTPUT`, it calls a copy that captures the watcher and does the same.
// Tests and exports call the original. All of this is plain BIR, so no engine, target or proof can miss a check.
import { outputsIn, reachableFrom } from '../resolve/reach.js';
import type { CircuitDecl, FunctionDecl } from '../syntax/ast.js';
import type { ValueTarget } from '../syntax/symbols.js';
import type { Body } from './body.js';
import { resolved } from './plan.js';
import { instruction, type Operand } from './writer.js';

/** No variable's name starts with a dot. */
export const WATCHER: Operand = '%.ensures';

export function emitWatcher(body: Body, circuit: CircuitDecl): void {
  const { parameters, uses } = resolved(circuit.frame);
  const { plan } = body;
  plan.outputting = new Set(outputsIn(reachableFrom([...uses])).keys());
  const name = plan.function({ kind: 'ensuring', circuit }, `${body.name}.ensures`);
  const inputs = parameters.map(({ register }) => register);
  body.assign(circuit.name.start, instruction(`closure ${name}`, inputs), WATCHER);
  body.isWatched = true;
}

/** Comes before each `output`. */
export function emitWatch(body: Body, at: number, value: Operand): void {
  if (body.isWatched) body.assign(at, `apply ${WATCHER} ${value}`);
}

export function needsWatcher({ isWatched, plan }: Body, target: ValueTarget): boolean {
  return isWatched && plan.outputting.has(target);
}

export function emitWatchedCopy(body: Body, at: number, fn: FunctionDecl, to: Operand | null): Operand {
  return body.assign(at, `closure ${body.plan.watched(fn, fn.name.text)} ${WATCHER}`, to);
}
