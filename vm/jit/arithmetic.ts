// Fast paths for operators on numbers, strings and bools. Whatever they do not cover goes to the operation table.
// `t` is a scratch variable of the generated function.
import { SAFE } from '../values/integer.js';
import { Kind, NUMBER } from '../values/kinds.js';
import { LONG } from '../values/text.js';
import type { Constants } from './constants.js';
import {
  always,
  doubleOf,
  isBool,
  isFloat,
  isNumber,
  isOnly,
  isShortString,
  isString,
  type Path,
  type Term,
  type Test,
  within,
} from './expression.js';

export interface Context {
  readonly constants: Constants;
  readonly meetsFloats: boolean;
  /** Whether the first operand may be updated in place. */
  readonly owned: Test;
  /** Whether the first operand is read again later. */
  readonly staysInUse: boolean;
}

export type FastPaths = (terms: readonly Term[], context: Context) => Path[];

const INT32_MAX = 2 ** 31 - 1;
const UINT32_MAX = 2 ** 32 - 1;

/** Paths for operands of which at least one is an f64. Mixed ones are only worth their code beside a sure f64. */
function onDoubles(
  [a, b]: readonly Term[],
  context: Context,
  path: (x: string, y: string) => Omit<Path, 'when'>,
): Path[] {
  if (!context.meetsFloats) return [];
  const mixes = (other: Term, term: Term): boolean => other.double !== undefined || isOnly(term, Kind.i64);
  return [
    { when: [isFloat(a), isFloat(b)], ...path(doubleOf(a), doubleOf(b)) },
    { when: [mixes(a, b), isFloat(a), isNumber(b)], ...path(doubleOf(a), b.value) },
    { when: [mixes(b, a), isNumber(a), isFloat(b)], ...path(a.value, doubleOf(b)) },
  ];
}

function arithmetic(symbol: string, onInts: (a: Term, b: Term) => Path[]): FastPaths {
  return (terms, context) => [
    ...onInts(terms[0], terms[1]).map((path) => ({
      ...path,
      when: [isNumber(terms[0]), isNumber(terms[1]), ...path.when],
    })),
    ...onDoubles(terms, context, (x, y) => ({ gives: `${x} ${symbol} ${y}`, bare: true })),
  ];
}

/** Where V8 has seen only 32-bit results it drops the first test, whereas it makes the second in floating point. */
function isSafe(result: string, limits = `t <= ${SAFE} && t >= -${SAFE}`): Test {
  return `((t = ${result}) === (t | 0) || ${limits})`;
}

function exact(symbol: '+' | '-'): FastPaths {
  return arithmetic(symbol, (a, b) => {
    const limit = within(b, 0) !== true ? undefined : symbol === '+' ? `t <= ${SAFE}` : `t >= -${SAFE}`;
    return [{ when: [isSafe(`${a.value} ${symbol} ${b.value}`, limit)], gives: 't' }];
  });
}

const add: FastPaths = (terms, context) => {
  const [a, b] = terms;
  const text = (term: Term): string => {
    if (isOnly(term, Kind.string)) return term.value;
    return isOnly(term, Kind.i64) ? `"" + ${term.value}` : `show(${term.value})`;
  };
  const isShort = (term: Term): Test => (term.kinds & Kind.string ? isShortString(term) : isOnly(term, Kind.i64));
  const fits = `(t = ${a.value} + ${b.value}).length < ${LONG}`;
  const joinsText = isOnly(a, Kind.string) || isOnly(b, Kind.string);
  return [
    ...exact('+')(terms, context),
    {
      when: [joinsText, isShort(a), isShort(b), fits],
      gives: 't',
    },
    {
      when: [isOnly(a, Kind.string) && !isOnly(b, Kind.i64), isShortString(a), isNumber(b), fits],
      gives: 't',
    },
    { when: [isOnly(b, Kind.string) || isString(a)], gives: `concat(${text(a)}, ${text(b)})` },
  ];
};

function divisionPaths(a: Term, b: Term, small: (x: string, y: string) => string, large: string): Path[] {
  return [
    { when: [within(a, 0, INT32_MAX), within(b, 1, INT32_MAX)], gives: small(`(${a.value} | 0)`, `(${b.value} | 0)`) },
    { when: [b.literal === undefined ? `${b.value} !== 0` : b.literal !== 0], gives: large },
  ];
}

