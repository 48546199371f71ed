// C expressions, with what is known of their values. A register that holds one kind of number, or a bool, is unboxed.
import { ANY, Kind, NUMBER } from '../../vm/values/kinds.js';

export type Form = 'int' | 'float' | 'bool' | 'value';

export const C_TYPES: Readonly<Record<Form, string>> = {
  int: 'int64_t',
  float: 'double',
  bool: 'bool',
  value: 'Value',
};

export interface Term {
  readonly code: string;
  readonly form: Form;
  readonly kinds: number;
  /** Whether it may have a reference count. */
  readonly counted: boolean;
}

/** A C condition, or its outcome if that is known. */
export type Condition = string | boolean;

export function formOf(kinds: number): Form {
  const plain = kinds & ANY;
  return plain === Kind.i64 ? 'int' : plain === Kind.f64 ? 'float' : plain === Kind.bool ? 'bool' : 'value';
}

export function isCounted(kinds: number): boolean {
  return (kinds & ANY & ~NUMBER) !== 0;
}

/** `code` is in the form that goes with the kinds. */
export function term(code: string, kinds: number): Term {
  return { code, form: formOf(kinds), kinds: kinds & ANY, counted: isCounted(kinds) };
}

/** `code` is a `Value`, whatever its kinds. */
export function valueTerm(code: string, kinds: number = ANY): Term {
  return { ...term(code, kinds), form: 'value' };
}

export function boxed({ code, form }: Term): string {
  return form === 'value' ? code : `of_${form}(${code})`;
}

/** A reference of the reader's own. */
export function shared(each: Term): string {
  return each.counted ? `retain(${each.code})` : boxed(each);
}

/** The term must be of a kind that has this form; a bool will do for an int. */
export function inForm(each: Term, form: Form): string {
  if (form === 'value') return boxed(each);
  if (form === each.form) return each.code;
  return `${boxed(each)}.${form === 'float' ? 'f' : 'i'}`;
}

export function kindMask(mask: number): string {
  const names = Object.entries(Kind).flatMap(([name, kind]) => (mask & kind ? [name.toUpperCase()] : []));
  return mask === ANY ? 'ANY' : names.length === 1 ? names[0] : `(${names.join(' | ')})`;
}

export function hasKind({ code, kinds }: Term, mask: number): Condition {
  const possible = kinds & mask;
  if (possible === 0 || possible === kinds) return possible !== 0;
  return formOf(possible) === 'value'
    ? `(${code}.tag & ${kindMask(possible)})`
    : `${code}.tag == ${kindMask(possible)}`;
}

export function all(...conditions: Condition[]): Condition {
  const open = conditions.filter((condition) => condition !== true);
  return !open.includes(false) && (open.length === 0 || [...new Set(open)].join(' && '));
}

const encoder = new TextEncoder();

/** Nothing in it can end the literal or form a trigraph. */
export function stringLiteral(text: string): string {
  const plain = /[ !#-)+->@-[\]-~]/;
  const spelled = Array.from(encoder.encode(text), (byte) => {
    const character = String.fromCharCode(byte);
    return plain.test(character) ? character : `\\${byte.toString(8).padStart(3, '0')}`;
  });
  return `"${spelled.join('')}"`;
}
