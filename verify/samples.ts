// Seeded inputs for a function: small values, the ends of each type, and the constants that its own text mentions.
import { reachableFrom } from '../vm/analysis/reach.js';
import { type BirFunction, forEachInstruction, type Program } from '../vm/bir/program.js';
import { I64_MAX, I64_MIN, saturate } from '../vm/values/integer.js';
import { attempt, type Datum, datumOf, NoDatum, recordDatum, sourceOf } from './data.js';
import { inputForms } from './inputs.js';
import { type Inputs, NO_SURROUNDINGS } from './runner.js';
import { isInLibrary, type Unit } from './subject.js';
import { declaredParts, type Form, I64, type Variant, variantsOf } from './values/form.js';

const INTEGERS = [
  0n,
  1n,
  -1n,
  2n,
  255n,
  256n,
  2n ** 31n,
  2n ** 32n,
  2n ** 53n + 1n,
  I64_MAX,
  I64_MAX - 1n,
  I64_MIN,
  I64_MIN + 1n,
];
const FLOATS = [0, 1, -1, 0.5, -2.5, 100, 1e300, -1e300];
const TEXTS = ['', 'a', 'B', 'abc', ' ', '/', '..', '.', ',', '7', '-12', 'é', '😀', '\n'];

/** Levels of one sample. */
const MAX_DEPTH = 5;

export class Sampler {
  private state = 0x9e3779b9;
  private readonly integers = new Set<bigint>();
  private readonly floats = new Set(FLOATS);
  readonly texts = new Set<string>();

  constructor(
    private readonly program: Program,
    roots: readonly BirFunction[],
  ) {
    for (const { body } of [...reachableFrom(roots)].filter((each) => !isInLibrary(each))) {
      forEachInstruction(body, ({ op, args }) => {
        for (const operand of op === 'fail' ? [] : args)
          if (typeof operand === 'object') this.note(datumOf(operand.value));
      });
    }
  }

  private note(constant: Datum | undefined): void {
    if (constant?.kind === 'string') this.texts.add(constant.value);
    if (constant?.kind === 'f64') for (const step of [0, -0.25, 0.25]) this.floats.add(constant.value + step);
    if (constant?.kind === 'i64')
      for (const step of [0n, -1n, 1n]) this.integers.add(BigInt(saturate(constant.value + step)));
  }

  /** Xorshift. */
  below(bound: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 4) % bound;
  }

  pick<T>(preferred: Iterable<T>, others: readonly T[] = []): T {
    const own = [...preferred];
    const choices = own.length > 0 && (others.length === 0 || this.below(4) > 0) ? own : others;
    return choices[this.below(choices.length)];
  }

  private some<T>(limit: number, make: () => T): T[] {
    return Array.from({ length: this.below(limit + 1) }, make);
  }

  integer(): bigint {
    const choice = this.below(8);
    if (choice < 2) return this.pick(this.integers, INTEGERS);
    if (choice === 2) return this.pick(INTEGERS);
    return BigInt(
      choice < 6 ? this.below(14) - 3 : choice === 6 ? this.below(300) - 50 : this.below(2_000_000) - 500_000,
    );
  }

  /** A value without an annotation is mostly an integer, and never a float or a bool. */
  sample(form: Form, depth: number): Datum {
    const isPlausible = ({ kind }: Variant): boolean =>
      kind !== 'foreign' && (form !== 'any' || (kind !== 'bool' && kind !== 'f64'));
    const variants = variantsOf(form === 'any' && this.below(depth + 2) > 0 ? I64 : form, this.program).filter(
      isPlausible,
    );
    if (variants.length === 0 || depth > MAX_DEPTH) throw new NoDatum();
    const variant = this.pick(variants);
    const inner = (part: Form): Datum => this.sample(part, depth + 1);
    const size = depth === 0 ? 8 : depth < 3 ? 3 : 0;
    switch (variant.kind) {
      case 'i64':
        return { kind: 'i64', value: this.integer() };
      case 'f64':
        return { kind: 'f64', value: this.pick(this.floats) };
      case 'bool':
        return { kind: 'bool', value: this.below(2) === 0 };
      case 'string': {
        const piece = (): string => this.pick(this.texts, TEXTS);
        return { kind: 'string', value: this.below(2) === 0 ? piece() : this.some(4, piece).join('') };
      }
      case 'array':
        return { kind: 'array', items: this.some(size, () => inner(variant.element)) };
      case 'tuple':
        return { kind: 'tuple', items: variant.parts?.map(inner) ?? this.some(3, () => inner('any')) };
      case 'map': {
        const entries = this.some(size, () => [inner(variant.key), inner(variant.value)] as const);
        return { kind: 'map', entries: [...new Map(entries.map((entry) => [sourceOf(entry[0]), entry])).values()] };
      }
      case 'record':
        return recordDatum(variant.shape, declaredParts(variant.shape, this.program).map(inner));
      case 'foreign':
        throw new NoDatum();
    }
  }
}

/** Up to `count` different inputs of the declared types, the same at every call. They may break a `requires`. */
export function samplesFor(unit: Unit, count: number): Inputs[] {
  const sampler = new Sampler(unit.fn.program, [unit.fn]);
  const forms = inputForms(unit);
  const samples = new Map<string, Inputs>();
  for (let tries = 0; tries < count; tries++) {
    const args = attempt(() => forms.map((form) => sampler.sample(form, 0)));
    if (args) samples.set(args.map(sourceOf).join(), { args, surroundings: NO_SURROUNDINGS });
  }
  return [...samples.values()];
}