/** Tells V8 that a remainder by a small literal is small, so that it leaves floating point. */
function narrowed(remainder: string, divisor: Term): string {
  return within(divisor, 1, INT32_MAX + 1) === true ? `(${remainder}) | 0` : `${remainder} + 0`;
}

function remainder(a: string, b: Term): string {
  return narrowed(`${a} - Math.trunc(${a} / ${b.value}) * ${b.value}`, b);
}

/**
 * `t % m` for a literal `m`, where `t` is a double near a natural number whose exact low 32 bits are `low`. A product
 * with the reciprocal is within 1 of the quotient, and is much sooner done than a division.
 */
function byReciprocal(m: Term, low: string): string {
  if (within(m, 4, INT32_MAX) !== true) return '';
  const quotient = `t * ${1 / Number(m.literal)}`;
  const corrected = `< 0 ? t + ${m.value} : t >= ${m.value} ? t - ${m.value} : t) | 0`;
  // With a larger `m`, a remainder that is off by `m` does not fit in 32 bits.
  if (within(m, 4, 2 ** 30) !== true)
    return `t <= ${SAFE - INT32_MAX} ? ((t -= Math.floor(${quotient}) * ${m.value}) ${corrected} : `;
  return `t < ${Number(m.literal) * 2 ** 49} ? ((t = ${low} - Math.imul(${quotient}, ${m.value}) | 0) ${corrected} : `;
}

/** `(a * b + c) % m` and `(a * b + c) & m` as one, which needs no bigint for a product past 2^53. */
export function productPaths(name: 'mod' | 'bit_and', [a, b, c, m]: readonly Term[]): Path[] {
  const natural = [a, b, c, m].flatMap((term) => [isNumber(term), within(term, 0)]);
  const sum = `(t = ${a.value} * ${b.value}${c.literal === 0 ? '' : ` + ${c.value}`})`;
  const low = `(Math.imul(${a.value}, ${b.value}) + (${c.value} | 0) | 0)`;
  if (name === 'bit_and') {
    return [{ when: [...natural, within(m, 0, UINT32_MAX), `${sum} < 9.2e18`], gives: `(${low} & ${m.value}) >>> 0` }];
  }
  // With a large `m` the product falls on either side of this test, which then costs more than it saves.
  const small = within(m, 1, 2 ** 24) === true ? `t <= ${INT32_MAX} ? (t | 0) % ${m.value} : ` : '';
  const wide = narrowed(`productRemainder(${a.value}, ${b.value}, ${c.value}, ${m.value})`, m);
  return [
    {
      when: [...natural, within(m, 1, 2 ** 50), `${sum} < 9.2e18`],
      gives: `(${small}${byReciprocal(m, low)}t <= ${SAFE} ? ${remainder('t', m)} : ${wide})`,
    },
  ];
}

function ordering(symbol: string): FastPaths {
  return (terms, context) => {
    const [a, b] = terms;
    const gives = `${a.value} ${symbol} ${b.value}`;
    return [
      { when: [isOnly(a, Kind.i64) && isOnly(b, Kind.i64)], gives },
      { when: [isNumber(a), isNumber(b)], gives },
      ...onDoubles(terms, context, (x, y) => ({ gives: `${x} ${symbol} ${y}` })),
      { when: [isShortString(a), isShortString(b)], gives },
    ];
  };
}

const equality: FastPaths = ([a, b], { constants }) => {
  const same = `${a.value} === ${b.value}`;
  if (b.emptyShape !== undefined) return [always(`${a.value}.shape === ${constants.shape(b.emptyShape)}`)];
  if (a.double !== undefined && b.double !== undefined) return [always(`${a.double} === ${b.double}`)];
  const alike = [Kind.i64, Kind.bool].some((kind) => isOnly(a, kind) && isOnly(b, kind));
  return [
    { when: [alike || typeof a.literal === 'string' || typeof b.literal === 'string'], gives: same },
    { when: [isNumber(a), isNumber(b)], gives: same },
    { when: [isOnly(a, Kind.bool) || isOnly(b, Kind.bool), isBool(a), isBool(b)], gives: same },
    { when: [!isOnly(b, NUMBER), isShortString(a)], gives: same },
    always(`equal(${a.value}, ${b.value})`),
  ];
};

