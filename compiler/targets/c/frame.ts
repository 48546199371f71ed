// The local variables of one C function, and the text of its body.
import { type Slots, slotsOf } from '../../../vm/analysis/slots.js';
import type { Assignment, BirFunction, Operand } from '../../../vm/bir/program.js';
import type { Kinds } from '../../../vm/jit/kinds.js';
import type { Variables } from '../lifetimes.js';
import type { Label, Region } from '../steps.js';
import type { Constants } from './constants.js';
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
  /** A label stands for itself, since it is written only if something goes there. */
  private readonly lines: (string | Label)[] = [];
  private readonly targets = new Set<Label>();
  private readonly locals = new Map<string, Form>();
  private readonly counted = new Map<number, number>();
  private readonly slots: Slots;

  constructor(
    readonly fn: BirFunction,
    readonly facts: Facts,
    readonly lastFieldReads: ReadonlySet<Assignment>,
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
    return name;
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
    return variables.map((number) => `CLEAR(${this.variable(number)});`);
  }

  emit(...statements: string[]): void {
    if (statements.length > 0) this.lines.push(`  ${statements.join(' ')}`);
  }

  place(label: Label): void {
    this.lines.push(label);
  }

  label(label: Label): string {
    this.targets.add(label);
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

  declarations(except: readonly string[]): string[] {
    const given = new Set(except);
    return [...this.locals]
      .filter(([name]) => !given.has(name))
      .map(([name, form]) => `  ${C_TYPES[form]} ${name} = ${INITIAL[form]};`);
  }

  body(): string[] {
    return this.lines.flatMap((line) =>
      typeof line === 'string' ? [line] : this.targets.has(line) ? [`L${line}:;`] : [],
    );
  }

  private numbered(slot: number): number {
    if (!this.counted.has(slot)) this.counted.set(slot, this.counted.size);
    return this.counted.get(slot) as number;
  }
}
