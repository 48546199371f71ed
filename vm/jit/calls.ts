// How generated functions call one another. Function number 3 is `f3(d, …parameters, …captures, …flags)`, where `d` is
// the call depth (see bounds.ts) and the flags are those of ownership.ts. A parameter that can only be an f64 is passed
// as a bare JavaScript number.
import type { BirFunction } from '../bir/program.js';
import { Kind } from '../values/kinds.js';
import type { Constants } from './constants.js';
import { always, choose, type Path } from './expression.js';
import type { Kinds } from './kinds.js';
import type { Ownership } from './ownership.js';

/** What is known of the whole program. */
export interface Facts {
  readonly kinds: Kinds;
  readonly ownership: Ownership;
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

export function call(
  callee: BirFunction,
  args: readonly Path[],
  flagOf: (parameter: number) => string,
  facts: Facts,
): Path {
  const values = args.map((path, index) => choose([path], isBare(facts.kinds.of(callee, index))));
  const gives = `f${callee.index}(${['d', ...values, ...flaggedParameters(callee, facts).map(flagOf)].join(', ')})`;
  return isBare(facts.kinds.resultOf(callee)) ? { when: [], gives, bare: true } : always(gives);
}

/** Makes the function callable from the interpreter, and if it is an entry, as a value and from outside. */
export function entryOf(fn: BirFunction, facts: Facts): string {
  const params = range(fn.params).map((index) => `a${index}`);
  const args = [...params, ...range(fn.captures).map((index) => `self.f${index}`)].map(always);
  const result = choose([call(fn, args, () => 'false', facts)], false);
  const shape = facts.constants.shape(fn.shape);
  return `${facts.kinds.entries.has(fn) ? `${shape}.entry = ` : ''}${shape}.direct = (${['d', 'self', ...params].join(', ')}) => ${result};\n`;
}

/** A statement that leaves the whole call to the interpreter. */
export function descent(fn: BirFunction, depth: string, facts: Facts): string {
  const args = range(fn.params + fn.captures).map((index) =>
    isBare(facts.kinds.of(fn, index)) ? `new Float(r${index})` : `r${index}`,
  );
  const result = choose(
    [always(`descend(${facts.constants.fn(fn)}, ${depth}, [${args.join(', ')}])`)],
    isBare(facts.kinds.resultOf(fn)),
  );
  return facts.ownership.givesFlag(fn) ? `{ t = ${result}; given = false; return t; }` : `return ${result};`;
}
