// The variables of one Rust function. Values are in one array, `v`, since a single drop compiles much faster than many.
import { slotsOf } from '../../vm/analysis/slots.js';
import type { BirFunction, Operand } from '../../vm/bir/program.js';
import { ANY, Kind, NUMBER } from '../../vm/values/kinds.js';
import type { Variables } from '../lifetimes.js';
import type { Region } from '../steps.js';
import type { Constants } from './constants.js';
import { formOf, inForm, RUST_TYPES, term, type Term } from './terms.js';

/** What can be or hold a collection, and so is let go of as soon as it is dead. */
const HOLDING = ANY & ~NUMBER & ~Kind.string;

export class Frame implements Variables {
  private readonly places = new Map<string, number>();
  private readonly scalars = new Map<string, string>();

  /** A function in pieces keeps its scalars in `v` too. */
  constructor(
    readonly fn: BirFunction,
    readonly constants: Constants,
    private readonly inPieces: boolean,
  ) {}

  ofRegister(register: number): number | undefined {
    const holds = this.constants.kinds.of(this.fn, register) & HOLDING;
    return holds ? this.place(`held${slotsOf(this.fn).slotOf[register]}`) : undefined;
  }

  ofSequence({ loops }: Region): number {
    return this.place(`sequence${loops}`);
  }

  /** A variable that holds no collection. */
  local(name: string, kinds: number): Term {
    const form = formOf(kinds);
    if (form === 'value' || this.inPieces) return { code: `v[${this.place(name)}]`, form: 'place', kinds };
    this.scalars.set(`${form}_${name}`, RUST_TYPES[form]);
    return term(`${form}_${name}`, kinds);
  }

  /** A register without kinds is never reached with a value. */
  term(operand: Operand): Term {
    if (typeof operand !== 'number') return this.constants.literal(operand.value);
    const kinds = this.constants.kinds.of(this.fn, operand) & ANY || ANY;
    const place = this.ofRegister(operand);
    if (place !== undefined) return { code: `v[${place}]`, form: 'place', kinds };
    return this.local(`r${slotsOf(this.fn).slotOf[operand]}`, kinds);
  }

  /** `value` must not borrow `v`. */
  store(target: Term, value: Term): string {
    const code = inForm(value, target.form);
    return target.form === 'place' ? `put(&mut ${target.code}, ${code});` : `${target.code} = ${code};`;
  }

  clear(places: readonly number[]): string[] {
    return places.map((place) => `clear(&mut v[${place}]);`);
  }

  declarations(): string[] {
    const size = this.places.size;
    return [
      ...(this.inPieces ? [`let mut v = vec![UNIT; ${size}];`] : size > 0 ? [`let mut v = [UNIT; ${size}];`] : []),
      ...[...this.scalars].map(([name, type]) => `let mut ${name} = ${type === 'bool' ? 'false' : `0${type}`};`),
    ];
  }

  private place(name: string): number {
    if (!this.places.has(name)) this.places.set(name, this.places.size);
    return this.places.get(name) as number;
  }
}
