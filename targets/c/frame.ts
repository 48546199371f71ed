// The local variables of one C function, and the text of its body.
import { type Slots, slotsOf } from '../../vm/analysis/slots.js';
import type { Assignment, BirFunction, Operand } from '../../vm/bir/program.js';
import type { Kinds } from '../../vm/jit/kinds.js';
import type { Variables } from '../lifetimes.js';
import type { Label, Region } from '../steps.js';
import type { Constants } from './constants.js';
import type { Part } from './parts.js';
import { C_TYPES, type Condition, type Form, formOf, inForm, isCounted, term, type Term } from './terms.js';

/** What is known of the whole program. */
export interface Facts {
  readonly kinds: Kinds;
  readonly constants: Constants;
  /** The functions from which a fault can reach a `catch`. The others need not let go of their values after one. */
  readonly catchable: ReadonlySet<BirFunction>;
}

/** Where a step's fault goes. */
export interface Site {
  readonly line: number;
  readonly handler: Region | undefined;
}

const LETTERS: Readonly<Record<Form, string>> = { int: 'i', float: 'f', bool: 'b', value: 'n' };
const INITIAL: Readonly<Record<Form, string>> = { int: '0', float: '0', bool: 'false', value: 'NONE' };

export class Frame implements Variables {
  /** One, unless the function is cut up. */
  readonly parts: Part[] = [{ lines: [], targets: new Set() }];
  private part = this.parts[0];
  private readonly locals = new Map<string, Form>();
  private readonly counted = new Map<number, number>();
  private readonly slots: Slots;
  /** Whether small code matters more here than fast code. */
  terse = false;

  constructor(
    readonly fn: BirFunction,
    readonly facts: Facts,
    readonly lastFieldReads: ReadonlySet<Assignment>,
    readonly isCut: boolean,
  ) {
    this.slots = slotsOf(fn);
  }

  ofRegister(register: number): number | undefined {
    return isCounted(this.facts.kinds.of(this.fn, register)) ? this.numbered(this.slots.slotOf[register]) : undefined;
  }

  ofSequence({ loops }: Region): number {
    return this.numbered(this.slots.count + loops);
  }

  /** All that `ofRegister` and `ofSequence` have given. */
  variables(): number[] {
    return [...this.counted.values()];
  }

  variable(number: number): string {
    return this.local(`v${number}`, 'value');
  }

  local(name: string, form: Form): string {
    this.locals.set(name, form);
    return this.isCut ? `my->${name}` : name;
  }

  term(operand: Operand): Term {
    if (typeof operand !== 'number') return this.facts.constants.literal(operand.value);
    const kinds = this.facts.kinds.of(this.fn, operand);
    const number = this.ofRegister(operand);
    const form = formOf(kinds);
    if (number !== undefined) return term(this.variable(number), kinds);
    return term(this.local(`${LETTERS[form]}${this.slots.slotOf[operand]}`, form), kinds);
  }

  /** A statement that stores an owned value in a register that holds none. */
  store(register: number, value: Term): string {
    const { code, form } = this.term(register);
    return `${code} = ${inForm(value, form)};`;
  }

  /** Statements that let go of the variables. */
  clear(variables: readonly number[]): string[] {
    return variables.map((number) => `${this.terse ? 'DISCARD' : 'CLEAR'}(${this.variable(number)});`);
  }

  emit(...statements: string[]): void {
    if (statements.length > 0) this.part.lines.push(`  ${statements.join(' ')}`);
  }

  place(label: Label): void {
    this.part.lines.push(label);
  }

  label(label: Label): string {
    this.part.targets.add(label);
    return `L${label}`;
  }

  /** A statement that goes on with a fault that has been noted. */
  fail({ line, handler }: Site): string {
    return `FAIL(${handler === undefined ? 'failed' : this.label(handler.second)}, ${line});`;
  }

  /** Faults by evaluating `fault`, unless the condition holds. */
  require(condition: Condition, fault: string, site: Site): void {
    if (condition !== true) this.emit(`if (UNLIKELY(!(${condition}))) { ${fault}; ${this.fail(site)} }`);
  }

  /** Ends the part, and goes on in a new one at a label that nothing else uses. */
  cut(label: Label): void {
    this.emit(`goto ${this.label(label)};`);
    this.parts.push((this.part = { lines: [label], targets: new Set() }));
  }

  /** A statement that returns from the function. */
  leave(result: string, form: Form): string {
    return this.isCut ? `return ${this.local('result', form)} = ${result}, PART_RETURNED;` : `return ${result};`;
  }

  declarations(except: readonly string[]): string[] {
    const given = new Set(except);
    return [...this.locals]
      .filter(([name]) => !given.has(name))
      .map(([name, form]) => `  ${C_TYPES[form]} ${name}${this.isCut ? '' : ` = ${INITIAL[form]}`};`);
  }

  private numbered(slot: number): number {
    if (!this.counted.has(slot)) this.counted.set(slot, this.counted.size);
    return this.counted.get(slot) as number;
  }
}
