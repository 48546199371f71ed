// Translates one loop of a function that the interpreter is in the middle of: on-stack replacement. Both engines keep a
// register in the same slot, so the code copies the frame's slots to its variables, runs the remaining rounds, and
// copies back those that it may have changed. A jump out of the loop, or a `return`, is left to the interpreter.
// The code may go on through later loops (sequel.ts).
import {
  type Assignment,
  type BirFunction,
  forEachInstruction,
  type Instruction,
  type Loop,
  type Operand,
  writtenBy,
} from '../bir/program.js';
import type { LoopLayout } from '../interpreter/bytecode.js';
import { costOfCall } from './bounds.js';
import type { Facts } from './calls.js';
import { always } from './expression.js';
import { InliningTranslator } from './inline.js';
import { type Sequel, sequelOf } from './sequel.js';

/** `translate` gives the source of a `LoopEntry`. Its name tells the profiler which function it belongs to. */
export class LoopTranslator extends InliningTranslator {
  protected override readonly givenFlag = 'wasGiven()';
  private readonly written = new Set<number>();
  private readonly mentioned = new Set<number>();
  private readonly sequel: Sequel;

  constructor(
    fn: BirFunction,
    private readonly site: LoopLayout,
    facts: Facts,
  ) {
    super(fn, facts);
    forEachInstruction(fn.body, (instruction) => 'target' in instruction && this.noteConstant(instruction));
    this.sequel = sequelOf(fn, site.loop, facts.ownership);
    forEachInstruction([site.loop, ...this.sequel.taken], (instruction) => {
      const target = writtenBy(instruction);
      if (target !== undefined) this.written.add(target);
      // The loop's own operand has been read already, and its slot may be in other use by now.
      const read = instruction === site.loop ? [] : instruction.args;
      for (const register of [target, ...read]) if (typeof register === 'number') this.mentioned.add(register);
    });
  }

  override translate(): string {
    const { site, mentioned, written, fn } = this;
    const outliving = [...written].filter((register) => this.hasOwnSlot(register));
    for (const register of mentioned) if (this.hasOwnSlot(register) || !written.has(register)) this.load(register);
    const loads = this.code;
    this.code = '';
    this.instruction(site.loop);
    this.runSequel();
    const stores = `slots = frame.slots;\n${outliving.map((register) => this.store(register)).join('')}${this.soleStores()}`;
    const variables = new Set([...mentioned].map((register) => this.variable(register)));
    for (const declaration of this.scratch([...mentioned])) variables.add(declaration);
    const flags = [...this.flags.tracked].map((register) => `o${register} = 0`);
    const cost = costOfCall(variables.size + flags.length + this.hidden) - 1;
    return (
      `function loop_f${fn.index}(frame, d) {\n` +
      `var ${[`to = ${site.end}`, 'slots = frame.slots', ...variables, ...flags].join(', ')};\n` +
      `d += ${cost};\n${loads}` +
      `try { out: {\n${this.code}} } catch (e) {\nframe.faultLine = at;\n${site.isInTry ? stores : ''}throw e;\n}\n` +
      `${stores}return to;\n}`
    );
  }

  private runSequel(): void {
    const { taken, left } = this.sequel;
    if (taken.length === 0) return;
    this.body(taken);
    const needed = new Set<Operand>();
    forEachInstruction(left, ({ args }) => args.forEach((operand) => needed.add(operand)));
    const temporaries = [...this.written].filter((register) => needed.has(register) && !this.hasOwnSlot(register));
    this.emit(`slots = frame.slots;\n${temporaries.map((register) => this.store(register)).join('')}`);
    this.emit(`to = ${this.site.places.get(left[0])};`);
  }

  protected override resumed(loop: Loop, label: number): string | undefined {
    if (loop !== this.site.loop) return undefined;
    const { state } = this.site;
    return `i${label} = slots[${state}], n${label} = slots[${state + 1}], s${label} = slots[${state + 2}]`;
  }

  protected override instruction(instruction: Instruction): void {
    const returns = instruction.op === 'return' || (instruction.op === 'output' && this.fn.outermost);
    const leaves = 'construct' in instruction && !this.labels.has(instruction.construct);
    if (!returns && !leaves) {
      super.instruction(instruction);
      if ('target' in instruction) this.clearPassedFlags(instruction);
      return;
    }
    const [result] = instruction.args;
    if (typeof result === 'number') this.emit(`slots = frame.slots;\n${this.store(result)}`);
    this.emit(`to = ${this.site.places.get(instruction)}; break out;`);
  }

  /** A register that has passed its value on is dead, but the interpreter would remember it as that value's owner. */
  private clearPassedFlags(instruction: Assignment): void {
    instruction.args.forEach((operand, position) => {
      const flag = operand !== instruction.target && this.flags.passedTo(instruction, position);
      if (flag) this.emit(`${flag} = 0;`);
    });
  }

  /** Any other register is written once, and lives no longer than the construct that it is written in. */
  private hasOwnSlot(register: number): boolean {
    const { fn, slots } = this;
    return register < fn.params + fn.captures || slots.writes[register] !== 1 || slots.unbound.has(register);
  }

  /** A register that is not in use yet holds anything at all, and is written before it is read. */
  private load(register: number): void {
    const slot = `slots[${this.slots.slotOf[register]}]`;
    const sole = this.site.soleHolders.get(register);
    const value =
      this.term(register).double === undefined ? slot : `(${slot} instanceof Float ? ${slot} : new Float(0))`;
    this.assign(register, [always(value)], sole === undefined ? '0' : `slots[${sole}] === ${slot} ? 1 : 0`);
  }

  private store(register: number): string {
    return `slots[${this.slots.slotOf[register]}] = ${this.term(register).value};\n`;
  }

  /** The interpreter does not track who holds the rows of a table, so it never gets to own one whose rows are tracked. */
  private soleStores(): string {
    const stores = [...this.mentioned].map((register) => {
      const sole = this.site.soleHolders.get(register);
      if (sole === undefined) return '';
      const keepsItsSlot = this.hasOwnSlot(register) || (!this.written.has(register) && this.sequel.taken.length === 0);
      const isKnown =
        keepsItsSlot && this.flags.tracks(register) && !this.facts.ownership.hasOwnedRows(this.fn, register);
      return `slots[${sole}] = ${isKnown ? `o${register} === 1 ? ${this.variable(register)} : ` : ''}UNIT;\n`;
    });
    return stores.join('');
  }
}
