// A form is what is still known of a value when its contents are forgotten: the kinds that it may have, and the kinds
// of its parts, as in "an array of i64 or strings".
import type { Program } from '../../vm/bir/program.js';
import { ANY, Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import type { Type } from '../../vm/values/type.js';
import { spendEffort } from '../smt/effort.js';

export type Variant =
  | { readonly kind: 'i64' | 'bool' | 'string' }
  | { readonly kind: 'f64'; readonly isNeverNaN?: boolean }
  | { readonly kind: 'array'; readonly element: Form }
  | { readonly kind: 'map'; readonly key: Form; readonly value: Form }
  /** Without `parts`, a tuple of any size. */
  | { readonly kind: 'tuple'; readonly parts: readonly Form[] | null }
  /** A struct, a case of an enum, or a closure. Without `parts`, as declared. */
  | { readonly kind: 'record'; readonly shape: Shape; readonly parts: readonly Form[] | null }
  /** A struct or enum of another program, or any function. */
  | { readonly kind: 'foreign'; readonly mask: number };

/** No variants means no value, as for the elements of `[]`. */
export type Form = 'any' | readonly Variant[];

export const I64: Form = [{ kind: 'i64' }];
export const BOOL: Form = [{ kind: 'bool' }];
export const F64: Form = [{ kind: 'f64' }];
export const STRING: Form = [{ kind: 'string' }];
export const KEY: Form = [{ kind: 'string' }, { kind: 'i64' }];

export const SCALAR: Form = [...KEY, ...BOOL, ...F64];

const jsonVariants: Variant[] = [];

/** What `parse` can give. It is the one form that contains itself, so every walk over forms stops at it. */
export const JSON_VALUE: Form = jsonVariants;

jsonVariants.push(
  { kind: 'string' },
  { kind: 'i64' },
  { kind: 'map', key: STRING, value: JSON_VALUE },
  { kind: 'array', element: JSON_VALUE },
  { kind: 'bool' },
  { kind: 'tuple', parts: [] },
  { kind: 'f64', isNeverNaN: true },
);

/** Levels that a form keeps, so that widening a loop's variables ends. */
export const FORM_DEPTH = 4;

export function arrayOf(element: Form): Form {
  return [{ kind: 'array', element }];
}

function recordsOf(program: Program, accepts: (shape: Shape) => boolean): Variant[] {
  return [...program.shapes.values()].filter(accepts).map((shape) => ({ kind: 'record', shape, parts: null }));
}

/** Every kind of value, the likeliest meaning of a missing annotation first. smt/query.ts relies on both ends. */
export function variantsOf(form: Form, program: Program): readonly Variant[] {
  if (form !== 'any') return form;
  return [
    { kind: 'i64' },
    { kind: 'array', element: 'any' },
    { kind: 'string' },
    { kind: 'map', key: KEY, value: 'any' },
    { kind: 'tuple', parts: null },
    ...recordsOf(program, () => true),
    ...[Kind.struct, Kind.enum, Kind.function].map((mask): Variant => ({ kind: 'foreign', mask })),
    { kind: 'bool' },
    { kind: 'f64' },
  ];
}

export function maskOf(variant: Pick<Variant, 'kind'> & { shape?: Shape; mask?: number }): number {
  if (variant.kind === 'record' || variant.kind === 'foreign') return variant.shape?.kind ?? variant.mask ?? 0;
  return Kind[variant.kind];
}

export function formOfMask(mask: number, program: Program): Form {
  return mask === ANY ? 'any' : variantsOf('any', program).filter((variant) => maskOf(variant) & mask);
}

export function formOfType(type: Type | undefined, program: Program): Form {
  if (type === undefined) return 'any';
  const parts = type.parts.map((part) => formOfType(part, program));
  switch (type.kind) {
    case Kind.array:
      return arrayOf(parts[0] ?? 'any');
    case Kind.map:
      return [{ kind: 'map', key: (parts[0] ?? 'any') === 'any' ? KEY : parts[0], value: parts[1] ?? 'any' }];
    case Kind.tuple:
      return [{ kind: 'tuple', parts }];
    case Kind.struct:
    case Kind.enum:
      return recordsOf(program, (shape) => shape.typeSymbol === type.symbol);
    case Kind.function:
      return [{ kind: 'foreign', mask: Kind.function }];
    default:
      return formOfMask(type.kind, program);
  }
}

export function declaredParts({ size, fieldTypes }: Shape, program: Program): Form[] {
  return Array.from({ length: size }, (_, at) => formOfType(fieldTypes[at], program));
}

/** Variants with one label are joined into one. */
function labelOf(variant: Variant): unknown {
  if (variant.kind === 'record') return variant.shape;
  if (variant.kind === 'foreign') return variant.mask;
  if (variant.kind === 'f64' && variant.isNeverNaN) return 'number';
  return variant.kind === 'tuple' ? `tuple ${variant.parts?.length}` : variant.kind;
}

/** As `labelOf`, but the same in every program. */
export function nameOfVariant(variant: Variant): string {
  return variant.kind === 'record'
    ? `record ${variant.shape.name} ${variant.shape.typeSymbol}`
    : String(labelOf(variant));
}

function innerOf(variant: Variant): readonly Form[] | null {
  if (variant.kind === 'array') return [variant.element];
  if (variant.kind === 'map') return [variant.key, variant.value];
  return 'parts' in variant ? variant.parts : [];
}

function withInner(variant: Variant, inner: readonly Form[] | null): Variant {
  if (variant.kind === 'array') return { kind: 'array', element: inner?.[0] ?? 'any' };
  if (variant.kind === 'map') return { kind: 'map', key: inner?.[0] ?? KEY, value: inner?.[1] ?? 'any' };
  return 'parts' in variant ? { ...variant, parts: inner } : variant;
}

export function join(a: Form, b: Form): Form {
  if (a === 'any' || b === 'any') return 'any';
  if (a === b || b.length === 0) return a;
  if (a.length === 0) return b;
  if (a === JSON_VALUE || b === JSON_VALUE) {
    if (includes(JSON_VALUE, a) && includes(JSON_VALUE, b)) return JSON_VALUE;
  }
  spendEffort(1);
  const joined = new Map(a.map((variant) => [labelOf(variant), variant]));
  for (const variant of b) {
    const [left, right] = [joined.get(labelOf(variant)) ?? variant, variant].map(innerOf);
    joined.set(labelOf(variant), withInner(variant, left && right && left.map((form, at) => join(form, right[at]))));
  }
  if (joined.has('f64')) joined.delete('number');
  return [...joined.values()];
}

export function truncated(form: Form, depth: number): Form {
  if (form === 'any' || form === JSON_VALUE) return form;
  const shorten = (variant: Variant): Variant =>
    withInner(variant, depth <= 0 ? null : (innerOf(variant)?.map((inner) => truncated(inner, depth - 1)) ?? null));
  return form.map((variant) => [shorten(variant)]).reduce<Form>(join, []);
}

/** Whether every value of the form `inner` is sure to have the form `outer`. */
export function includes(outer: Form, inner: Form): boolean {
  if (outer === 'any' || inner === 'any') return outer === 'any';
  if (outer === inner) return true;
  const covers = (wide: Variant, narrow: Variant): boolean => {
    if (wide.kind === 'foreign' && wide.mask === Kind.function) return maskOf(narrow) === Kind.function;
    if (labelOf(wide) === 'f64' && narrow.kind === 'f64') return true;
    if (labelOf(wide) !== labelOf(narrow)) return false;
    const [left, right] = [innerOf(wide), innerOf(narrow)];
    return left === null || (right !== null && left.every((form, at) => includes(form, right[at])));
  };
  return inner.every((narrow) => outer.some((wide) => covers(wide, narrow)));
}
