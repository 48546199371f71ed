// Gives a function its bytecode. That of an outlined function (bir/outline.ts) is assembled once, and shared by all the
// programs that have the function. Only the shapes that it refers to differ between them.
import type { BirFunction, Outline, Program } from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import { Shape, shapeOf } from '../values/record.js';
import type { Value } from '../values/value.js';
import { assemble } from './assemble.js';
import { FieldSite, LoopSite, type Routine } from './bytecode.js';

/** Stands for a function, struct or variant of whichever program. */
class Link {
  private readonly symbol: string;
  private readonly isFunction: boolean;

  constructor({ fn, kind, typeSymbol, name }: Shape) {
    this.isFunction = fn !== null;
    this.symbol = fn?.symbol ?? (kind === Kind.struct ? typeSymbol : `${typeSymbol}::${name.split('::')[1]}`);
  }

  shapeIn({ bySymbol, shapes }: Program): Shape {
    return (this.isFunction ? bySymbol.get(this.symbol)?.shape : shapes.get(this.symbol)) as Shape;
  }
}

/** A routine that holds nothing of any program. */
interface Blueprint extends Pick<Routine, 'code' | 'lines' | 'cleared' | 'handlers' | 'references'> {
  readonly template: readonly (Value | Link)[];
}

const blueprints = new WeakMap<Outline, Blueprint>();

function isOfProgram(shape: unknown): shape is Shape {
  return shape instanceof Shape && shape.kind !== Kind.tuple;
}

/** A site notes what one program has seen there. */
function renewed(reference: unknown): unknown {
  if (reference instanceof FieldSite) return new FieldSite(reference.name);
  return reference instanceof LoopSite ? new LoopSite(reference.end) : reference;
}

function blueprintOf({ code, lines, cleared, handlers, references, template }: Routine): Blueprint {
  return {
    ...{ code, lines, cleared, handlers },
    references: references.map((reference) => (isOfProgram(reference) ? new Link(reference) : renewed(reference))),
    template: template.map((value) => (isOfProgram(shapeOf(value)) ? new Link(shapeOf(value) as Shape) : value)),
  };
}

function linked(fn: BirFunction, blueprint: Blueprint): Routine {
  const { code, lines, cleared, handlers } = blueprint;
  // Pushed, so that V8 stores every frame as the same kind of array.
  const template: Value[] = [];
  for (const value of blueprint.template)
    template.push(value instanceof Link ? { shape: value.shapeIn(fn.program) } : value);
  const references: unknown[] = [];
  for (const each of blueprint.references)
    references.push(each instanceof Link ? each.shapeIn(fn.program) : renewed(each));
  return { fn, steps: fn.steps, code, lines, template, cleared, references, handlers, free: null };
}

export function routineOf(fn: BirFunction): Routine {
  const { shape, outline } = fn;
  if (shape.routine !== null) return shape.routine;
  const blueprint = outline && blueprints.get(outline);
  shape.routine = blueprint ? linked(fn, blueprint) : assemble(fn);
  if (outline && !blueprint) blueprints.set(outline, blueprintOf(shape.routine));
  return shape.routine;
}
