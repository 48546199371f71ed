// Chooses the "wide" registers and results: those in which generated code keeps an i64 as two 32-bit halves (see
// halves.ts), because as a value it would often be a bigint, which costs an allocation for each operation.
//
// Halves pay where an operation on bits makes a value and another uses it. So a place is wide if such a result can flow
// to it, and its value can flow on to such an operand. Ordinary arithmetic is quicker on numbers, and often has a
// `>> 1` or an `& 1` in it, so only the operations that mix bits spread their influence through sums. The choice affects
// speed alone: any register may be wide, whatever it comes to hold.
import { type BirFunction, forEachInstruction, type Instruction, type Operand, type Program } from '../bir/program.js';
import { nativeNameOf } from '../natives/recognise.js';
import { Kind } from '../values/kinds.js';
import { isTranslatable } from './bounds.js';
import { BIG, type Kinds } from './kinds.js';
import { originsOf } from './tuples.js';

const MIXING = new Set(['bit_xor', 'shl', 'wrapping_add', 'wrapping_mul']);
const MASKING = new Set(['bit_and', 'bit_or']);
const ON_BITS = new Set([...MIXING, ...MASKING, 'bit_not', 'shr']);
const SUMS = new Set(['add', 'sub', 'neg']);
/** They can read halves, and give an ordinary value. */
const READERS = new Set(['eq', 'ne', 'lt', 'le', 'gt', 'ge', 'mod', 'to_float', 'truth']);

/** A wide parameter takes up to three places on the stack. */
const MAX_PARAMETERS = 12;

/** A register, or a function's result, that may hold a bigint. */
interface Place {
  readonly onward: Link[];
  readonly back: Link[];
}

interface Link {
  readonly place: Place;
  /** Whether the value passes unchanged. */
  readonly isCopy: boolean;
}

function reached(start: Iterable<Place>, direction: keyof Place, through: 'copies' | 'all'): Set<Place> {
  const found = new Set(start);
  for (const each of found)
    for (const { place, isCopy } of each[direction]) if (isCopy || through === 'all') found.add(place);
  return found;
}

function worksOnBits({ body }: BirFunction): boolean {
  let found = false;
  forEachInstruction(body, (each) => (found ||= each.op === 'operate' && ON_BITS.has(each.operation.name)));
  return found;
}

/** A literal that leaves no more than 31 bits of what it masks. */
export function isSmallMask(operand: unknown): boolean {
  return typeof operand === 'number' && operand >= 0 && operand < 2 ** 31;
}

export class Widths {
  /** By function: a place for each register, then one for its result. */
  private readonly places: (Place | undefined)[][] = [];
  private readonly wide = new Set<Place | undefined>();
  private readonly results = { mixed: new Set<Place>(), ofBits: new Set<Place>() };
  private readonly operands = { mixed: new Set<Place>(), ofBits: new Set<Place>(), read: new Set<Place>() };

  constructor(program: Program, kinds: Kinds) {
    const functions = program.functions.filter(isTranslatable);
    if (!functions.some(worksOnBits)) return;
    const placeIf = (may: boolean): Place | undefined => (may ? { onward: [], back: [] } : undefined);
    for (const fn of functions) {
      const given = fn.params + fn.captures;
      const first = given > MAX_PARAMETERS ? given : 0;
      this.places[fn.index] = [
        ...fn.registers.map((_, register) => placeIf(register >= first && (kinds.of(fn, register) & BIG) !== 0)),
        placeIf(kinds.resultOf(fn) === (Kind.i64 | BIG) && nativeNameOf(fn) === undefined),
      ];
    }
    for (const fn of functions) forEachInstruction(fn.body, (instruction) => this.connect(fn, instruction));
    this.choose();
  }

  isWide(fn: BirFunction, register: number): boolean {
    return this.wide.has(this.places[fn.index]?.[register]);
  }

  hasWideRegisters(fn: BirFunction): boolean {
    return this.places[fn.index]?.some((place) => this.wide.has(place)) ?? false;
  }

  /** Whether it returns halves. Its result is then surely an i64. */
  givesHalves(fn: BirFunction): boolean {
    return this.wide.has(this.places[fn.index]?.at(-1));
  }

  private choose(): void {
    const { results, operands } = this;
    const mixed = reached(results.mixed, 'onward', 'all');
    const ofBits = reached(results.ofBits, 'onward', 'copies');
    const mixedOn = [...operands.mixed, ...[...operands.ofBits].filter((place) => mixed.has(place))];
    const read = [...operands.read].filter((place) => mixed.has(place) && ofBits.has(place));
    const used = [...reached(mixedOn, 'back', 'all'), ...reached([...operands.ofBits, ...read], 'back', 'copies')];
    for (const place of used) if (mixed.has(place) || ofBits.has(place)) this.wide.add(place);
  }

  private connect(fn: BirFunction, instruction: Instruction): void {
    const own = this.places[fn.index];
    const placeOf = (operand: Operand): Place | undefined => (typeof operand === 'number' ? own[operand] : undefined);
    const link = (from: Place | undefined, to: Place | undefined, isCopy: boolean): void => {
      if (from === undefined || to === undefined) return;
      from.onward.push({ place: to, isCopy });
      to.back.push({ place: from, isCopy });
    };
    const note = (set: Set<Place>, places: readonly (Place | undefined)[]): void => {
      for (const place of places) if (place !== undefined) set.add(place);
    };
    const { op, args } = instruction;
    if (op === 'return') link(placeOf(args[0]), own.at(-1), true);
    else if (op === 'if') note(this.operands.read, args.map(placeOf));
    else if (op === 'move' || op === 'check') link(placeOf(args[0]), own[instruction.target], true);
    else if (op === 'part') {
      for (const origin of originsOf(fn, args[0]) ?? []) {
        const part = origin.parts[instruction.index];
        if (typeof part === 'number') link(this.places[origin.fn.index]?.[part], own[instruction.target], true);
      }
    } else if (op === 'call') {
      const callee = this.places[instruction.callee.index] ?? [];
      args.forEach((operand, position) => link(placeOf(operand), callee[position], true));
      link(callee.at(-1), own[instruction.target], true);
    } else if (op === 'operate') {
      const { name } = instruction.operation;
      // Parameters are left out, or one hash that is given to `max` would slow all its other callers.
      const isLocal = (operand: Operand): boolean => typeof operand === 'number' && operand >= fn.params;
      if (READERS.has(name)) note(this.operands.read, args.filter(isLocal).map(placeOf));
      if (!ON_BITS.has(name) && !SUMS.has(name)) return;
      const masksLittle = args.some((operand) => typeof operand !== 'number' && isSmallMask(operand.value));
      const target = name === 'bit_and' && masksLittle ? undefined : own[instruction.target];
      const sources = (name === 'shl' || name === 'shr' ? args.slice(0, 1) : args).map(placeOf);
      for (const source of sources) link(source, target, false);
      if (SUMS.has(name)) return;
      const mixes = MIXING.has(name) || (MASKING.has(name) && !masksLittle);
      for (const role of mixes ? (['mixed', 'ofBits'] as const) : (['ofBits'] as const)) {
        note(this.operands[role], sources);
        note(this.results[role], [target]);
      }
    }
  }
}
