// How generated functions call one another. Function number 3 is `f3(d, …parameters, …captures, …flags)`, where `d` is
// the call depth (see bounds.ts) and the flags are those of ownership.ts. A parameter that can only be an f64 is passed
// as a bare JavaScript number, and a wide parameter or result as halves (see wide.ts).
import { slotsOf } from '../analysis/slots.js';
import type { BirFunction } from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import type { Constants } from './constants.js';
import { always, choose, type Halves, itself, type Path, type Term, unknown } from './expression.js';
import { halvesNamed, joined, passed, variablesOf } from './halves.js';
import { BIG, type Kinds } from './kinds.js';
import type { Ownership } from './ownership.js';
import type { Widths } from './wide.js';

/** What is known of the whole program. */
export interface Facts {
  readonly kinds: Kinds;
  readonly ownership: Ownership;
  readonly widths: Widths;
  readonly constants: Constants;
}

export function isBare(kinds: number): boolean {
  return kinds === Kind.f64;
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function flaggedParameters(fn: BirFunction, { ownership }: Facts): number[] {
  return range(fn.params).filter((parameter) => ownership.takesFlag(fn, parameter));
}

/** The variables of a register, if it is wide. */
export function halvesOf(fn: BirFunction, register: number, { kinds, widths }: Facts): Halves | undefined {
  if (!widths.isWide(fn, register)) return undefined;
  return halvesNamed(slotsOf(fn).slotOf[register], kinds.of(fn, register) !== (Kind.i64 | BIG));
}

/** For the parameters and captures. */
export function parameterNames(fn: BirFunction, facts: Facts): string[] {
  return range(fn.params + fn.captures).flatMap((register) => {
    const halves = halvesOf(fn, register, facts);
    return halves ? variablesOf(halves) : `r${register}`;
  });
}

export function argumentsFor(callee: BirFunction, args: readonly Term[], facts: Facts): string[] {
  return args.flatMap((term, index) => {
    const halves = halvesOf(callee, index, facts);
    return halves ? passed(term, halves) : choose([itself(term)], isBare(facts.kinds.of(callee, index)));
  });
}

/** The call itself, which gives the result in whatever form the callee returns it. */
export function invocation(
  callee: BirFunction,
  args: readonly Term[],
  flagOf: (parameter: number) => string,
  facts: Facts,
): string {
  const values = argumentsFor(callee, args, facts);
  return `f${callee.index}(${['d', ...values, ...flaggedParameters(callee, facts).map(flagOf)].join(', ')})`;
}

export function call(
  callee: BirFunction,
  args: readonly Term[],
  flagOf: (parameter: number) => string,
  facts: Facts,
): Path {
  const gives = invocation(callee, args, flagOf, facts);
  if (facts.widths.givesHalves(callee)) return always(`joinHalves(${gives}, highHalf[0])`);
  return isBare(facts.kinds.resultOf(callee)) ? { when: [], gives, bare: true } : always(gives);
}

/** Makes the function callable from the interpreter, and if it is an entry, as a value and from outside. */
export function entryOf(fn: BirFunction, facts: Facts): string {
  const params = range(fn.params).map((index) => `a${index}`);
  const args = [...params, ...range(fn.captures).map((index) => `self.f${index}`)].map(unknown);
  const result = choose([call(fn, args, () => '0', facts)], false);
  const shape = facts.constants.shape(fn.shape);
  return `${facts.kinds.entries.has(fn) ? `${shape}.entry = ` : ''}${shape}.direct = (${['d', 'self', ...params].join(', ')}) => ${result};\n`;
}

/** A statement that leaves the whole call to the interpreter. */
export function descent(fn: BirFunction, depth: string, facts: Facts): string {
  const args = range(fn.params + fn.captures).map((index) => {
    const halves = halvesOf(fn, index, facts);
    return halves ? joined(halves) : isBare(facts.kinds.of(fn, index)) ? `new Float(r${index})` : `r${index}`;
  });
  const value = `descend(${facts.constants.fn(fn)}, ${depth}, [${args.join(', ')}])`;
  if (facts.widths.givesHalves(fn)) return `return splitInt(${value});`;
  const result = choose([always(value)], isBare(facts.kinds.resultOf(fn)));
  return facts.ownership.givesFlag(fn) ? `{ t = ${result}; given = 0; return t; }` : `return ${result};`;
}
