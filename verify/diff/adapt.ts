// `adapt` of vm/adapt.ts on a symbolic JSON value: whether it fits a declared type, and the value of that type.
import { ANY, Kind } from '../../vm/values/kinds.js';
import type { Shape } from '../../vm/values/record.js';
import type { Type } from '../../vm/values/type.js';
import { summaryOfCall } from '../execute/calls.js';
import type { Machine } from '../execute/machine.js';
import { conform, type Conformed } from '../operations/conform.js';
import {
  allOf,
  and,
  bool,
  FALSE,
  forAll,
  int,
  ite,
  not,
  ONE,
  or,
  plus,
  same,
  type Term,
  TRUE,
  ZERO,
} from '../smt/term.js';
import { formOfType, includes, JSON_VALUE } from '../values/form.js';
import {
  type Case,
  choose,
  fields,
  type Items,
  just,
  NOTHING,
  remembering,
  satisfies,
  type Sym,
  type Table,
  tuple,
} from '../values/symbolic.js';
import { knownText } from '../values/texts.js';

/** Recursive types have no bottom. */
const MAX_DEPTH = 5;

const MISFIT: Conformed = { fits: FALSE, value: NOTHING };

/** Of choices that exclude each other. */
function oneOf(choices: readonly Conformed[]): Conformed {
  const possible = choices.filter(({ fits }) => fits !== FALSE);
  if (possible.length === 0) return MISFIT;
  return possible.reduceRight((rest, { fits, value }) => ({
    fits: or(fits, rest.fits),
    value: choose(fits, value, rest.value),
  }));
}

const only = (when: Term, { fits, value }: Conformed): Conformed => ({ fits: and(when, fits), value });

class Adapter {
  constructor(private readonly machine: Machine) {}

  adapt(value: Sym, type: Type, depth: number): Conformed {
    if (type.kind === ANY) return { fits: TRUE, value };
    if (depth > MAX_DEPTH) return this.anyValueOf(type, 'a deeply nested input');
    return oneOf(value.options.map(({ when, is }) => only(when, this.adaptCase(is, type, depth + 1))));
  }

  private anyValueOf(type: Type, source: string): Conformed {
    const { universe } = this.machine;
    return { fits: universe.unknownTruth(source), value: universe.unknown(formOfType(type, universe.program)) };
  }

  private adaptCase(is: Case, type: Type, depth: number): Conformed {
    const { universe } = this.machine;
    const { program } = universe;
    const forms = type.parts.map((part) => formOfType(part, program));
    if (is.kind === 'array' && type.kind === Kind.array && !includes(forms[0] ?? 'any', JSON_VALUE)) {
      const element = remembering((index) => this.adapt(is.at(index), type.parts[0], depth));
      const items: Items = { kind: 'array', length: is.length, element: forms[0], at: (index) => element(index).value };
      return { fits: forAll(is.length, (index) => element(index).fits), value: just(items) };
    }
    if (is.kind === 'array' && type.kind === Kind.tuple)
      return this.listed(is, type.parts, depth, (parts) => ({ fits: TRUE, value: tuple(parts) }));
    if (is.kind === 'map' && type.kind === Kind.map && forms.length > 0) return this.table(is, type, depth);
    const shapes = [...program.shapes.values()].filter(({ typeSymbol }) => typeSymbol === type.symbol);
    if (type.kind === Kind.struct) return is.kind === 'map' ? this.struct(is, shapes[0], depth) : MISFIT;
    if (type.kind === Kind.enum) return oneOf(shapes.map((shape) => this.variant(is, shape, depth)));
    return conform(universe, just(is), type);
  }

  private table(is: Table, type: Type, depth: number): Conformed {
    const { universe } = this.machine;
    const [key, value] = type.parts;
    const takesStrings = (key.kind & Kind.string) !== 0;
    const table = {
      ...is,
      value: formOfType(value, universe.program),
      get: (wanted: Sym) => this.adapt(is.get(wanted), value, depth).value,
    };
    // Whether every value fits is left open, but is the same wherever the type is, if that holds no declared one.
    const isPlain = ({ kind, parts }: Type): boolean =>
      kind !== Kind.struct && kind !== Kind.enum && parts.every(isPlain);
    const allFit = isPlain(value)
      ? universe.resultsOf('a map of the input', [just(is)]).holds(value.text)
      : universe.unknownTruth('a map of the input');
    return {
      fits: or(same(is.size, ZERO), and(bool(takesStrings), value.kind === ANY ? TRUE : allFit)),
      value: just(value.kind === ANY ? is : table),
    };
  }

  private listed(is: Items, types: readonly Type[], depth: number, make: (parts: Sym[]) => Conformed): Conformed {
    const parts = types.map((type, at) => this.adapt(is.at(int(at)), type, depth));
    const fits = and(same(is.length, int(types.length)), allOf(parts.map((part) => part.fits)));
    return fits === FALSE ? MISFIT : only(fits, make(parts.map(({ value }) => value)));
  }

  private made(shape: Shape, parts: readonly Sym[]): Conformed {
    const value = fields(shape, parts);
    const { validator } = shape;
    return {
      fits: validator ? this.machine.aside(() => summaryOfCall(this.machine, validator, [value])).returns : TRUE,
      value,
    };
  }

  private struct(is: Table, shape: Shape, depth: number): Conformed {
    const keys = shape.fieldNames.map((name) => just(knownText(name)));
    const parts = keys.map((key, at): Conformed => {
      const given = only(is.has(key), this.adapt(is.get(key), shape.fieldTypes[at], depth));
      const fallback = shape.defaults[at];
      if (!fallback) return given;
      const isAbsent = or(
        not(is.has(key)),
        satisfies(is.get(key), ({ kind }) => bool(kind === 'tuple')),
      );
      const { returns, result } = this.machine.aside(() => summaryOfCall(this.machine, fallback, []));
      const asItIs = conform(this.machine.universe, result, shape.fieldTypes[at]);
      // A default is adapted too. That is rare, and it need not be JSON, so what comes of it is left open.
      const converted = (): Conformed =>
        only(not(asItIs.fits), this.anyValueOf(shape.fieldTypes[at], 'a default of another type than its field'));
      return oneOf([
        only(and(isAbsent, returns), asItIs.fits === TRUE ? asItIs : oneOf([asItIs, converted()])),
        only(not(isAbsent), given),
      ]);
    });
    const hasNoOther = shape.isOpen ? TRUE : same(is.size, plus(...keys.map((key) => ite(is.has(key), ONE, ZERO))));
    const fits = and(hasNoOther, allOf(parts.map((part) => part.fits)));
    return fits === FALSE
      ? MISFIT
      : only(
          fits,
          this.made(
            shape,
            parts.map(({ value }) => value),
          ),
        );
  }

  private variant(is: Case, shape: Shape, depth: number): Conformed {
    const name = knownText(shape.name.split('::')[1]);
    if (is.kind === 'string')
      return shape.size === 0 ? only(this.machine.universe.texts.equal(is, name), this.made(shape, [])) : MISFIT;
    if (is.kind !== 'map') return MISFIT;
    const key = just(name);
    const payloads = is.get(key).options.map(({ when, is: payload }) =>
      payload.kind === 'array'
        ? only(
            when,
            this.listed(payload, shape.fieldTypes, depth, (parts) => this.made(shape, parts)),
          )
        : MISFIT,
    );
    return only(and(same(is.size, ONE), is.has(key)), oneOf(payloads));
  }
}

export function adapted(machine: Machine, value: Sym, type: Type): Conformed {
  return new Adapter(machine).adapt(value, type, 0);
}
