// The code for integers that are kept as two signed 32-bit halves. wide.ts chooses where that is.
//
// A wide register in slot 2 is the variables `l2` and `h2`. If it may also hold something other than an i64, `r2` has
// that value, and is `undefined` while the halves count. `t` and `u` are scratch variables.
import type { Assignment } from '../bir/program.js';
import { highHalf, splitInt } from '../values/halves.js';
import { Kind } from '../values/kinds.js';
import { numberLiteral } from './constants.js';
import { always, type Halves, isOnly, type Path, type Term, type Test } from './expression.js';
import { isSmallMask } from './wide.js';

export function halvesNamed(suffix: number | string, mayHoldOthers = false): Halves {
  return { low: `l${suffix}`, high: `h${suffix}`, other: mayHoldOthers ? `r${suffix}` : undefined };
}

/** Scratch variables: for each operand that has to be split, and for a result that has to be joined. */
const SPLIT_OPERANDS = [halvesNamed('a'), halvesNamed('b')];
export const SPARE = halvesNamed('c');
/** For operands that have to be joined. */
export const JOINED = ['va', 'vb', 'vc', 'vd'];
export const SCRATCH = ['u', ...JOINED, ...[...SPLIT_OPERANDS, SPARE].flatMap(({ low, high }) => [low, high])];

/** The value of a wide register. It may allocate. */
export function joined({ low, high, other }: Halves): string {
  return `(${other === undefined ? '' : `${other} !== undefined ? ${other} : `}${high} === 0 ? ${low} >>> 0 : joinHalves(${low}, ${high}))`;
}

function isInt(value: string): string {
  return `(typeof ${value} === "number" || typeof ${value} === "bigint")`;
}

/** Takes both halves from a call that gives them. */
export function received(call: string, { low, high }: Halves): string {
  return `${low} = ${call} | 0, ${high} = highHalf[0]`;
}

function split(value: string, into: Halves): string {
  const small = `typeof ${value} === "number" && ${value} >= 0 && ${value} <= ${2 ** 32 - 1}`;
  return `${small} ? (${into.low} = ${value} | 0, ${into.high} = 0) : (${received(`splitInt(${value})`, into)})`;
}

/** Statements that put any value into a wide register. */
export function stored(value: string, into: Halves): string {
  const { other } = into;
  if (other === undefined) return `t = ${value}; ${split('t', into)};`;
  return `${other} = ${value}; if ${isInt(other)} { ${split(other, into)}; ${other} = undefined; }`;
}

/** Its halves, if no code is needed to get them. */
function knownHalves({ halves, literal }: Term): Halves | undefined {
  if (typeof literal !== 'number' && typeof literal !== 'bigint') return halves;
  return { low: numberLiteral(splitInt(literal)), high: numberLiteral(highHalf[0]), other: undefined };
}

/** The arguments for a wide parameter, in the order of `variablesOf`. */
export function passed(term: Term, parameter: Halves): string[] {
  const { value } = term;
  const { low, high, other } = knownHalves(term) ?? {
    low: `splitInt(${value})`,
    high: 'highHalf[0]',
    other: `${isInt(value)} ? undefined : ${value}`,
  };
  return parameter.other === undefined ? [low, high] : [other ?? 'undefined', low, high];
}

export function variablesOf({ low, high, other }: Halves): string[] {
  return other === undefined ? [low, high] : [other, low, high];
}

/** The statement that returns the halves of an i64. */
export function returned(term: Term): string {
  const halves = knownHalves(term);
  return halves ? `highHalf[0] = ${halves.high}; return ${halves.low};` : `return splitInt(${term.value});`;
}

/** One way to do an instruction on halves: statements that write the result's halves, or an ordinary result. */
export type Way = { readonly when: readonly Test[] } & ({ readonly writes: string } | { readonly gives: Path });

type Rule = (a: Halves, b: Halves, result: Halves, terms: readonly Term[]) => Way;