export function truthPaths(term: Term): Path[] {
  const { halves } = term;
  return [
    {
      when: [halves !== undefined && (halves.other === undefined || `${halves.other} === undefined`)],
      gives: `(${halves?.low} | ${halves?.high}) !== 0`,
    },
    { when: [isBool(term)], gives: `${term.value} === true` },
    { when: [isOnly(term, Kind.i64)], gives: `${term.value} !== 0` },
    always(`condition(${term.value})`),
  ];
}

function bitwise(symbol: string, wide: string): FastPaths {
  return ([a, b]) => [
    {
      when: [isNumber(a), isNumber(b), symbol === '&' || within(a, 0, UINT32_MAX), within(b, 0, UINT32_MAX)],
      gives: `(${a.value} ${symbol} ${b.value}) >>> 0`,
    },
    { when: [isNumber(a), isNumber(b)], gives: `${wide}(${a.value}, ${b.value})` },
  ];
}

function onDouble(apply: (x: string) => string): FastPaths {
  return ([a]) => [
    { when: [isFloat(a)], gives: apply(doubleOf(a)), bare: true },
    { when: [isNumber(a)], gives: apply(a.value), bare: true },
  ];
}

function floatMonomer(symbol: string): FastPaths {
  return (terms, context) => onDoubles(terms, context, (x, y) => ({ gives: `${x} ${symbol} ${y}`, bare: true }));
}

export const ARITHMETIC_PATHS: Readonly<Record<string, FastPaths | undefined>> = {
  add,
  sub: exact('-'),
  mul: arithmetic('*', (a, b) => [{ when: [isSafe(`${a.value} * ${b.value}`)], gives: 't + 0' }]),
  div: arithmetic('/', (a, b) =>
    divisionPaths(a, b, (x, y) => `${x} / ${y} | 0`, `Math.trunc(${a.value} / ${b.value}) + 0`),
  ),
  mod: arithmetic('%', (a, b) => divisionPaths(a, b, (x, y) => `${x} % ${y}`, remainder(a.value, b))),
  neg: ([a]) => [
    { when: [isNumber(a)], gives: `0 - ${a.value}` },
    { when: [isFloat(a)], gives: `-${doubleOf(a)}`, bare: true },
  ],
  not: ([a]) => [{ when: [isBool(a)], gives: `${a.value} === false` }],
  truth: ([a]) => truthPaths(a),
  bit_and: bitwise('&', 'andInts'),
  bit_or: bitwise('|', 'orInts'),
  bit_xor: bitwise('^', 'xorInts'),
  shl: ([a, b]) => [
    {
      when: [
        isNumber(a),
        isNumber(b),
        within(b, 0, 30),
        `(t = ${a.value} * (1 << ${b.value})) <= ${SAFE}`,
        `t >= -${SAFE}`,
      ],
      gives: 't',
    },
  ],
  shr: ([a, b]) => [
    {
      when: [isNumber(a), isNumber(b), within(a, 0, UINT32_MAX), within(b, 0, 31)],
      gives: `${a.value} >>> ${b.value}`,
    },
  ],
  eq: equality,
  ne: (terms, context) => equality(terms, context).map((path) => ({ ...path, gives: `!(${path.gives})` })),
  lt: ordering('<'),
  le: ordering('<='),
  gt: ordering('>'),
  ge: ordering('>='),
  to_float: onDouble((x) => x),
  to_int: ([a]) => [
    { when: [isOnly(a, Kind.f64), `Math.abs(${doubleOf(a)}) <= ${SAFE}`], gives: `Math.trunc(${doubleOf(a)}) + 0` },
  ],
  'MC_64.FADD': floatMonomer('+'),
  'MC_65.FSUB': floatMonomer('-'),
  'MC_66.FMUL': floatMonomer('*'),
  'MC_67.FDIV': floatMonomer('/'),
  'MC_68.FABS': onDouble((x) => `Math.abs(${x})`),
  'MC_70.FSQRT': onDouble((x) => `Math.sqrt(${x})`),
};
