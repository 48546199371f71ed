// The seed and the effort of every generated test. The same two values always give the same cases.
//
//   BRIKC_SEED=7 BRIKC_EFFORT=20 npx vitest run tests/vm/engines

function setting(name, wanted, isValid) {
  const value = Number(process.env[name] || 1);
  if (!isValid(value)) throw new Error(`${name} must be ${wanted}, but it is "${process.env[name]}"`);
  return value;
}

export const SEED = setting(
  'BRIKC_SEED',
  'a whole number from 1 to 1000000000',
  (value) => Number.isInteger(value) && value >= 1 && value <= 1e9,
);

export const EFFORT = setting('BRIKC_EFFORT', 'a number above 0', (value) => Number.isFinite(value) && value > 0);

/** Keeps the cases of one BRIKC_SEED apart from those of the next. */
const SEED_SPACING = 1_000_000;

/** How many cases to try, given how many are tried by default. */
export function scaled(count) {
  return Math.ceil(count * EFFORT);
}

/** A time limit that grows with the effort. */
export function scaledTimeout(milliseconds) {
  return Math.min(Math.max(milliseconds, scaled(milliseconds)), 2 ** 31 - 1);
}

/** Seeds for our own generators. By default they are `count` numbers, counting up from `from`. */
export function seeds(count, { from = 1 } = {}) {
  return Array.from({ length: scaled(count) }, (_, index) => (SEED - 1) * SEED_SPACING + from + index);
}

/** The parameters of fast-check's `assert` and `sample`, for `count` runs by default. */
export function runs(count) {
  return { seed: SEED, numRuns: scaled(count) };
}
