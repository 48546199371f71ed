// A routine that holds nothing of any one program, so that other programs, or as text another process, can use it.
import type { BirFunction, Program } from '../bir/program.js';
import { interned } from '../bir/line-reader.js';
import { NATIVES } from '../natives/table.js';
import { OPERATIONS, operationNamed } from '../operations/table.js';
import { Kind } from '../values/kinds.js';
import { Shape, shapeOf, tupleShape, UNIT } from '../values/record.js';
import { Text, toStr, unitsOf } from '../values/text.js';
import { Type } from '../values/type.js';
import { Float, type Value } from '../values/value.js';
import { isDefined } from './assemble.js';
import { CheckSite, FieldSite, LoopSite, type Routine } from './bytecode.js';
import { unstarted } from './nodes.js';

/** Stands for a function (`@name`), struct or variant of whichever program. */
class Link {
  constructor(readonly symbol: string) {}

  shapeIn({ bySymbol, shapes }: Program): Shape {
    const { symbol } = this;
    return (symbol[0] === '@' ? bySymbol.get(symbol.slice(1))?.shape : shapes.get(symbol)) as Shape;
  }
}

export interface Blueprint extends Pick<
  Routine,
  'code' | 'lines' | 'cleared' | 'soleParameters' | 'handlers' | 'references'
> {
  readonly template: readonly (Value | Link)[];
}

function linkTo(shape: unknown): Link | undefined {
  if (!(shape instanceof Shape) || shape.kind === Kind.tuple) return undefined;
  const { fn, kind, typeSymbol, name } = shape;
  return new Link(fn ? `@${fn.symbol}` : kind === Kind.struct ? typeSymbol : `${typeSymbol}::${name.split('::')[1]}`);
}

/** A site notes what one program has seen there. */
function renewed(reference: unknown): unknown {
  return reference instanceof LoopSite ? new LoopSite(reference.end) : reference;
}

export function blueprintOf({
  code,
  lines,
  cleared,
  soleParameters,
  handlers,
  references,
  template,
}: Routine): Blueprint {
  return {
    ...{ code, lines, cleared, soleParameters, handlers },
    references: references.map((reference) => linkTo(reference) ?? renewed(reference)),
    template: template.map((value) => linkTo(shapeOf(value)) ?? value),
  };
}

export function linked(fn: BirFunction, blueprint: Blueprint): Routine {
  const { code, lines, cleared, soleParameters, handlers } = blueprint;
  // Made as the assembler makes it, so that V8 stores every frame as the same kind of array.
  const template: Value[] = [UNIT];
  template.pop();
  for (const value of blueprint.template)
    template.push(value instanceof Link ? { shape: value.shapeIn(fn.program) } : value);
  const references: unknown[] = [];
  for (const each of blueprint.references)
    references.push(each instanceof Link ? each.shapeIn(fn.program) : renewed(each));
  const { entry, nodes, free } = unstarted(code.length);
  return {
    fn,
    steps: fn.steps,
    code,
    lines,
    template,
    cleared,
    soleParameters,
    references,
    handlers,
    entry,
    nodes,
    free,
  };
}

/** A literal or a reference as JSON: itself if it is a scalar, null for `()`, and else a tag with details. */
type Stored = null | number | boolean | string | [tag: string, ...details: unknown[]];

function stored(item: unknown): Stored {
  if (typeof item === 'number' || typeof item === 'boolean' || typeof item === 'string') return item;
  if (typeof item === 'bigint') return ['int', String(item)];
  if (item instanceof Float) return ['float', Object.is(item.float, -0) ? '-0' : String(item.float)];
  if (item instanceof Text) return unitsOf(item);
  if (item instanceof Link) return ['link', item.symbol];
  if (item instanceof Shape) return ['tuple', item.size];
  if (item instanceof FieldSite) return ['field', item.name];
  if (item instanceof LoopSite) return ['loop', item.end];
  if (item instanceof CheckSite) return ['check', item.what, item.type];
  if (item === isDefined) return ['defined'];
  if (shapeOf(item as Value) === UNIT.shape) return null;
  for (const [name, native] of Object.entries(NATIVES)) if (item === native) return ['native', name];
  for (const [name, operation] of OPERATIONS) {
    if (item === operation) return ['operation', name];
    if (item === operation.run) return ['run', name];
  }
  throw new Error('a routine refers to something that has no stored form');
}

function typeOf({ kind, text, parts, symbol }: Type): Type {
  return new Type(kind, text, parts.map(typeOf), symbol && interned(symbol));
}

const REVIVERS: Readonly<Record<string, (...details: never[]) => unknown>> = {
  int: BigInt,
  float: (text: string) => new Float(Number(text)),
  link: (symbol: string) => new Link(symbol),
  tuple: tupleShape,
  field: (name: string) => new FieldSite(name),
  loop: (end: number) => new LoopSite(end),
  check: (what: string, type: Type) => new CheckSite(typeOf(type), what),
  defined: () => isDefined,
  native: (name: string) => NATIVES[name],
  operation: operationNamed,
  run: (name: string) => operationNamed(name).run,
};

function revived(item: Stored): unknown {
  if (typeof item === 'string') return toStr(item);
  return Array.isArray(item) ? REVIVERS[item[0]](item[1] as never, item[2] as never) : (item ?? UNIT);
}

export function blueprintText({
  code,
  lines,
  cleared,
  soleParameters,
  handlers,
  references,
  template,
}: Blueprint): string {
  // A line is stored where it changes.
  const marks = [...lines].flatMap((line, at) => (line === lines[at - 1] ? [] : [at, line]));
  return JSON.stringify([
    [...code],
    marks,
    cleared,
    soleParameters,
    handlers,
    references.map(stored),
    template.map(stored),
  ]);
}

/** Only for text that this build of brikc wrote. */
export function readBlueprint(text: string): Blueprint {
  type Parts = [number[], number[], number[], number[], Blueprint['handlers'], Stored[], Stored[]];
  const [code, marks, cleared, soleParameters, handlers, references, template] = JSON.parse(text) as Parts;
  const lines = new Int32Array(code.length);
  for (let at = 0; at < marks.length; at += 2) lines.fill(marks[at + 1], marks[at], marks[at + 2]);
  return {
    code: new Int32Array(code),
    lines,
    cleared,
    soleParameters,
    handlers,
    references: references.map(revived),
    template: template.map(revived) as Value[],
  };
}