/** The result may be an operand too, so each rule reads a half for the last time before it writes it. */
function writes(...statements: string[]): Way {
  return { when: [], writes: statements.map((each) => `${each};`).join(' ') };
}

function gives(code: string): Way {
  return { when: [], gives: always(code) };
}

function bitwise(symbol: string): Rule {
  return (a, b, { low, high }) =>
    writes(`${low} = ${a.low} ${symbol} ${b.low}`, `${high} = ${a.high} ${symbol} ${b.high}`);
}

/** `near` shifts by 0 to 31, and `far` by 32 to 63. JavaScript's own shifts take their count modulo 32. */
function shift(ways: (a: Halves, count: string, result: Halves) => { near: string; far: string }): Rule {
  return (a, b, result, [, { literal }]) => {
    if (typeof literal === 'number' && literal >= 0 && literal < 64)
      return writes(ways(a, String(literal), result)[literal < 32 ? 'near' : 'far']);
    const { near, far } = ways(a, 't', result);
    return { ...writes(`if (t < 32) ${near}; else ${far}`), when: [`(${b.high} | (t = ${b.low}) >>> 6) === 0`] };
  };
}

/** The bits that a shift by `count` moves into the other half. A shift by 32 must be made in two steps. */
function crossing(half: string, symbol: string, count: string): string {
  return Number(count) > 0 ? `${half} ${symbol} ${32 - Number(count)}` : `${half} ${symbol} 1 ${symbol} ~${count}`;
}

/** Leaves the low half in `t` and the high half in `u`. The carry takes no branch, which could not be predicted. */
function sum(a: Halves, b: Halves): string {
  const carry = `((${a.low} & ${b.low} | (${a.low} | ${b.low}) & ~t) >>> 31)`;
  return `t = ${a.low} + ${b.low} | 0, u = (${a.high} + ${b.high} | 0) + ${carry} | 0`;
}

/** Here and in `add`, a result that would saturate is left to the general path. */
function difference(a: Halves, b: Halves, { low, high }: Halves): Way {
  const borrow = `((~${a.low} & ${b.low} | (~${a.low} | ${b.low}) & t) >>> 31)`;
  const both = `t = ${a.low} - ${b.low} | 0, u = (${a.high} - ${b.high} | 0) - ${borrow} | 0`;
  return {
    ...writes(`${low} = t`, `${high} = u`),
    when: [`(${both}, (${a.high} ^ ${b.high}) & (${a.high} ^ u)) >= 0`],
  };
}

/** The high half of the product of the low halves comes from their 16-bit quarters. */
const product: Rule = (a, b, { low, high }) => {
  const [a0, a1, b0, b1] = [a, b].flatMap((each) => [`${each.low} & 65535`, `${each.low} >>> 16`]);
  return writes(
    `t = (Math.imul(${a0}, ${b0}) >>> 16) + Math.imul(${a1}, ${b0}) | 0`,
    `u = (t & 65535) + Math.imul(${a0}, ${b1}) | 0`,
    `u = Math.imul(${a1}, ${b1}) + (t >>> 16) + (u >>> 16) + Math.imul(${a.low}, ${b.high}) | 0`,
    `${high} = Math.imul(${a.high}, ${b.low}) + u | 0`,
    `${low} = Math.imul(${a.low}, ${b.low})`,
  );
};

function ordering(symbol: string): Rule {
  return (a, b) =>
    gives(`(${a.high} === ${b.high} ? ${a.low} >>> 0 ${symbol} ${b.low} >>> 0 : ${a.high} ${symbol} ${b.high})`);
}

const ZERO: Halves = { low: '0', high: '0', other: undefined };

const copy: Rule = (a, _, { low, high }) => writes(`${low} = ${a.low}`, `${high} = ${a.high}`);

