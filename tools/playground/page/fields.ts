// The fields in which the user types what a program is given.
import type { Inspection } from '../engine/editing.js';
import { type Sketch, TEXT_FIELDS } from '../sketch.js';
import { byId, element } from './dom.js';

/** The guard gives a policy these itself. */
const FILLED = ['action', 'now', 'history'];

type Given = Omit<Sketch, 'source' | 'view'>;

export class Fields {
  onEdit = (): void => {};
  private inputs = new Map<string, string>();
  private declared: NonNullable<Inspection['inputs']> = [];

  constructor() {
    for (const name of TEXT_FIELDS) byId(name).oninput = () => this.onEdit();
  }

  get given(): Given {
    const texts = TEXT_FIELDS.map((name) => [name, byId<HTMLTextAreaElement>(name).value]);
    return { ...Object.fromEntries(texts), inputs: Object.fromEntries(this.inputs) } as Given;
  }

  open(given: Given): void {
    for (const name of TEXT_FIELDS) byId<HTMLTextAreaElement>(name).value = given[name];
    byId<HTMLDetailsElement>('run-options').open = given.stdin !== '' || given.args !== '';
    byId<HTMLInputElement>('long').checked = false;
    this.inputs = new Map(Object.entries(given.inputs));
    this.declare([]);
  }

  /** Shows a field for each input of the circuit. What was typed for one that has gone is kept, in case it returns. */
  declare(declared: Fields['declared']): void {
    if (JSON.stringify(declared) === JSON.stringify(this.declared)) return;
    this.declared = declared;
    this.draw();
  }

  /** The two views share the inputs, so this is also for when the view changes. */
  draw(): void {
    const own = this.declared.filter(({ name }) => !FILLED.includes(name));
    byId('run-inputs').replaceChildren(...this.declared.map((input) => this.fieldOf(input)));
    byId('policy-inputs').replaceChildren(...own.map((input) => this.fieldOf(input)));
    byId('history-field').hidden = !this.declared.some(({ name }) => name === 'history');
  }

  private fieldOf({ name, type }: { name: string; type: string }): HTMLElement {
    const value = this.inputs.get(name) ?? '';
    const rows = Math.min(6, Math.max(value.split('\n').length, Math.ceil(value.length / 40)));
    const field = Object.assign(element('textarea', ''), { value, rows, spellcheck: false, autocapitalize: 'off' });
    field.oninput = () => {
      this.inputs.set(name, field.value);
      this.onEdit();
    };
    return element('label', '', element('code', '', `${name}: ${type}`), field);
  }
}
