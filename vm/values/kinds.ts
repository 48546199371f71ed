/** The kinds of value, one bit each, so that a set of them is a mask. */
export const Kind = {
  i64: 1,
  f64: 2,
  bool: 4,
  string: 8,
  array: 16,
  map: 32,
  tuple: 64,
  struct: 128,
  enum: 256,
  function: 512,
} as const;

export const ANY = 1023;
/** What counts as an integer in arithmetic. */
export const INTEGER = Kind.i64 | Kind.bool;
export const NUMBER = INTEGER | Kind.f64;
export const KEY = Kind.string | Kind.i64;