const RULES: Readonly<Record<string, Rule | undefined>> = {
  bit_and: (a, b, result, terms) =>
    terms.some(({ literal }) => isSmallMask(literal))
      ? gives(`${a.low} & ${b.low}`)
      : bitwise('&')(a, b, result, terms),
  bit_or: bitwise('|'),
  bit_xor: bitwise('^'),
  bit_not: (a, _, { low, high }) => writes(`${low} = ~${a.low}`, `${high} = ~${a.high}`),
  shl: shift((a, count, { low, high }) => ({
    near: `${high} = ${a.high} << ${count} | ${crossing(a.low, '>>>', count)}, ${low} = ${a.low} << ${count}`,
    far: `${high} = ${a.low} << ${count}, ${low} = 0`,
  })),
  shr: shift((a, count, { low, high }) => ({
    near: `${low} = ${a.low} >>> ${count} | ${crossing(a.high, '<<', count)}, ${high} = ${a.high} >> ${count}`,
    far: `${low} = ${a.high} >> ${count}, ${high} = ${a.high} >> 31`,
  })),
  wrapping_add: (a, b, { low, high }) => writes(sum(a, b), `${low} = t`, `${high} = u`),
  wrapping_mul: product,
  add: (a, b, { low, high }) => ({
    ...writes(`${low} = t`, `${high} = u`),
    when: [`(${sum(a, b)}, (${a.high} ^ u) & (${b.high} ^ u)) >= 0`],
  }),
  sub: difference,
  neg: (a, _, result) => difference(ZERO, a, result),
  mod: (a, b) => ({
    ...gives(`remainderOfHalves(${a.low}, ${a.high}, t)`),
    when: [`(t = ${b.high} * ${2 ** 32} + (${b.low} >>> 0)) >= 1`, `t <= ${2 ** 50}`],
  }),
  eq: (a, b) => gives(`(${a.low} ^ ${b.low} | ${a.high} ^ ${b.high}) === 0`),
  ne: (a, b) => gives(`(${a.low} ^ ${b.low} | ${a.high} ^ ${b.high}) !== 0`),
  lt: ordering('<'),
  le: ordering('<='),
  gt: ordering('>'),
  ge: ordering('>='),
  truth: (a) => gives(`(${a.low} | ${a.high}) !== 0`),
  to_float: (a) => ({ when: [], gives: { when: [], gives: `${a.high} * ${2 ** 32} + (${a.low} >>> 0)`, bare: true } }),
};

/** The general path for these goes through bigints whenever the result is large, so halves are always quicker. */
const WRAPPING: readonly (Rule | undefined)[] = [RULES.wrapping_add, RULES.wrapping_mul];

function ruleFor(instruction: Assignment): Rule | undefined {
  if (instruction.op === 'operate') return RULES[instruction.operation.name];
  return instruction.op === 'move' || (instruction.op === 'check' && instruction.type.kind & Kind.i64)
    ? copy
    : undefined;
}

/** How to do the instruction on halves, where they are involved. `target` is undefined if that is not wide. */
export function wayOnHalves(
  instruction: Assignment,
  terms: readonly Term[],
  target: Halves | undefined,
): Way | undefined {
  const rule = ruleFor(instruction);
  if (rule === undefined || terms.some(({ kinds }) => !(kinds & Kind.i64))) return undefined;
  if (target === undefined && terms.every(({ halves }) => halves === undefined) && !WRAPPING.includes(rule))
    return undefined;
  const tests: Test[] = [];
  const [a, b] = terms.map((term, position) => {
    const known = knownHalves(term);
    if (known !== undefined) tests.push(known.other === undefined || `${known.other} === undefined`);
    else
      tests.push(isOnly(term, Kind.i64) || isInt(term.value), `(${split(term.value, SPLIT_OPERANDS[position])}, true)`);
    return known ?? SPLIT_OPERANDS[position];
  });
  const way = rule(a, b, target ?? SPARE, terms);
  return { ...way, when: [...tests, ...way.when] };
}
