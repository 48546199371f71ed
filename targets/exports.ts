// What a compiled program offers to the code that imports it, under names that the target's language allows.
import { reachableFrom } from '../vm/analysis/reach.js';
import { adaptersOf, type BirFunction, type Program } from '../vm/bir/program.js';
import type { Type } from '../vm/values/type.js';
import { parametersOf } from '../host/embed/enter.js';
import { functionsOfCircuit, type Lack, refusalsIn, type Unit } from './unit.js';

export interface Parameter {
  readonly name: string;
  /** For messages, as in "the argument width". */
  readonly what: string;
  readonly type: Type | undefined;
}

export interface Offer {
  readonly name: string;
  /** Its key in `Program.exports`; undefined for the circuit. */
  readonly key: string | undefined;
  readonly fn: BirFunction;
  readonly parameters: readonly Parameter[];
}

/** Identifiers for `wanted`. A name that is reserved or taken gets `_` added until it is neither. */
export function identifiers(wanted: readonly string[], reserved: RegExp): string[] {
  const isPlain = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name) && !reserved.test(name);
  const taken = new Set(wanted.filter(isPlain));
  return wanted.map((name, index) => {
    if (isPlain(name) && wanted.indexOf(name) === index) return name;
    let changed = `${name}_`.replace(/\W/g, '_').replace(/^(?=\d|__)/, 'x');
    while (taken.has(changed) || reserved.test(changed)) changed += '_';
    taken.add(changed);
    return changed;
  });
}

/** The functions, then the circuit, which gives way if one of them has its name. */
export function offersOf({ exports, circuit }: Program, reserved: RegExp): Offer[] {
  const offers: Offer[] = [...exports].map(([key, fn]) => {
    const parameters = parametersOf(fn).map((each, at) => ({ ...each, name: fn.registers[at].replace('%', '') }));
    return { name: key, key, fn, parameters };
  });
  if (circuit !== undefined) {
    const parameters = circuit.inputs.map(({ name, type }) => ({ name, type, what: `the input ${name}` }));
    offers.push({ name: circuit.fn.name, key: undefined, fn: circuit.fn, parameters });
  }
  const renamed = <T extends { name: string }>(list: readonly T[]): T[] => {
    const wanted = list.map(({ name }) => name);
    return identifiers(wanted, reserved).map((name, at) => ({ ...list[at], name }));
  };
  return renamed(offers).map((offer) => ({ ...offer, parameters: renamed(offer.parameters) }));
}

/** What a target must translate or refuse: the circuit, or all of a file that has none. */
export function requiredFunctions(unit: Unit): BirFunction[] {
  const { circuit, exports } = unit.program;
  return circuit === undefined ? [...reachableFrom(exports.values())] : functionsOfCircuit(unit);
}

export interface Contents {
  readonly offers: readonly Offer[];
  readonly functions: Set<BirFunction>;
}

/** The offers that reach nothing that the target lacks, and all that the output then needs. */
export function contentsOf(unit: Unit, reserved: RegExp, lack: Lack): Contents {
  const isAvailable = (fn: BirFunction): boolean => refusalsIn(reachableFrom([fn]), '', lack).length === 0;
  const offers = offersOf(unit.program, reserved).filter(({ fn }) => isAvailable(fn));
  const adapters = [...unit.program.shapes.values()].flatMap(adaptersOf).filter(isAvailable);
  const roots = [...requiredFunctions(unit), ...offers.map(({ fn }) => fn), ...adapters];
  return { offers, functions: reachableFrom(roots) };
}
