// Gives a function its bytecode. That of an outlined function (bir/outline.ts) is assembled once, and shared by all the
// programs that have the function.
import type { BirFunction, Outline } from '../bir/program.js';
import { assemble } from './assemble.js';
import { type Blueprint, blueprintOf, linked, readBlueprint } from './blueprint.js';
import type { Routine } from './bytecode.js';

const blueprints = new WeakMap<Outline, Blueprint>();

export function routineOf(fn: BirFunction): Routine {
  const { shape, outline } = fn;
  if (shape.routine !== null) return shape.routine;
  const stored = outline?.bytecode;
  const blueprint = stored ? readBlueprint(stored) : outline && blueprints.get(outline);
  shape.routine = blueprint ? linked(fn, blueprint) : assemble(fn);
  if (outline && !blueprint) blueprints.set(outline, blueprintOf(shape.routine));
  return shape.routine;
}
