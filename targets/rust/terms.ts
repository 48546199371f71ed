// Rust expressions, and the form in which each holds its value. Text from a program enters the code only through
// `stringLiteral`, as printable ASCII.
import { ANY, Kind } from '../../vm/values/kinds.js';
import { showFloat } from '../../vm/values/show.js';

/** A scalar is bare. A `place` is a `Value` that is only borrowed, and a `value` one that must be used once. */
export type Form = 'int' | 'float' | 'bool' | 'place' | 'value';

export interface Term {
  /** A method can be called on it as it stands. */
  readonly code: string;
  readonly form: Form;
  readonly kinds: number;
}

export const RUST_TYPES: Readonly<Record<Form, string>> = {
  int: 'i64',
  float: 'f64',
  bool: 'bool',
  place: 'Value',
  value: 'Value',
};

const CASES = { int: 'Int', float: 'Float', bool: 'Bool' };

export function formOf(kinds: number): Exclude<Form, 'place'> {
  const kind = kinds & ANY;
  return kind === Kind.i64 ? 'int' : kind === Kind.f64 ? 'float' : kind === Kind.bool ? 'bool' : 'value';
}

export function term(code: string, kinds: number): Term {
  return { code, form: formOf(kinds), kinds: kinds & ANY };
}

export function isWithin({ kinds }: Term, mask: number): boolean {
  return (kinds & ~mask) === 0;
}

export function owned({ code, form }: Term): string {
  return form === 'value' ? code : form === 'place' ? `share(&${code})` : `${CASES[form]}(${code})`;
}

export function borrowed(subject: Term): string {
  return `&${subject.form === 'place' ? subject.code : owned(subject)}`;
}

export function inForm(subject: Term, wanted: Form): string {
  const { code, form } = subject;
  if (wanted === 'value' || wanted === 'place') return owned(subject);
  if (form === wanted) return code;
  return `${form === 'place' ? code : owned(subject)}.${wanted}()`;
}

export function stringLiteral(text: string): string {
  const escape = (character: string): string =>
    ({ '\n': '\\n', '"': '\\"', '\\': '\\\\' })[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return `"${text.replace(/[^ !#-[\]-~]/gu, escape)}"`;
}

export function intLiteral(n: number | bigint): string {
  return n < 0 ? `(${n}i64)` : `${n}i64`;
}

export function floatLiteral(x: number): string {
  if (!Number.isFinite(x)) return `f64::${Number.isNaN(x) ? 'NAN' : x > 0 ? 'INFINITY' : 'NEG_INFINITY'}`;
  return showFloat(x).startsWith('-') ? `(${showFloat(x)}f64)` : `${showFloat(x)}f64`;
}
